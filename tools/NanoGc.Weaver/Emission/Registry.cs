using System.Security.Cryptography;
using System.Text;
using NanoGc.Weaving.Model;

namespace NanoGc.Weaving.Emission;

/// <summary>Writes the class that lists an assembly's arena classes and roots in the run time's catalog, and has a field for each that code needs.</summary>
internal sealed class Registry(ModuleDefinition module, ArenaTypes types, Support support, References references)
{
    private const string Name = "Registry";
    private const string LayoutsDecision = "layouts ";

    private readonly TypeDefinition _type = new(NamespaceIn(module), Name, TypeAttributes.Public | TypeAttributes.Abstract | TypeAttributes.Sealed, module.TypeSystem.Object);
    private readonly List<(FieldReference? Entry, string Description, TypeDefinition? Class)> _listed = [];

    /// <summary>Lists everything, once, here and in the assemblies that this one uses. It returns the checksum of the layouts.</summary>
    public MethodDefinition Register { get; } = new("Register", MethodAttributes.Public | MethodAttributes.Static, module.TypeSystem.Int32);

    public bool IsEmpty => _listed.Count == 0 && !Used().Any();

    public string Decision => LayoutsDecision + Checksum;

    private int Checksum => BitConverter.ToInt32(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', _listed.Select(item => item.Description).Order(StringComparer.Ordinal)))));

    public FieldReference EntryOf(TypeDefinition type) => Entry(type.Module, type.Display(), "ArenaClass");

    public FieldReference EntryOf(FieldDefinition root) => Entry(root.Module, Descriptions.RootName(root), "ArenaRoot");

    public void Add(TypeDefinition type)
    {
        var descriptions = new Descriptions(types);
        if (types.IsClass(type))
        {
            ClassLayout layout = types.Layout(type);
            _listed.Add((layout.IsTagged && !type.IsAbstract ? EntryOf(type) : null, descriptions.Of(layout), type));
        }

        _listed.AddRange(type.Fields.Where(field => field.IsRoot()).Select(root => ((FieldReference?)EntryOf(root), descriptions.Of(root), (TypeDefinition?)null)));
    }

    public void Write(Func<TypeDefinition, MethodReference> behaviourConstructor)
    {
        module.Types.Add(_type);
        _type.Methods.Add(Register);
        var isDone = new FieldDefinition("IsDone", FieldAttributes.Private | FieldAttributes.Static, module.TypeSystem.Boolean);
        _type.Fields.Add(isDone);
        ILProcessor il = Register.Body.GetILProcessor();
        Instruction end = il.Create(OpCodes.Ldc_I4, Checksum);
        il.Emit(OpCodes.Ldsfld, isDone);
        il.Emit(OpCodes.Brtrue, end);
        foreach ((ModuleDefinition used, int expected) in Used().ToList())
        {
            il.Emit(OpCodes.Call, new MethodReference(Register.Name, Register.ReturnType, RegistryOf(used)));
            il.Emit(OpCodes.Ldc_I4, expected);
            il.Emit(OpCodes.Ldstr, used.Assembly.Name.Name);
            il.Emit(OpCodes.Call, support.Method("Catalog.CheckLayouts"));
        }

        foreach ((FieldReference? entry, string description, TypeDefinition? type) in _listed)
        {
            il.Emit(OpCodes.Ldstr, description);
            if (type is not null)
            {
                il.Append(entry is null ? il.Create(OpCodes.Ldnull) : il.Create(OpCodes.Newobj, behaviourConstructor(type)));
            }

            il.Emit(OpCodes.Call, support.Method(type is null ? "Catalog.AddRoot" : "Catalog.AddClass"));
            il.Append(entry is null ? il.Create(OpCodes.Pop) : il.Create(OpCodes.Stsfld, entry));
        }

        il.Emit(OpCodes.Ldc_I4_1);
        il.Emit(OpCodes.Stsfld, isDone);
        il.Append(end);
        il.Emit(OpCodes.Ret);
        RunAtLoad();
    }

    /// <summary>The metadata processor tells types apart by name alone.</summary>
    private static string NamespaceIn(ModuleDefinition home) => "NanoGc.Generated." + home.Assembly.Name.Name;

    private IEnumerable<(ModuleDefinition Module, int Checksum)> Used() =>
        from name in module.AssemblyReferences.Select(reference => reference.Name).Where(name => !name.StartsWith("System", StringComparison.Ordinal)).ToList()
        let used = references.Find(name)
        where used is not null
        from decision in references.OriginalOf(used)?.Decisions.Where(line => line.StartsWith(LayoutsDecision, StringComparison.Ordinal)) ?? []
        select (used, int.Parse(decision[LayoutsDecision.Length..], System.Globalization.CultureInfo.InvariantCulture));

    private TypeReference RegistryOf(ModuleDefinition other) => module.ImportReference(new TypeReference(NamespaceIn(other), Name, other, other));

    private FieldReference Entry(ModuleDefinition home, string name, string type)
    {
        if (home != module)
        {
            return new FieldReference(name + "$", support.Type(type), RegistryOf(home));
        }

        if (_type.Fields.FirstOrDefault(field => field.Name == name + "$") is not { } entry)
        {
            _type.Fields.Add(entry = new FieldDefinition(name + "$", FieldAttributes.Public | FieldAttributes.Static, support.Type(type)));
        }

        return entry;
    }

    /// <summary>nanoCLR runs every static constructor at the start, and .NET runs a module's before any of its code.</summary>
    private void RunAtLoad()
    {
        TypeDefinition owner = types.Templates.IsForDevice ? _type : module.GetType("<Module>");
        if (owner.StaticConstructor() is not { } initialiser)
        {
            owner.Methods.Add(initialiser = new MethodDefinition(".cctor",
                MethodAttributes.Private | MethodAttributes.Static | MethodAttributes.HideBySig | MethodAttributes.SpecialName | MethodAttributes.RTSpecialName, module.TypeSystem.Void));
            initialiser.Body.Instructions.Add(Instruction.Create(OpCodes.Ret));
        }

        initialiser.Body.Instructions.Insert(0, Instruction.Create(OpCodes.Pop));
        initialiser.Body.Instructions.Insert(0, Instruction.Create(OpCodes.Call, Register));
    }
}
