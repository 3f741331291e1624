namespace NanoGc.Weaving.Metadata;

/// <summary>The members of NanoGc.Objects, NanoGc.Core and the core library that rewritten code uses, named as "Class.Member".</summary>
internal sealed class Support(ModuleDefinition module, References references)
{
    private const string Upgrade = CecilExtensions.Library + ".Upgrade";

    private readonly Dictionary<string, MemberReference> _imported = [];

    public MethodReference Method(string name) => Member(name, (type, member) => module.ImportReference(type.Methods.Last(method => method.Name == member)));

    public FieldReference Field(string name) => Member(name, (type, member) => module.ImportReference(type.Fields.Single(field => field.Name == member)));

    public TypeReference Type(string name) => module.ImportReference(Find(name));

    /// <summary>The call that lets a program upgrade images, or null if it does not reference that assembly. On .NET there is none.</summary>
    public MethodReference? InstallUpgrade() => references.Find(Upgrade)?.GetType(Upgrade, "ImageUpgrade") is { } type
        ? module.ImportReference(type.Methods.Single(method => method.Name == "Install"))
        : null;

    /// <summary>A method of the core library, chosen among its overloads by its parameters' types.</summary>
    public MethodReference Core(string type, string name, params string[] parameters) => module.ImportReference(
        CoreType(type).Methods.Single(method => method.Name == name && method.Parameters.Select(parameter => parameter.ParameterType.Name).SequenceEqual(parameters)));

    public TypeDefinition CoreType(string name) => new TypeReference("System", name, module, module.TypeSystem.CoreLibrary).Definition()!;

    private T Member<T>(string name, Func<TypeDefinition, string, T> find)
        where T : MemberReference
    {
        string[] parts = name.Split('.', 2);
        return (T)(_imported.GetValueOrDefault(name) ?? (_imported[name] = find(Find(parts[0]), parts[1])));
    }

    private TypeDefinition Find(string name) =>
        references.Find(CecilExtensions.Library)?.GetType(CecilExtensions.Services, name) ?? references.Find("NanoGc.Core")?.GetType("NanoGc.Kernel", name)
        ?? throw Refusals.Unreadable("it must reference NanoGc.Objects and NanoGc.Core, of the weaver's own version").Exception();
}
