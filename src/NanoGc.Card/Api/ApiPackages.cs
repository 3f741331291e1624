namespace NanoGc.Card.Api;

/// <summary>The API's packages, by slot. Slot 0 holds the card's own classes and has no AID. Class ids are stored, so a package keeps its slot.</summary>
internal static class ApiPackages
{
    /// <summary>The last that every card has. Those after it come from an <see cref="IApiExtension"/>.</summary>
    public const int LastSlot = 7;
    public const int GlobalPlatform = 8;

    private const int LastExtensionSlot = GlobalPlatform;

    /// <summary>In order: java.lang, java.io, javacard.framework, javacard.security, and javacardx's crypto, apdu and intx.</summary>
    public static byte[] AidOf(int slot) => Bytes.FromHex(slot == GlobalPlatform ? "A00000015100" : "A000000062" + slot switch
    {
        1 => "0001",
        2 => "0002",
        3 => "0101",
        4 => "0102",
        5 => "0201",
        6 => "0209",
        _ => "02080101",
    });

    /// <summary>What every card has, as of Java Card 3.2.</summary>
    public static int ClassCount(int slot) => slot switch
    {
        0 => 8,
        1 => 12,
        3 => 24,
        4 => 43,
        5 => 4,
        _ => slot <= LastSlot ? 1 : 0,
    };

    /// <summary>The slot of the package with this AID, or 0.</summary>
    public static int Find(byte[] aid)
    {
        int slot = LastExtensionSlot;
        while (slot > 0 && !Bytes.Equal(AidOf(slot), aid))
        {
            slot--;
        }

        return slot;
    }
}
