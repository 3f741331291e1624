using Mono.Cecil.Pdb;
using NanoGc.Weaving.Emission;

namespace NanoGc.Weaving;

/// <summary>What to rewrite.</summary>
/// <param name="Assembly">The compiler's output, with its symbols beside it. Both are replaced.</param>
/// <param name="References">The assemblies that it was compiled against, as they run.</param>
/// <param name="Sources">Its source files, in which errors about declarations are located.</param>
internal sealed record WeaveRequest(string Assembly, IReadOnlyList<string> References, IReadOnlyList<string> Sources)
{
    /// <summary>The key pair to sign it with again, if it has a strong name.</summary>
    public string? KeyFile { get; init; }

    /// <summary>The most that is written in line. A device's assembly gets less if it would otherwise be too large.</summary>
    public Inlining Inlining { get; init; }
}

/// <summary>The two things that a build asks for.</summary>
internal static class Weaver
{
    /// <summary>Rewrites an assembly, unless that has been done. Returns the errors; with any, the files are left as they were.</summary>
    public static IReadOnlyList<Diagnostic> Weave(WeaveRequest request)
    {
        var report = new Report(request.Assembly, request.Sources);
        try
        {
            report.Try(new Site(null), () => Weave(request, report));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or BadImageFormatException)
        {
            report.Add(Refusals.Unreadable(error.Message), new Site(null));
        }

        return report.Errors;
    }

    /// <summary>Fills a folder with the original of each reference that has been rewritten, for the compiler. A file that is right is not touched.</summary>
    public static void ExtractOriginals(IEnumerable<string> references, string folder)
    {
        HashSet<string> stale = [.. Directory.CreateDirectory(folder).GetFiles().Select(file => file.FullName)];
        foreach (string reference in references)
        {
            using var module = ModuleDefinition.ReadModule(reference);
            string path = Path.GetFullPath(Path.Combine(folder, Path.GetFileName(reference)));
            if (Original.In(module) is { Image: var image } && !(stale.Remove(path) && File.ReadAllBytes(path).AsSpan().SequenceEqual(image)))
            {
                File.WriteAllBytes(path, image);
            }
        }

        stale.ToList().ForEach(File.Delete);
    }

    private static void Weave(WeaveRequest request, Report report)
    {
        byte[] image = File.ReadAllBytes(request.Assembly);
        string symbolsPath = Path.ChangeExtension(request.Assembly, ".pdb");
        using var references = new References(request.References);
        using var module = ModuleDefinition.ReadModule(new MemoryStream(image), new ReaderParameters { AssemblyResolver = references });
        if (Original.In(module) is not null)
        {
            return;
        }

        references.Add(module);
        byte[]? symbols = File.Exists(symbolsPath) ? File.ReadAllBytes(symbolsPath) : null;
        bool isEmbedded = module.GetDebugHeader().Entries.Any(entry => entry.Directory.Type == ImageDebugType.EmbeddedPortablePdb);
        bool isPortable = symbols.AsSpan().StartsWith("BSJB"u8);
        ISymbolReader? reader = isEmbedded ? new EmbeddedPortablePdbReaderProvider().GetSymbolReader(module, request.Assembly)
            : symbols is null || !module.HasDebugHeader ? null
            : (isPortable ? new PortablePdbReaderProvider() : (ISymbolReaderProvider)new NativePdbReaderProvider()).GetSymbolReader(module, new MemoryStream(symbols));
        if (reader is not null)
        {
            module.ReadSymbols(reader, throwIfSymbolsAreNotMaching: false);
        }

        if (!new AssemblyRewriter(module, references, report).Run(image, request.Inlining))
        {
            return;
        }

        // Only Windows can write its own format of symbols. Debuggers read the portable one everywhere.
        ISymbolWriterProvider? writer = !module.HasSymbols ? null : isEmbedded ? new EmbeddedPortablePdbWriterProvider() : new PortablePdbWriterProvider();
        string folder = Directory.CreateDirectory(request.Assembly + ".woven").FullName;
        module.Write(Path.Combine(folder, Path.GetFileName(request.Assembly)), new WriterParameters
        {
            SymbolWriterProvider = writer,
            DeterministicMvid = true,
            StrongNameKeyBlob = request.KeyFile is { } key && module.Attributes.HasFlag(ModuleAttributes.StrongNameSigned) ? File.ReadAllBytes(key) : null,
        });

        // The assembly goes last, so that a build that is stopped here never finds it done with the old symbols.
        foreach (string file in Directory.GetFiles(folder).OrderBy(file => Path.GetExtension(file) != ".pdb"))
        {
            File.Move(file, Path.Combine(Path.GetDirectoryName(folder)!, Path.GetFileName(file)), overwrite: true);
        }

        Directory.Delete(folder);
    }
}
