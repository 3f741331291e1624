using System.CommandLine;
using System.CommandLine.Parsing;
using NanoGc.CardTools;
using NanoGc.CardTools.Tearing;
using NanoGc.Cli.Common;
using NanoGc.Host;

namespace NanoGc.Cli.Card;

/// <summary><c>nanogc card tear</c>: cuts power after every persistent write of a script, and compares what a probe then sees.</summary>
internal sealed class CardTearCommand(Terminal terminal)
{
    private const int MaxPlacesShown = 20;
    private const int MaxWritesListed = 8;

    private readonly CardArguments _shared = new();
    private readonly Option<string> _probe = new("--probe") { Description = "The script that shows the card's state after each cut. It starts from a reset.", HelpName = "SCRIPT2", Required = true };
    private readonly Option<string[]> _accept = new("--accept")
    {
        Description = "An outcome that is meant: the probe's responses, with * and ? as wildcards, for one script line or for all. It may be repeated.",
        HelpName = "[LINE:]RESPONSE,...",
    };

    private readonly Option<CutPoint?> _at = QuantityOptions.Parsed("--at", "LINE:WRITE", "Replay one cut, and list the writes that lead to it.", CutPoint.Parse);
    private readonly Option<int?> _maxWrites = QuantityOptions.Number("--max-writes", $"Refuse a command with more writes. The default is {TearTester.DefaultMaxWrites}.");
    private readonly Option<bool> _forget = new("--forget-deletion") { Description = "Let a cut lose a request for object deletion, instead of finishing it at power-up." };

    public Command Create()
    {
        var command = new Command("tear", "Cut power after every persistent write of every command, and check the state that each cut leaves.") { _shared.Cap, _shared.Script };
        command.SetAction(Run);
        return _shared.AddTo(command, _probe, _accept, _at, _maxWrites, _forget, _shared.Json);
    }

    private static string Quote(string word) =>
        word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "-_./:,=+@".Contains(c, StringComparison.Ordinal)) ? word
        : OperatingSystem.IsWindows() ? $"\"{word}\""
        : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    private int Run(ParseResult parsed)
    {
        (string path, string probePath, string? json) = (parsed.GetRequiredValue(_shared.Script), parsed.GetRequiredValue(_probe), parsed.GetValue(_shared.Json));
        ResultFile.CheckTargets([path, probePath, .. _shared.CapPaths(parsed)], json);
        (ApduScript script, ApduScript probe) = path != ApduScript.StandardInput || probePath != path
            ? (CardArguments.ReadScript(path, terminal), CardArguments.ReadScript(probePath, terminal))
            : throw new InputException("only one of the script and the probe can be standard input");
        var tester = new TearTester(_shared.ReadDeployment(parsed), _shared.ReadSettings(parsed), probe, terminal.Error)
        {
            Accepted = [.. (parsed.GetValue(_accept) ?? []).Select(Acceptance.Parse)],
            MaxWrites = parsed.GetValue(_maxWrites) ?? TearTester.DefaultMaxWrites,
            ForgetsDeletion = parsed.GetValue(_forget),
        };
        List<TornCommand> commands = parsed.GetValue(_at) is { } cut ? [Replay(tester, script, probe, cut)] : TearAll(tester, script, probe, parsed);
        int faults = commands.Sum(command => command.Count(Verdict.Fault));
        if (json is not null)
        {
            ResultFile.WriteJson(json, new { Cuts = commands.Sum(command => command.Writes), Faults = faults, Commands = commands.Select(ToJson) });
        }

        return faults > 0 || (tester.HasHazard && _shared.ReadSettings(parsed).IsStrict) ? ExitStatus.CheckFailed : ExitStatus.Success;
    }

    private static object ToJson(TornCommand command) => new
    {
        command.Step.Line,
        Command = Convert.ToHexString(command.Step.Apdu!),
        command.Response,
        command.Writes,
        command.DeletionCuts,
        command.Before,
        command.After,
        Outcomes = command.Outcomes.Select(outcome => new { Verdict = outcome.Verdict.ToString().ToLowerInvariant(), outcome.Responses, outcome.Writes, FirstWrite = $"{outcome.FirstWrite}", outcome.FirstWrite.Place }),
    };

    private TornCommand Replay(TearTester tester, ApduScript script, ApduScript probe, CutPoint cut)
    {
        (IReadOnlyList<Write> writes, TornCommand command) = tester.Replay(script, cut);
        terminal.Out.WriteLine($"{script.Path}, line {cut.Line}: {command.Step.Summary}");
        foreach ((int index, Write write) in writes.Index())
        {
            terminal.Out.WriteLine($"  write {index + 1}: {write}");
        }

        terminal.Out.WriteLine($"  power is cut; the outcome is: {command.Outcomes[0].Verdict.ToString().ToLowerInvariant()}");
        WriteComparison(probe, command, command.Outcomes[0], onlyChanges: false);
        return command;
    }

    private List<TornCommand> TearAll(TearTester tester, ApduScript script, ApduScript probe, ParseResult parsed)
    {
        List<TornCommand> commands = [.. tester.TearAll(script)];
        Terminal.WriteTable(
            terminal.Out,
            ["line", "command", "status", "writes", "as before", "as after", "accepted", "neither"],
            commands.Select(command => (string[])
                [$"{command.Step.Line}", command.Step.Summary, command.Response[^4..], $"{command.Writes}", .. Enum.GetValues<Verdict>().Select(verdict => $"{command.Count(verdict)}")]));
        List<FaultGroup> groups = FaultGroup.Of(commands);
        groups.Take(MaxPlacesShown).ToList().ForEach(group => WriteFault(script, probe, group, parsed));
        if (groups.Count > MaxPlacesShown)
        {
            terminal.Out.WriteLine($"\nThere are faults at {groups.Count - MaxPlacesShown:N0} more places; --json lists them all.");
        }

        Summarise(probe, commands);
        return commands;
    }

    private static string Listed(string[] items, string separator) =>
        string.Join(separator, items.Length > MaxWritesListed ? items.Take(MaxWritesListed).Append("...") : items);

    private void WriteFault(ApduScript script, ApduScript probe, FaultGroup group, ParseResult parsed)
    {
        (TornCommand command, Outcome fault) = group.Faults[0];
        int line = command.Step.Line;
        int last = command.Outcomes.Max(outcome => outcome.Writes[^1]);
        terminal.Out.WriteLine($"\nFault: {script.Path}, line {line}, command {command.Step.Summary}, torn after write {fault.Writes[0]} of {last}: {fault.FirstWrite}.");
        WriteComparison(probe, command, fault, onlyChanges: true);
        if (group.Cuts.Sum(cuts => cuts.Writes.Length) > 1)
        {
            string[] lines = [.. group.Cuts.Select(cuts => $"line {cuts.Line}, write {Listed([.. cuts.Writes.Select(write => $"{write}")], ", ")}")];
            terminal.Out.WriteLine($"  in all:   {group.Faults.Count:N0} faulty outcome{(group.Faults.Count > 1 ? "s" : "")} from this place: {Listed(lines, "; ")}");
        }

        // The replay must not overwrite this run's JSON.
        IEnumerable<Token> tokens = parsed.Tokens.Where((token, i) => token.Value != _shared.Json.Name && (i == 0 || parsed.Tokens[i - 1].Value != _shared.Json.Name));
        terminal.Out.WriteLine($"  replay:   nanogc {string.Join(' ', tokens.Select(token => Quote(token.Value)))} --at {line}:{fault.Writes[0]}");
        terminal.Out.WriteLine($"  if meant: {Listed([.. group.Acceptances.Select(accepted => $"--accept {Quote(accepted)}")], " ")}");
    }

    private void WriteComparison(ApduScript probe, TornCommand command, Outcome outcome, bool onlyChanges)
    {
        foreach ((int i, ScriptStep step) in probe.Steps.Where(step => step.Apdu is not null).Index())
        {
            if (!onlyChanges || outcome.Responses[i] != command.Before[i] || outcome.Responses[i] != command.After[i])
            {
                terminal.Out.WriteLine($"  probe line {step.Line}, {step.Summary}\n    before {command.Before[i]}\n    torn   {outcome.Responses[i]}\n    after  {command.After[i]}");
            }
        }
    }

    private void Summarise(ApduScript probe, List<TornCommand> commands)
    {
        int cuts = commands.Sum(command => command.Writes);
        int faults = commands.Sum(command => command.Count(Verdict.Fault));
        string deletions = commands.Sum(command => command.DeletionCuts) is > 0 and int inside ? $", {inside:N0} of them inside object deletion" : "";
        terminal.Error.WriteLine($"{cuts:N0} cuts in {commands.Count:N0} commands{deletions}: " + (faults == 0 ? "no fault." : $"{faults:N0} left a state that is neither the one before nor the one after."));
        List<int> unseen = [.. commands.Where(command => command.Writes > 0 && command.Writes == command.Count(Verdict.Before) && command.Before.SequenceEqual(command.After)).Select(command => command.Step.Line)];
        if (cuts == 0)
        {
            terminal.Error.WriteLine("Warning: the script wrote nothing persistent, so nothing was tested. Does it select the applet?");
        }
        else if (unseen.Count > 0)
        {
            terminal.Error.WriteLine($"Warning: {probe.Path} shows nothing of what the command wrote on line {Listed([.. unseen.Select(line => $"{line}")], ", ")}.");
        }
    }
}
