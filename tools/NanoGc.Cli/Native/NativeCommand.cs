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
    private readonly Option<string[]> _assemblies = new("--assembly")
    {
        Description = "A nanoGc assembly that your program uses, from its package's lib/netnano1.0; give each one (default: those that nanogc flashes).",
        HelpName = "FILE",
    };

    /// <summary>The netnano1.0 builds that this command flashes and measures, each after those that it references.</summary>
    internal static string[] Carried =>
    [
        .. DeviceAssembly.WithReferences(DeviceAssembly.Carried(Bench.BenchCommand.Carried, "NanoGc.Objects"), []).Except([DeviceAssembly.CoreLibrary]),
        DeviceAssembly.Carried("NanoGc.CardRunner", "NanoGc.Card"),
    ];

    public Command Create(Terminal terminal)
    {
        var command = new Command("native", "Translate the kernel to C++, as interop libraries for a nanoFramework firmware.") { _folder, _assemblies };
        command.SetAction(parsed => Write(parsed.GetValue(_assemblies) is [_, ..] given ? given : Carried, parsed.GetRequiredValue(_folder), terminal));
        return command;
    }

    private static int Write(string[] paths, string folder, Terminal terminal)
    {
        if (folder.Length == 0 || File.Exists(folder))
        {
            throw new InputException($"'{folder}' is not a folder");
        }

        using var assemblies = new AssemblySet(paths);
        if (assemblies.Modules.FirstOrDefault(module => !module.AssemblyReferences.Any(reference => reference.Name == DeviceAssembly.CoreName)) is { } foreign)
        {
            throw new InputException($"{assemblies.PathOf(foreign)} was not built for nanoFramework; take the one in lib/netnano1.0");
        }

        ModuleDefinition[] kernels = assemblies.Modules.Where(Marks.HasKernel).ToArray() is [_, ..] found ? found : throw new InputException("none of these assemblies has kernel code; give NanoGc.Core.dll");
        using var scratch = new ScratchFolder();
        Dictionary<ModuleDefinition, PeImage> images = assemblies.Modules.ToDictionary(module => module, module => new PeImage(module, PeOf(assemblies.PathOf(module), paths, scratch)));
        foreach ((string name, string text) in kernels.SelectMany(module => InteropLibrary.Files(module, used => images[used])).ToArray())
        {
            string path = Path.Combine(folder, name);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllText(path, text);
            terminal.Out.WriteLine(path);
        }

        terminal.Error.WriteLine($"Build the firmware with NF_INTEROP_ASSEMBLIES=\"{string.Join(' ', kernels.Select(module => module.Assembly.Name.Name))}\".");
        return ExitStatus.Success;
    }

    /// <summary>Returns a .pe with its .pdbx beside it. A package has both, and a project deploys that very .pe.</summary>
    private static string PeOf(string assembly, string[] others, ScratchFolder scratch)
    {
        string packaged = Path.ChangeExtension(assembly, ".pe");
        if (File.Exists(packaged))
        {
            return packaged;
        }

        string made = scratch.PathOf(Path.GetFileName(packaged));
        new PeConverter(ExternalTool.MetadataProcessor).Compile(DeviceAssembly.WithReferences(assembly, others), made);
        return made;
    }
}
