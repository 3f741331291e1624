using Mono.Cecil;
using NanoGc.Host;

namespace NanoGc.Translator;

/// <summary>Assemblies whose kernel code may use each other's. Whatever else they reference is the interpreter's.</summary>
internal sealed class AssemblySet : IAssemblyResolver
{
    private readonly Dictionary<string, (string Path, ModuleDefinition Module)> _byName = [];

    public AssemblySet(IEnumerable<string> paths)
    {
        foreach (string path in paths)
        {
            try
            {
                var module = ModuleDefinition.ReadModule(new MemoryStream(TextFile.ReadBytes(path)), new ReaderParameters { AssemblyResolver = this });
                _byName[module.Assembly.Name.Name] = (path, module);
            }
            catch (BadImageFormatException error)
            {
                throw new InputException($"{path}: not a .NET assembly", error);
            }
        }
    }

    public IEnumerable<ModuleDefinition> Modules => _byName.Values.Select(each => each.Module);

    public string PathOf(ModuleDefinition module) => _byName[module.Assembly.Name.Name].Path;

    /// <summary>Returns null for an assembly outside the set, so that its members resolve to null too.</summary>
    public AssemblyDefinition? Resolve(AssemblyNameReference name) => _byName.GetValueOrDefault(name.Name).Module?.Assembly;

    public AssemblyDefinition? Resolve(AssemblyNameReference name, ReaderParameters parameters) => Resolve(name);

    public void Dispose()
    {
        foreach (ModuleDefinition module in Modules)
        {
            module.Dispose();
        }
    }
}
