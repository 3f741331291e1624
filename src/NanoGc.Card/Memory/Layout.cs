namespace NanoGc.Card.Memory;

/// <summary>
/// The bytes that start every object of a card: its kind, its owner, then its class or its length. Arrays of
/// references and transient arrays go on with their element class and their place in RAM. All of this is stored.
/// </summary>
internal static class Layout
{
    public const int OwnerAt = 1;
    public const int ClassAt = 2;
    public const int LengthAt = 2;
    public const int ElementClassAt = 4;
    public const int PlaceAt = 6;
    public const int Header = 4;
    public const int LongHeader = 8;

    // The types, in a kind's low bits. Those of arrays are the numbers that a CAP file's StaticField component uses.
    public const int Instance = 0;
    public const int Booleans = 2;
    public const int Bytes = 3;
    public const int Shorts = 4;
    public const int Ints = 5;
    public const int References = 6;
    public const int Internal = 7;
    public const int TypeMask = 7;

    /// <summary>Any context may use it: an entry point object or a global array.</summary>
    public const int Shared = 0x08;
    public const int ClearOnReset = 0x10;
    public const int ClearOnDeselect = 0x20;
    public const int Transient = ClearOnReset | ClearOnDeselect;

    /// <summary>A reference to it may not be stored in a field or an array.</summary>
    public const int Temporary = 0x40;

    /// <summary>How far to shift an index to get a byte offset.</summary>
    public static int Scale(int type) => type <= Bytes ? 0 : type == Ints ? 2 : 1;
}

/// <summary>The heap's roots.</summary>
internal static class Roots
{
    public const int Label = 0;
    public const int Journal = 1;
    public const int RuntimeObjects = 2;
    public const int Packages = 3;
    public const int Applets = 4;

    /// <summary>GlobalPlatform's keys, privileges and states; null until a card on a PC first has any to keep.</summary>
    public const int Domain = 5;

    /// <summary>The objects that the PC's algorithms lend to applets; null until one is asked for.</summary>
    public const int Algorithms = 6;
}

/// <summary>The heap's temps: the references that a power cut loses.</summary>
internal static class Temps
{
    public const int Thrown = 0;
    public const int LoadingPackage = 1;
    public const int FirstTransient = 2;
    public const int TransientCount = 126;
    public const int FirstStack = FirstTransient + TransientCount;
    public const int Count = FirstStack + 128;
}
