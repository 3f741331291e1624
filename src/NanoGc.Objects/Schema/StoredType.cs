namespace NanoGc.Objects.Schema;

/// <summary>The kinds of field. A schema stores these numbers.</summary>
internal enum TypeKind
{
    Bool, SByte, Byte, Short, UShort, Char, Int, UInt, Long, ULong, Float, Double, DateTime, TimeSpan, String, Class, Array,
}

/// <summary>The type of a field, a root or an element.</summary>
internal sealed class StoredType(TypeKind kind)
{
    /// <summary>The C# names of the kinds up to <see cref="TypeKind.String"/>.</summary>
    public const string Keywords = "bool sbyte byte short ushort char int uint long ulong float double DateTime TimeSpan string";

    /// <summary>For an enum, that of its underlying type.</summary>
    public readonly TypeKind Kind = kind;

    /// <summary>An enum's name without its namespace, or empty.</summary>
    public string EnumName = "";

    public StoredClass? Class;
    public StoredType? Element;

    public bool IsReference => Kind >= TypeKind.String;

    /// <summary>The bytes of a type that is not a reference.</summary>
    public int Size => Kind <= TypeKind.Byte ? 1 : Kind <= TypeKind.Char ? 2 : Kind is TypeKind.Int or TypeKind.UInt or TypeKind.Float ? 4 : 8;
}
