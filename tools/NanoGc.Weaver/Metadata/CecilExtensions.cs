namespace NanoGc.Weaving.Metadata;

internal static class CecilExtensions
{
    public const string Library = "NanoGc.Objects";
    public const string Services = Library + ".CompilerServices";

    public static bool Has(this ICustomAttributeProvider member, string attribute) => member.All(attribute).Any();

    public static IEnumerable<CustomAttribute> All(this ICustomAttributeProvider member, string attribute) =>
        member.HasCustomAttributes ? member.CustomAttributes.Where(found => found.AttributeType.FullName == attribute) : [];

    public static bool IsMarkedInArena(this TypeDefinition type) => type.Has(Library + ".InArenaAttribute");

    public static bool IsRoot(this FieldDefinition field) => field.Has(Library + ".RootAttribute");

    public static bool Is(this TypeReference? type, string space, string name) => type is not (null or TypeSpecification) && type.Name == name && type.Namespace == space;

    public static bool IsVoid(this TypeReference type) => type.Bare().MetadataType == MetadataType.Void;

    /// <summary>Without 'volatile', 'in' and 'pinned', which change no value.</summary>
    public static TypeReference Bare(this TypeReference type) => type is IModifierType or PinnedType ? ((TypeSpecification)type).ElementType.Bare() : type;

    /// <summary>What a ref points at; any other type is its own.</summary>
    public static TypeReference Pointee(this TypeReference type) => type.Bare() is ByReferenceType pointer ? pointer.ElementType.Bare() : type.Bare();

    /// <summary>The definition of a named type or a generic instance; null for arrays, refs and type parameters.</summary>
    public static TypeDefinition? Definition(this TypeReference? type) => type switch
    {
        TypeDefinition definition => definition,
        null or GenericParameter or (TypeSpecification and not GenericInstanceType) => null,
        _ => type.Resolve() ?? throw Refusals.Unreadable($"{type.FullName} is not in {type.Scope.Name}").Exception(),
    };

    public static TypeReference Underlying(this TypeReference type) =>
        type.IsValueType && !type.IsPrimitive && type.Definition() is { IsEnum: true } named ? named.Fields.First(field => !field.IsStatic).FieldType : type;

    public static TypeDefinition Outermost(this TypeDefinition type) => type.DeclaringType?.Outermost() ?? type;

    public static bool IsDelegate(this TypeDefinition type) => type.BaseType.Is("System", "MulticastDelegate");

    public static MethodDefinition? StaticConstructor(this TypeDefinition type) => type.Methods.FirstOrDefault(method => method.IsConstructor && method.IsStatic);

    public static bool IsVisible(this TypeDefinition type) =>
        !type.IsNestedPrivate && (type.IsPublic || !(type.IsNotPublic || type.IsNestedAssembly) || type.Module.HasFriends()) && (type.DeclaringType?.IsVisible() ?? true);

    public static bool IsVisible(this MethodDefinition method) => !method.IsPrivate && (!method.IsAssembly || method.Module.HasFriends()) && method.DeclaringType.IsVisible();

    /// <summary>A type and every type that it is built from.</summary>
    public static IEnumerable<TypeReference> Parts(this TypeReference type) => type switch
    {
        GenericInstanceType instance => [type, .. instance.GenericArguments.SelectMany(Parts)],
        FunctionPointerType => [type],
        TypeSpecification wrapper => [type, .. wrapper.ElementType.Parts()],
        _ => [type],
    };

    /// <summary>The name as C# spells it. Classes are stored under it.</summary>
    public static string Display(this MemberReference member) => member switch
    {
        ArrayType array => $"{array.ElementType.Display()}[{new string(',', array.Rank - 1)}]",
        ByReferenceType pointer => "ref " + pointer.ElementType.Display(),
        GenericInstanceType instance => Named(instance.ElementType, new Queue<TypeReference>(instance.GenericArguments)),
        IModifierType modified => modified.ElementType.Display(),
        TypeSpecification or GenericParameter => member.Name,
        TypeReference type => Keyword(type) ?? Named(type, new Queue<TypeReference>(type.GenericParameters)),
        GenericInstanceMethod method => $"{method.DeclaringType.Display()}.{method.Name}<{string.Join(',', method.GenericArguments.Select(Display))}>",
        _ => $"{member.DeclaringType.Display()}.{member.Name}",
    };

    private static bool HasFriends(this ModuleDefinition module) => module.Assembly.Has("System.Runtime.CompilerServices.InternalsVisibleToAttribute");

    private static string Named(TypeReference type, Queue<TypeReference> arguments)
    {
        string prefix = type.DeclaringType is { } outer ? Named(outer, arguments) + "." : type.Namespace.Length > 0 ? type.Namespace + "." : "";
        return type.Name.Split('`') is [var name, var arity] && int.TryParse(arity, out int count) && count <= arguments.Count
            ? $"{prefix}{name}<{string.Join(',', Enumerable.Range(0, count).Select(_ => arguments.Dequeue().Display()))}>"
            : prefix + type.Name;
    }

    private static string? Keyword(TypeReference type) => type.Namespace != "System" ? null : type.Name switch
    {
        "Boolean" => "bool",
        "SByte" or "Byte" or "Char" or "Double" or "String" or "Object" or "Decimal" => type.Name.ToLowerInvariant(),
        "Int16" => "short",
        "UInt16" => "ushort",
        "Int32" => "int",
        "UInt32" => "uint",
        "Int64" => "long",
        "UInt64" => "ulong",
        "Single" => "float",
        "DateTime" or "TimeSpan" => type.Name,
        _ => null,
    };
}
