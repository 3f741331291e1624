using System.CommandLine;
using NanoGc.CardTools;
using NanoGc.CardTools.Caps;
using NanoGc.CardTools.Readers;
using NanoGc.CardTools.Running;
using NanoGc.Cli.Common;
using NanoGc.Host;

namespace NanoGc.Cli.Card;

/// <summary><c>nanogc card bench</c>: how fast the interpreter runs a script's commands.</summary>
internal sealed class CardBenchCommand(Terminal terminal)
{
    // In a shorter command, the time is mostly not the interpreter's.
    private const int MinBytecodes = 1000;

    private readonly CardArguments _shared = new();
    private readonly Option<bool> _nanoClr = new("--nanoclr") { Description = "Measure on nanoFramework's interpreter instead of on .NET." };

    public Command Create()
    {
        var command = new Command("bench", "Repeat a script, and print each command's best time and its cost for a bytecode.") { _shared.Cap, _shared.Script };
        command.SetAction(Run);
        return _shared.AddTo(command, _nanoClr);
    }

    private static string[] Row(string line, string command, string status, long bytecodes, double nanoseconds, double? loop)
    {
        string rate = bytecodes < MinBytecodes ? "" : loop is null ? $"{bytecodes * 1000 / nanoseconds:0}" : $"{nanoseconds / bytecodes / loop:0.0}";
        return [line, command, status, $"{bytecodes:N0}", Quantity.FormatMicroseconds(Math.Round(nanoseconds / 1000, 1)), bytecodes < MinBytecodes ? "" : $"{nanoseconds / bytecodes:0.0}", rate];
    }

    private int Run(ParseResult parsed)
    {
        var script = CardArguments.ReadScript(parsed.GetRequiredValue(_shared.Script), terminal);
        (Deployment deployment, CardSettings settings, bool onNanoClr) = (_shared.ReadDeployment(parsed), _shared.ReadSettings(parsed), parsed.GetValue(_nanoClr));
        CardArguments.Refuse(parsed, onNanoClr ? _shared.FineSettings : [], "does not apply with --nanoclr");

        // Also for nanoCLR, so that a CAP file that cannot be installed is refused with its cause.
        using var card = new SimulatedCard(settings, new Explainer(deployment.Packages));
        new Provisioner(card, terminal.Error).Apply(deployment);
        IReadOnlyList<CommandSpeed> speeds = onNanoClr ? Speedometer.OnNanoClr(deployment, script, settings) : Speedometer.OnHost(card, script);
        double? loop = speeds.Count > 0 ? speeds[0].LoopNanoseconds : throw new InputException($"{script.Path}: the script has no APDU");
        Terminal.WriteTable(
            terminal.Out,
            ["line", "command", "status", "bytecodes", "best time", "ns a bytecode", onNanoClr ? "empty loop iterations a bytecode" : "million a second"],
            speeds.Select(speed => Row($"{speed.Step.Line}", speed.Step.Summary, speed.Response[^4..], speed.Bytecodes, speed.Nanoseconds, loop))
                .Append(Row("all", "", "", speeds.Sum(speed => (long)speed.Bytecodes), speeds.Sum(speed => speed.Nanoseconds), loop)));
        terminal.Error.WriteLine(onNanoClr ? $"Measured on nanoCLR on this PC, where an empty loop's iteration takes {loop:0.0} ns." : "Measured on .NET on this PC.");
        return ExitStatus.Success;
    }
}
