using System.CommandLine;
using Mono.Cecil;
using NanoGc.Cli.Common;
using NanoGc.Devices;
using NanoGc.Devices.Interpreter;
using NanoGc.Host;
using NanoGc.Translator;

namespace NanoGc.Cli.Native;

internal sealed class NativeCommand : ISubcommand
{
    private readonly Argument<string> _folder = new("FOLDER") { Description = "The root of nf-interpreter's source, or any folder to copy from." };
    private readonly Option<string> _assembly = new("--assembly")
    {
        Description = "The NanoGc.Core.dll that your program uses, in its package's lib/netnano1.0 (default: the one that nanogc flashes).",
        HelpName = "FILE",
    };

    /// <summary>The netnano1.0 build of NanoGc.Core that this command flashes and measures.</summary>
    internal static string CarriedCore => DeviceAssembly.Carried("NanoGc.Benchmarks", "NanoGc.Core");

    public Command Create(Terminal terminal)
    {
        var command = new Command("native", "Translate the kernel to C++, as an interop library for a nanoFramework firmware.") { _folder, _assembly };
        command.SetAction(parsed => Write(parsed.GetValue(_assembly) ?? CarriedCore, parsed.GetRequiredValue(_folder), terminal));
        return command;
    }

    private static int Write(string assembly, string folder, Terminal terminal)
    {
        if (folder.Length == 0 || File.Exists(folder))
        {
            throw new InputException($"'{folder}' is not a folder");
        }

        using ModuleDefinition module = DeviceAssembly.Read(assembly);
        if (!module.AssemblyReferences.Any(reference => reference.Name == DeviceAssembly.CoreName))
        {
            throw new InputException($"{assembly} was not built for nanoFramework; take the one in lib/netnano1.0");
        }

        using var scratch = new ScratchFolder();
        foreach ((string name, string text) in InteropLibrary.Files(module, new PeImage(module, PeOf(assembly, scratch))))
        {
            string path = Path.Combine(folder, name);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllText(path, text);
            terminal.Out.WriteLine(path);
        }

        terminal.Error.WriteLine($"Add {module.Assembly.Name.Name} to NF_INTEROP_ASSEMBLIES, and build the firmware.");
        return ExitStatus.Success;
    }

    /// <summary>Returns a .pe with its .pdbx beside it. A package has both, and a project deploys that very .pe.</summary>
    private static string PeOf(string assembly, ScratchFolder scratch)
    {
        string packaged = Path.ChangeExtension(assembly, ".pe");
        if (File.Exists(packaged))
        {
            return packaged;
        }

        string made = scratch.PathOf(Path.GetFileName(packaged));
        new PeConverter(ExternalTool.MetadataProcessor).Compile(DeviceAssembly.WithReferences(assembly, []), made);
        return made;
    }
}
