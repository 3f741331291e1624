using System.CommandLine;
using NanoGc.Board;
using NanoGc.Cli.Common;
using NanoGc.Devices;
using NanoGc.Devices.Firmware;
using NanoGc.Devices.Profiles;
using NanoGc.Host;

namespace NanoGc.Cli.Device;

internal sealed class FlashCommand : ISubcommand
{
    private const byte EspImageMark = 0xE9;

    private readonly Option<string> _board = new("--board") { Required = true, HelpName = "NAME", Description = "A built-in profile's name, or a profile's file." };
    private readonly Option<string> _port = new("--port") { HelpName = "PORT", Description = "The board's serial port. Without it, the image is only built." };
    private readonly Option<bool> _dryRun = new("--dry-run") { Description = "Check the profile, list the steps and name any missing tool; do nothing." };
    private readonly Option<string> _output = new("--output") { HelpName = "FILE", Description = "Where the image goes; by default, under artifacts/firmware." };
    private readonly Option<bool> _keepInterpreter = new("--keep-interpreter") { Description = "The board has nanoFramework already: deploy only the application." };
    private readonly Option<string> _interpreterVersion = new("--interpreter-version") { HelpName = "VERSION", Description = "The nanoFramework to install; by default, the latest." };
    private readonly Option<string> _interpreter = new("--interpreter") { HelpName = "FILE", Description = "Your own build of nanoCLR.bin, such as one with the native kernel." };
    private readonly Option<string> _packages = PackagesOption();
    private readonly ProfileOptions _settings = new();

    public static Option<string> PackagesOption() =>
        new("--packages") { HelpName = "FOLDER", Description = "Where nanoFramework's packages are, or are restored to; by default, firmware/packages." };

    public Command Create(Terminal terminal)
    {
        var command = new Command("flash", "Build the firmware for a board, and flash it with nanoff.") { _board, _port, _dryRun, _output, _keepInterpreter, _interpreterVersion, _interpreter, _packages };
        _settings.AddTo(command);
        command.SetAction(parsed => Run(Plan(parsed), parsed.GetValue(_dryRun), terminal));
        return command;
    }

    private static int Run(Flashing flashing, bool isDryRun, Terminal terminal)
    {
        List<FlashStep> steps = [.. flashing.Steps];
        string? missing = ExternalTool.ProblemsOf(steps.SelectMany(step => step.Tools).Distinct());
        terminal.Error.WriteLine(ProfileOptions.Summary(flashing.Profile));
        ProfileOptions.Warn(flashing.Profile, terminal);
        if (isDryRun)
        {
            steps.ForEach(step => terminal.Out.WriteLine(step.Description));
            terminal.Error.WriteLine(missing ?? "Every tool is installed.");
            return ExitStatus.Success;
        }

        if (missing is not null)
        {
            throw new InputException(missing);
        }

        if (flashing.Board?.Port is { } port && !OperatingSystem.IsWindows() && !File.Exists(port))
        {
            throw new InputException($"--port: there is no {port}; `nanoff --listports` shows the ports");
        }

        foreach (FlashStep step in steps)
        {
            terminal.Error.WriteLine(step.Description);
            step.Run(line => terminal.Error.WriteLine($"  {line}"));
        }

        terminal.Out.WriteLine(flashing.Image);
        terminal.Error.WriteLine(flashing.Board is null ? "Built. Give --port to flash it." : $"Flashed. Read the board's status on {flashing.Board.Port} at 921600 baud.");
        return ExitStatus.Success;
    }

    private Flashing Plan(ParseResult parsed)
    {
        string board = parsed.GetValue(_board)!;
        BoardProfile profile = _settings.Load(board, parsed);
        ResultFile.CheckTargets([board, parsed.GetValue(_port), parsed.GetValue(_interpreter)], parsed.GetValue(_output));
        if (parsed.GetValue(_port) is "" or ['-', ..])
        {
            throw new InputException($"--port: '{parsed.GetValue(_port)}' is not a port, such as /dev/ttyUSB0 or COM3");
        }

        if (parsed.GetValue(_interpreterVersion) is { } version && (parsed.GetValue(_keepInterpreter) || !Version.TryParse(version, out _)))
        {
            throw new InputException("--interpreter-version takes a version such as 1.12.4.14, and does not go with --keep-interpreter");
        }

        var project = NfProject.Firmware(parsed.GetValue(_packages));
        string image = parsed.GetValue(_output) ?? Path.Combine(project.Checkout, "artifacts", "firmware", $"{profile.Name}-{ProfileSettings.Spell(profile.Mode)}.bin");
        return new Flashing(project, profile, Path.GetFullPath(image))
        {
            Board = parsed.GetValue(_port) is { } port ? new Nanoff(ExternalTool.Flasher, port) : null,
            KeepsInterpreter = parsed.GetValue(_keepInterpreter),
            InterpreterVersion = parsed.GetValue(_interpreterVersion),
            InterpreterFile = InterpreterFile(parsed),
        };
    }

    private string? InterpreterFile(ParseResult parsed) => parsed.GetValue(_interpreter) switch
    {
        null => null,
        _ when parsed.GetValue(_keepInterpreter) => throw new InputException("--interpreter does not go with --keep-interpreter"),
        string file when Path.GetExtension(file) != ".bin" => throw new InputException($"--interpreter: nanoff takes only a file whose name ends in .bin, such as nanoCLR.bin, not '{file}'"),
        string file => TextFile.ReadBytes(file) is [EspImageMark, ..] ? Path.GetFullPath(file) : throw new InputException($"--interpreter: {file} is not a firmware for an ESP32"),
    };
}
