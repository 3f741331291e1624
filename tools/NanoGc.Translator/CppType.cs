using Mono.Cecil;
using Mono.Cecil.Rocks;

namespace NanoGc.Translator;

/// <summary>A C++ type that holds a .NET value.</summary>
internal sealed record CppType(string Name)
{
    public static readonly CppType Int8 = new("int8_t");
    public static readonly CppType UInt8 = new("uint8_t");
    public static readonly CppType Int16 = new("int16_t");
    public static readonly CppType UInt16 = new("uint16_t");
    public static readonly CppType Int32 = new("int32_t");
    public static readonly CppType Int64 = new("int64_t");
    public static readonly CppType Reference = new("Cell *");
    public static readonly CppType Pointer = new("void *");
    public static readonly CppType Nothing = new("Nothing");

    public bool IsInteger => this != Reference && this != Pointer && this != Nothing;

    /// <summary>The type that the value has on IL's evaluation stack.</summary>
    public CppType Widened => IsInteger && this != Int64 ? Int32 : this;

    /// <summary>Returns the type for a .NET one, or null where there is none.</summary>
    public static CppType? Of(TypeReference type) => type.MetadataType switch
    {
        MetadataType.Void => Nothing,
        MetadataType.SByte => Int8,
        MetadataType.Boolean or MetadataType.Byte => UInt8,
        MetadataType.Int16 => Int16,
        MetadataType.Char or MetadataType.UInt16 => UInt16,
        MetadataType.Int32 => Int32,
        MetadataType.Int64 => Int64,
        MetadataType.Class or MetadataType.Object or MetadataType.String or MetadataType.Array => Reference,
        MetadataType.ByReference when Of(((ByReferenceType)type).ElementType) is { IsInteger: true } => Pointer,
        MetadataType.ValueType when type.Resolve() is { IsEnum: true } definition => Of(definition.GetEnumUnderlyingType()),
        _ => null,
    };

    public string Declare(string name) => Name.EndsWith('*') ? Name + name : $"{Name} {name}";

    /// <summary>The expression for a value of this type in a field or an argument.</summary>
    public string ReadFrom(string cell) => this == Reference ? $"ReferenceIn({cell})" : $"Load<{Name}>(NumberIn({cell}))";

    public override string ToString() => Name;
}
