using System.CommandLine;
using NanoGc.CardTools;
using NanoGc.CardTools.Readers;
using NanoGc.CardTools.Running;
using NanoGc.Cli.Common;
using NanoGc.Host;

namespace NanoGc.Cli.Card;

/// <summary><c>nanogc card run</c>: sends a script to an applet and prints the responses.</summary>
internal sealed class CardRunCommand
{
    private const int MaxProblems = 20;
    private const int MaxLinesListed = 5;

    private readonly Terminal _terminal;
    private readonly CardArguments _shared = new();
    private readonly LastingCardArguments _card;
    private readonly Option<bool> _report = new("--report") { Description = "Show each command's time, writes and memory, and point at those that leak." };
    private readonly Option<bool> _failOnLeak = new("--fail-on-leak") { Description = "Exit with status 1 if a command leaks." };

    public CardRunCommand(Terminal terminal) => (_terminal, _card) = (terminal, new LastingCardArguments(_shared));

    public Command Create()
    {
        var command = new Command("run", "Load an applet, send it a script of APDUs and print each response.") { _shared.Cap, _shared.Script };
        command.SetAction(Run);
        return _shared.AddTo(command, [_report, _failOnLeak, _shared.Json, .. _card.Options]);
    }

    private int Run(ParseResult parsed)
    {
        (string path, string? json) = (parsed.GetRequiredValue(_shared.Script), parsed.GetValue(_shared.Json));
        ResultFile.CheckTargets([path, .. _shared.CapPaths(parsed)], parsed.GetValue(_card.Image), json);
        bool measures = parsed.GetValue(_report) || parsed.GetValue(_failOnLeak) || json is not null;
        if (measures)
        {
            CardArguments.Refuse(parsed, [_card.Serial, _card.TearAt], "cannot be measured; leave out --report, --json and --fail-on-leak");
        }

        var script = CardArguments.ReadScript(path, _terminal);
        using ICardReader card = _card.Open(parsed, _terminal);
        MeteredCard? meter = measures ? new MeteredCard((SimulatedCard)card) : null;
        var warnings = new WarningLog(_terminal.Error);
        Play(script, card, meter, warnings);
        bool failsStrictly = _shared.ReadSettings(parsed).IsStrict && (warnings.HasHazard || _card.HadHazard);
        if (meter is null)
        {
            return failsStrictly ? ExitStatus.CheckFailed : ExitStatus.Success;
        }

        Heap heap = ((SimulatedCard)card).Card.Heap;
        List<Leak> leaks = LeakFinder.Find(meter.Commands, meter.Free);
        if (parsed.GetValue(_report))
        {
            WriteTable(script, meter, heap);
        }

        WriteLeaks(script, leaks);
        if (json is not null)
        {
            ResultFile.WriteJson(json, new { meter.Commands, Leaks = leaks, heap.CapacityBytes, heap.FreeBytes, FreeRamBytes = meter.Free.Ram, heap.Statistics.Cycles, heap.Statistics.MaxSliceUnits, BudgetUnits = heap.SliceUnits, heap.Statistics.Overruns });
        }

        return failsStrictly || (parsed.GetValue(_failOnLeak) && leaks.Exists(leak => !leak.IsGarbage)) ? ExitStatus.CheckFailed : ExitStatus.Success;
    }

    private void Play(ApduScript script, ICardReader card, MeteredCard? meter, WarningLog warnings)
    {
        int problems = 0;
        foreach (ScriptStep step in script.Steps)
        {
            if (step.Apdu is null)
            {
                card.Reset();
                continue;
            }

            byte[] response = meter?.Transmit(step) ?? card.Transmit(step.Apdu);
            _terminal.Out.WriteLine(Convert.ToHexString(response));
            warnings.Print(card, $"{script.Path}, line {step.Line}");
            if (response is not [.., 0x90, 0x00] && card.Problem() is { } problem && ++problems <= MaxProblems)
            {
                _terminal.Error.WriteLine($"{script.Path}, line {step.Line}: {Convert.ToHexString(response[^2..])}: {problem}");
            }

            card.Rest();
        }

        if (problems > MaxProblems)
        {
            _terminal.Error.WriteLine($"{script.Path}: the card refused or abandoned {problems - MaxProblems:N0} more commands");
        }

        if (script.Steps.Count == 0)
        {
            _terminal.Error.WriteLine($"Warning: {script.Path} has no command.");
        }

        if (card is TearingCard { WritesLeft: > 0 and int left })
        {
            _terminal.Error.WriteLine($"Warning: power was never cut. --tear-at is {left:N0} more than the script's persistent writes.");
        }
    }

    private void WriteTable(ApduScript script, MeteredCard meter, Heap heap)
    {
        Terminal.WriteTable(
            _terminal.Error,
            ["line", "command", "status", "time", "bytecodes", "written", "allocated", "freed", "retained", "RAM retained"],
            script.Steps.Where(step => step.Apdu is not null).Zip(meter.Commands, (step, run) => (string[])
            [
                $"{run.Line}", step.Summary, run.Response[^4..], Quantity.FormatMicroseconds(Math.Round(run.Microseconds)), $"{run.Bytecodes:N0}",
                $"{run.BytesWritten:N0}", $"{run.Allocated:N0}", $"{run.Freed:N0}", $"{run.Retained:+#,0;-#,0;0}", $"{run.RamRetained:+#,0;-#,0;0}",
            ]));
        _terminal.Error.WriteLine(
            $"Times are this PC's, on .NET; the last five columns are bytes. {heap.FreeBytes:N0} of {heap.CapacityBytes:N0} bytes are free, and {meter.Free.Ram:N0} of RAM. "
            + $"The longest collector pause was {heap.Statistics.MaxSliceUnits:N0} work units, for a budget of {heap.SliceUnits}.");
    }

    private void WriteLeaks(ApduScript script, List<Leak> leaks)
    {
        foreach (Leak leak in leaks)
        {
            long each = leak.Bytes / leak.Lines.Count;
            string transient = (leak.RamBytes > 0 ? $" and {leak.RamBytes / leak.Lines.Count:N0} bytes of RAM" : "")
                + (leak.TransientReferences > 0 ? $" and {leak.TransientReferences / leak.Lines.Count:N0} elements of transient object arrays" : "");
            string end = leak.RunsOutOf switch { "ram" => "The card's RAM is full", "references" => "The card has no more such elements", _ => "The card is full" };
            string lines = string.Join(", ", leak.Lines.Take(MaxLinesListed)) + (leak.Lines.Count > MaxLinesListed ? $" and {leak.Lines.Count - MaxLinesListed:N0} more" : "");
            string subject = $"command {leak.Instruction} ({script.Path}, lines {lines})";
            _terminal.Error.WriteLine(leak.IsGarbage
                ? $"Garbage: {subject} drops {each:N0} bytes{transient} a run and does not call requestObjectDeletion. Most real cards would lose them; try --no-auto-gc."
                : $"Leak: {subject} keeps {each:N0} more bytes{transient} a run, and nothing gives them back. {end} after about {leak.RunsLeft:N0} more.");
        }

        if (leaks.Count == 0)
        {
            _terminal.Error.WriteLine($"No command kept more memory on each of {LeakFinder.MinRuns} or more runs.");
        }
    }
}
