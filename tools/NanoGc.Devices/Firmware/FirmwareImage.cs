using System.Buffers.Binary;
using NanoGc.Board;
using NanoGc.Devices.Interpreter;
using NanoGc.Devices.Profiles;
using NanoGc.Host;

namespace NanoGc.Devices.Firmware;

/// <summary>What nanoff deploys.</summary>
/// <param name="Bytes">The file's contents.</param>
/// <param name="NativeChecksums">What each assembly expects of its half in the interpreter; 0 where it has none.</param>
internal sealed record FirmwareImage(byte[] Bytes, IReadOnlyDictionary<string, uint> NativeChecksums)
{
    private const int NativeChecksumOffset = 20;

    // Without it the firmware computes its checksums in managed code.
    private const string OptionalLibrary = "nanoFramework.System.IO.Hashing";

    /// <summary>Compiles the restored firmware project with a profile, and returns its image.</summary>
    public static FirmwareImage Build(NfProject firmware, BoardProfile profile)
    {
        string objects = Directory.CreateDirectory(Path.Combine(firmware.Folder, "obj")).FullName;

        // Builds share their folders, and one board's image must never get another's pins.
        using FileStream onlyBuild = Lock(Path.Combine(objects, "build.lock"));
        File.WriteAllText(Path.Combine(objects, "Profile.g.cs"), ProfileSource.Of(profile));
        string store = profile.Mode == FirmwareMode.Benchmark ? "none" : ProfileSettings.Spell(profile.Store);
        string application = firmware.Compile($"Mode={profile.Mode}", $"NanoGcStore={store}", "ProfileIsWritten=true");
        string[] converted = new PeConverter(ExternalTool.MetadataProcessor).ConvertWithReferences(application, firmware.Libraries);
        return Join([.. DeviceAssembly.WithReferences(application, firmware.Libraries).Zip(converted, (file, pe) => (Path.GetFileNameWithoutExtension(file), File.ReadAllBytes(pe)))]);
    }

    /// <summary>An image is its .pe files, the application's last, each padded to four bytes.</summary>
    public static FirmwareImage Join(params (string Name, byte[] Pe)[] assemblies) => new(
        [.. assemblies.SelectMany(assembly => assembly.Pe.Concat(new byte[-assembly.Pe.Length & 3]))],
        assemblies.ToDictionary(assembly => assembly.Name, assembly => BinaryPrimitives.ReadUInt32LittleEndian(assembly.Pe.AsSpan(NativeChecksumOffset))));

    /// <summary>Names each library that would stop the image on an interpreter with these checksums.</summary>
    public IEnumerable<string> MismatchesWith(IReadOnlyDictionary<string, uint> interpreter)
    {
        foreach ((string name, uint wanted) in NativeChecksums)
        {
            if (interpreter.TryGetValue(name, out uint found) ? found != wanted : wanted != 0 && name != OptionalLibrary)
            {
                yield return $"{name}: the image needs 0x{wanted:X8}, and the board {(interpreter.ContainsKey(name) ? $"has 0x{found:X8}" : "lacks it")}";
            }
        }
    }

    private static FileStream Lock(string path)
    {
        try
        {
            return File.Open(path, FileMode.Create, FileAccess.Write, FileShare.None);
        }
        catch (IOException error) when (File.Exists(path))
        {
            throw new InputException("another firmware build is running in this clone; wait for it to end", error);
        }
    }
}
