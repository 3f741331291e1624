using System.Reflection;
using System.Runtime.Loader;

namespace NanoGc.Tests.Weaving;

/// <summary>A test program in a load context of its own. Assemblies that it is not given, such as the heap's, are the tests' own.</summary>
internal sealed class LoadedProgram : AssemblyLoadContext, IDisposable
{
    private readonly Dictionary<string, string> _private;

    public LoadedProgram(string path, IEnumerable<string> privateAssemblies)
        : base(isCollectible: true)
    {
        _private = privateAssemblies.ToDictionary(Path.GetFileNameWithoutExtension);
        Assembly = LoadFromAssemblyPath(path);
    }

    public Assembly Assembly { get; }

    /// <summary>Calls a static method, named as "Class.Method", and lets its exceptions through as they are.</summary>
    public object Call(string method, params object[] arguments) => Assembly.GetType(method[..method.LastIndexOf('.')], throwOnError: true)
        .GetMethod(method[(method.LastIndexOf('.') + 1)..], BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic)
        .Invoke(null, BindingFlags.DoNotWrapExceptions, null, arguments, null);

    public void Dispose() => Unload();

    protected override Assembly Load(AssemblyName assemblyName) => _private.TryGetValue(assemblyName.Name, out string path) ? LoadFromAssemblyPath(path) : null;
}
