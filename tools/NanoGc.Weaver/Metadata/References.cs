namespace NanoGc.Weaving.Metadata;

/// <summary>Finds assemblies among the compiler's references only, and gives the original of each that was rewritten.</summary>
internal sealed class References(IEnumerable<string> paths) : IAssemblyResolver
{
    private readonly ILookup<string, string> _paths = paths.ToLookup(path => Path.GetFileNameWithoutExtension(path), StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, AssemblyDefinition> _loaded = [];
    private readonly Dictionary<ModuleDefinition, Original> _originals = [];

    public IEnumerable<ModuleDefinition> Loaded => _loaded.Values.Select(assembly => assembly.MainModule);

    public Original? OriginalOf(ModuleDefinition module) => _originals.GetValueOrDefault(module);

    public ModuleDefinition? Find(string name) => _loaded.ContainsKey(name) || _paths.Contains(name) ? Resolve(new AssemblyNameReference(name, null)).MainModule : null;

    public void Add(ModuleDefinition module) => _loaded[module.Assembly.Name.Name] = module.Assembly;

    public AssemblyDefinition Resolve(AssemblyNameReference name, ReaderParameters parameters) => Resolve(name);

    public AssemblyDefinition Resolve(AssemblyNameReference name)
    {
        if (_loaded.TryGetValue(name.Name, out AssemblyDefinition? known))
        {
            return known;
        }

        string path = _paths[name.Name].FirstOrDefault() ?? throw Refusals.Unreadable($"it needs {name.Name}, which the project does not reference").Exception();
        var assembly = AssemblyDefinition.ReadAssembly(path, new ReaderParameters { AssemblyResolver = this });
        _loaded[name.Name] = assembly;
        if (Original.In(assembly.MainModule) is { } original)
        {
            assembly.Dispose();
            _loaded[name.Name] = assembly = AssemblyDefinition.ReadAssembly(new MemoryStream(original.Image), new ReaderParameters { AssemblyResolver = this });
            _originals[assembly.MainModule] = original;
        }

        return assembly;
    }

    public void Dispose()
    {
        foreach (AssemblyDefinition assembly in _loaded.Values)
        {
            assembly.Dispose();
        }
    }
}
