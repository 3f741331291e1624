using System.Security.Cryptography;
using System.Text;

namespace NanoGc.Devices.Interpreter;

/// <summary>Turns assemblies into the .pe files that nanoCLR loads, and keeps them under a hash of their inputs.</summary>
internal sealed class PeConverter(ExternalTool processor)
{
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan KeptUnused = TimeSpan.FromDays(7);
    private static readonly Lazy<string> Cache = new(OpenCache);

    /// <summary>Returns the .pe of an assembly and of all that it references, in the order that they load.</summary>
    public string[] ConvertWithReferences(string assembly, IReadOnlyList<string> libraries) =>
        [.. DeviceAssembly.WithReferences(assembly, libraries).Select(file => Convert(file, libraries))];

    /// <summary>Writes the .pe of the last of these assemblies, which references the others, and its .pdbx beside it.</summary>
    public void Compile(List<string> inputs, string output)
    {
        string assembly = inputs[^1];
        IEnumerable<string> hints = inputs[..^1].SelectMany(file => new[] { "-loadhints", Path.GetFileNameWithoutExtension(file), Path.GetFullPath(file) });
        ToolRun run = processor.Run([.. hints, "-parse", Path.GetFullPath(assembly), "-compile", output, "false"], Limit, folder: Path.GetDirectoryName(output));

        // The processor reports some failures with exit status 0.
        if (run.ExitCode != 0 || !File.Exists(output) || !File.ReadAllBytes(output).AsSpan().StartsWith("NFMRK1"u8))
        {
            throw new DeviceException($"the metadata processor made no version 1 .pe of {assembly} (exit status {run.ExitCode}):\n{run.LastLines()}");
        }
    }

    private static string OpenCache()
    {
        string home = Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
        DirectoryInfo cache = home.Length > 0 ? Directory.CreateDirectory(Path.Combine(home, "nanogc", "pe")) : Directory.CreateTempSubdirectory("nanogc-pe-");
        foreach (FileInfo file in cache.EnumerateFiles().Where(file => DateTime.UtcNow - file.LastWriteTimeUtc > KeptUnused))
        {
            file.Delete();
        }

        return cache.FullName;
    }

    private string Convert(string assembly, IReadOnlyList<string> libraries)
    {
        // A package's own .pe carries the checksum of its native half.
        string packaged = Path.ChangeExtension(assembly, ".pe");
        if (File.Exists(packaged) && (assembly == DeviceAssembly.CoreLibrary || libraries.Contains(assembly)))
        {
            return packaged;
        }

        List<string> inputs = DeviceAssembly.WithReferences(assembly, libraries);
        string cached = Path.Combine(Cache.Value, $"{Path.GetFileNameWithoutExtension(assembly)}-{Fingerprint(inputs)}.pe");
        if (File.Exists(cached))
        {
            File.SetLastWriteTimeUtc(cached, DateTime.UtcNow);
            return cached;
        }

        using var scratch = new ScratchFolder();
        string output = scratch.PathOf("out.pe");
        Compile(inputs, output);

        // Another process may be converting the same assembly, so the name appears only when the file is whole.
        string partial = $"{cached}.{Guid.NewGuid():N}";
        File.Copy(output, partial);
        File.Move(partial, cached, overwrite: true);
        return cached;
    }

    private string Fingerprint(IEnumerable<string> inputs)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        string? tool = processor.Locate();
        hash.AppendData(Encoding.UTF8.GetBytes(tool is null ? "" : $"{tool} {File.GetLastWriteTimeUtc(tool).Ticks}"));
        foreach (string input in inputs)
        {
            hash.AppendData(File.ReadAllBytes(input));
        }

        return System.Convert.ToHexStringLower(hash.GetHashAndReset().AsSpan(0, 12));
    }
}
