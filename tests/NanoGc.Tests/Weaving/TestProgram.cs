using System.Collections.Concurrent;
using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;
using NanoGc.Devices.Interpreter;
using NanoGc.Tests.Devices;
using NanoGc.Weaving;
using NanoGc.Weaving.Emission;
using Diagnostic = NanoGc.Weaving.Reporting.Diagnostic;

namespace NanoGc.Tests.Weaving;

/// <summary>A C# source, compiled in this process and kept both as it is and rewritten, as a build would do it.</summary>
internal sealed class TestProgram
{
    private static readonly Lazy<string> Root = new(CreateRoot);
    private static readonly ConcurrentDictionary<string, MetadataReference> Metadata = [];
    private static readonly string[] Libraries = ["NanoGc.Core", "NanoGc.Persistence", "NanoGc.Objects"];
    private static readonly string[] Framework =
        ["System.Private.CoreLib", "System.Runtime", "System.Console", "System.Collections", "System.Collections.NonGeneric", "System.Linq", "System.Threading", "System.Threading.Thread", "System.Memory"];

    private static int s_count;

    private readonly string _folder;

    private TestProgram(TestProgram[] references, bool device)
    {
        Name = "Program" + Interlocked.Increment(ref s_count);
        _folder = Path.Combine(Root.Value, Name);
        References = [.. references.SelectMany(reference => reference.References.Append(reference)).Distinct()];
        IsForDevice = device;
    }

    public string Name { get; }

    public bool IsForDevice { get; }

    public TestProgram[] References { get; }

    /// <summary>The weaver's. An error of the compiler's throws.</summary>
    public IReadOnlyList<Diagnostic> Errors { get; private set; }

    /// <summary>The assemblies that it runs with.</summary>
    public string[] Dependencies(bool woven) => [.. Platform(IsForDevice), .. References.Select(reference => reference.PathOf(woven))];

    public static TestProgram Compile(string source, bool optimize = true, bool device = false, bool compact = false, params TestProgram[] references)
    {
        var program = new TestProgram(references, device);
        program.Build(source, optimize, compact);
        return program;
    }

    public string PathOf(bool woven) => Path.Combine(_folder, woven ? "woven" : "plain", Name + ".dll");

    /// <summary>Loads it on .NET with a NanoGc.Objects of its own, and so its own current heap.</summary>
    public LoadedProgram Load(bool woven) => new(Checked(woven), Dependencies(woven).Where(path => Path.GetFileName(path) is "NanoGc.Objects.dll" || path.StartsWith(Root.Value, StringComparison.Ordinal)));

    /// <summary>Returns the lines that a public static method prints on the real nanoCLR, and then its result.</summary>
    public IReadOnlyList<string> RunOnDevice(string method, bool woven = true, params object[] arguments) => RealInterpreter.OrSkip().Run(
        new DeviceCall(Checked(woven), method, arguments) { Libraries = [.. Dependencies(woven).Where(path => Path.GetFileName(path) != "mscorlib.dll")] });

    private static string CreateRoot()
    {
        DirectoryInfo root = Directory.CreateTempSubdirectory("nanogc-programs-");
        AppDomain.CurrentDomain.ProcessExit += (_, _) => root.Delete(recursive: true);
        return root.FullName;
    }

    private static IEnumerable<string> Platform(bool device) => device
        ? Libraries.Append("NanoGc.Objects.Upgrade").Select(name => DeviceAssembly.Carried("NanoGc.Objects.Upgrade", name)).Append(Path.Combine(AppContext.BaseDirectory, "device", "mscorlib.dll"))
        : Libraries.Append("NanoGc.Testing").Select(name => Path.Combine(AppContext.BaseDirectory, name + ".dll"))
            .Concat(Framework.Select(name => Path.Combine(Path.GetDirectoryName(typeof(object).Assembly.Location), name + ".dll")));

    private static MetadataReference ForCompiler(string path)
    {
        string originals = Path.Combine(Root.Value, "originals", Guid.NewGuid().ToString());
        Weaver.ExtractOriginals(path.Contains("NanoGc.Objects", StringComparison.Ordinal) || path.StartsWith(Root.Value, StringComparison.Ordinal) ? [path] : [], originals);
        return MetadataReference.CreateFromFile(Directory.GetFiles(originals).SingleOrDefault(path));
    }

    private string Checked(bool woven) => !woven || Errors.Count == 0 ? PathOf(woven) : throw new InvalidOperationException(string.Join('\n', Errors));

    private void Build(string source, bool optimize, bool compact)
    {
        string file = Path.Combine(Directory.CreateDirectory(_folder).FullName, "Program.cs");
        File.WriteAllText(file, source);
        var parsing = new CSharpParseOptions(LanguageVersion.Latest, preprocessorSymbols: IsForDevice ? ["NANOFRAMEWORK_1_0"] : []);
        var compilation = CSharpCompilation.Create(Name, [CSharpSyntaxTree.ParseText(source, parsing, file, Encoding.UTF8)], Dependencies(woven: true).Select(path => Metadata.GetOrAdd(path, ForCompiler)),
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, optimizationLevel: optimize ? OptimizationLevel.Release : OptimizationLevel.Debug, allowUnsafe: true, concurrentBuild: false));
        using var image = new MemoryStream();
        using var symbols = new MemoryStream();
        EmitResult result = compilation.Emit(image, symbols, options: new EmitOptions(debugInformationFormat: DebugInformationFormat.PortablePdb, runtimeMetadataVersion: "v4.0.30319"));
        if (!result.Success)
        {
            throw new InvalidOperationException(string.Join('\n', result.Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)));
        }

        foreach (string path in new[] { PathOf(woven: false), PathOf(woven: true) })
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path));
            File.WriteAllBytes(path, image.ToArray());
            File.WriteAllBytes(Path.ChangeExtension(path, ".pdb"), symbols.ToArray());
        }

        Errors = Weaver.Weave(new WeaveRequest(PathOf(woven: true), Dependencies(woven: true), [file]) { Inlining = compact ? Inlining.Nowhere : Inlining.Everywhere });
        if (Errors.Count == 0 && IlVerifier.Check(PathOf(woven: true), Dependencies(woven: true)) is [_, ..] faults)
        {
            throw new InvalidOperationException("The rewritten IL does not verify:\n" + string.Join('\n', faults));
        }
    }
}
