using NanoGc.Weaving.Ir;

namespace NanoGc.Weaving.Analysis;

/// <summary>What is known of methods outside the assembly. Any other might call back into it, and so might do anything.</summary>
internal static class Framework
{
    private static readonly HashSet<string> Computing =
    [
        "System.String", "System.Math", "System.MathF", "System.DateTime", "System.TimeSpan", "System.BitConverter", "System.Convert", "System.Array", "System.Decimal",
        "System.Text.StringBuilder", "System.Threading.Interlocked", "System.Threading.Volatile",
    ];

    public static bool IsFramework(MethodReference method) => method.DeclaringType.GetElementType().Scope.Name is "mscorlib" or "netstandard" or ['S', 'y', 's', 't', 'e', 'm', ..];

    public static Effect EffectOf(MethodReference method)
    {
        TypeReference type = method.DeclaringType;
        bool takesOnlyValues = method is not GenericInstanceMethod && method.Parameters.All(parameter => IsValue(parameter.ParameterType.Pointee()));
        if (type.Scope.Name == CecilExtensions.Library)
        {
            // What the collections call: hashes, and the makers of exceptions.
            return takesOnlyValues && type.Name != "ObjectHeap" && !method.HasThis ? Effect.None : Effect.Unknown;
        }

        if (!IsFramework(method))
        {
            return Effect.Unknown;
        }

        return (type.FullName, method.Name) switch
        {
            ("System.Threading.Monitor", _) or ("System.Threading.Thread", "Sleep") => Effect.Waits,
            ("System.Object", ".ctor" or "ReferenceEquals") or ("System.Runtime.CompilerServices.RuntimeHelpers", "InitializeArray") or ("System.Array", "Copy" or "Clear") => Effect.None,
            _ when type is ArrayType => Effect.None,
            (_, ".ctor") when type.Name.EndsWith("Exception", StringComparison.Ordinal) && takesOnlyValues => Effect.None,
            _ => takesOnlyValues && (type.IsPrimitive || Computing.Contains(type.FullName)) ? Effect.None : Effect.Unknown,
        };
    }

    private static bool IsValue(TypeReference type) =>
        type is ArrayType array ? IsValue(array.ElementType) : type.IsPrimitive || (type.Namespace == "System" && type.Name is "String" or "DateTime" or "TimeSpan" or "DateTimeKind" or "Decimal");
}
