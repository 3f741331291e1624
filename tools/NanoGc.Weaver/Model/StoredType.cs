namespace NanoGc.Weaving.Model;

/// <summary>How a value is kept in an object.</summary>
internal enum Storage
{
    Unsigned,
    Signed,
    Int64,
    Single,
    Double,
    DateTime,
    TimeSpan,
    String,
    Reference,
}

/// <summary>A type that a field or an element in the arena can have.</summary>
/// <param name="Type">As declared.</param>
/// <param name="Storage">How it is kept.</param>
/// <param name="Size">Its bytes, or 0 if it takes a slot.</param>
/// <param name="Description">Its name in a schema.</param>
internal sealed record StoredType(TypeReference Type, Storage Storage, int Size, string Description)
{
    public const int SlotBytes = 2;

    public bool IsSlot => Size == 0;

    public int Width => IsSlot ? SlotBytes : Size;

    public static StoredType? OfValue(TypeReference type)
    {
        TypeReference plain = type.Underlying();
        (Storage storage, int size)? kept = plain.Namespace != "System" || plain is TypeSpecification ? null : plain.Name switch
        {
            "Boolean" or "Byte" => (Storage.Unsigned, 1),
            "SByte" => (Storage.Signed, 1),
            "Char" or "UInt16" => (Storage.Unsigned, 2),
            "Int16" => (Storage.Signed, 2),
            "UInt32" => (Storage.Unsigned, 4),
            "Int32" => (Storage.Signed, 4),
            "Int64" or "UInt64" => (Storage.Int64, 8),
            "Single" => (Storage.Single, 4),
            "Double" => (Storage.Double, 8),
            "DateTime" => (Storage.DateTime, 8),
            "TimeSpan" => (Storage.TimeSpan, 8),
            "String" => (Storage.String, 0),
            _ => null,
        };
        return kept is var (storage, size) ? new StoredType(type, storage, size, plain == type ? type.Display() : $"enum:{plain.Display()}:{type.Display()}") : null;
    }
}
