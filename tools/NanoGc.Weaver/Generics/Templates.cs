namespace NanoGc.Weaving.Generics;

/// <summary>
/// Decides which generic types and methods are templates: they exist only to be copied for each type argument, and
/// are left out of the rewritten assembly. For nanoCLR that is all of them, and for .NET those that involve the arena.
/// </summary>
internal sealed class Templates(ModuleDefinition module, References references)
{
    private readonly Dictionary<ModuleDefinition, HashSet<IMemberDefinition>> _found = [];

    public bool IsForDevice { get; } = module.TypeSystem.CoreLibrary.Name == "mscorlib"
        && references.Find("mscorlib")?.GetType("System.Collections.Generic.List`1") is null;

    /// <summary>Whether the weaver has the original code of an assembly, and so can copy from it.</summary>
    public bool IsWoven(ModuleDefinition other) => other == module || other.Assembly.Name.Name == CecilExtensions.Library || references.OriginalOf(other) is not null;

    public bool Contains(IMemberDefinition member)
    {
        ModuleDefinition home = ((MemberReference)member).Module;
        return IsWoven(home) && In(home).Contains(member);
    }

    public HashSet<IMemberDefinition> In(ModuleDefinition home)
    {
        if (_found.TryGetValue(home, out HashSet<IMemberDefinition>? templates))
        {
            return templates;
        }

        List<IMemberDefinition> generics =
        [
            .. home.GetTypes().Where(type => type.HasGenericParameters),
            .. home.GetTypes().SelectMany(type => type.Methods).Where(method => method.HasGenericParameters),
        ];
        _found[home] = templates = IsForDevice || home.Assembly.Name.Name == CecilExtensions.Library ? [.. generics] : [];
        while (generics.Where(generic => !templates.Contains(generic) && InvolvesArena(generic, templates)).ToList() is { Count: > 0 } more)
        {
            templates.UnionWith(more);
        }

        return templates;
    }

    private static IEnumerable<MemberReference> Mentions(MethodDefinition method) =>
    [
        method,
        .. method.HasBody ? method.Body.Variables.Select(variable => variable.VariableType) : [],
        .. method.HasBody ? method.Body.Instructions.Select(instruction => instruction.Operand).OfType<MemberReference>() : [],
    ];

    private bool InvolvesArena(IMemberDefinition generic, HashSet<IMemberDefinition> templates) => generic switch
    {
        MethodDefinition method => Mentions(method).Any(Involves),
        TypeDefinition type => type.IsMarkedInArena() || (type.DeclaringType is { } outer && templates.Contains(outer))
            || type.Methods.SelectMany(Mentions).Concat(type.Fields).Concat(type.Interfaces.Select(implemented => implemented.InterfaceType)).Append(type.BaseType).Any(Involves),
        _ => false,
    };

    private bool Involves(MemberReference? member) => member switch
    {
        TypeReference type => type.Parts().Any(part => part.Definition() is { } definition && (definition.IsMarkedInArena() || (definition.HasGenericParameters && Contains(definition)))),
        FieldReference field => Involves(field.DeclaringType) || Involves(field.FieldType),
        GenericInstanceMethod method => Involves(method.ElementMethod) || method.GenericArguments.Any(Involves) || (method.Resolve() is { } definition && Contains(definition)),
        MethodReference method => Involves(method.DeclaringType) || Involves(method.ReturnType) || method.Parameters.Any(parameter => Involves(parameter.ParameterType)),
        _ => false,
    };
}
