using System.CommandLine;
using NanoGc.Cli.Common;
using NanoGc.Host;
using NanoGc.Verification;
using NanoGc.Verification.Exploration;
using NanoGc.Verification.Faults;

namespace NanoGc.Cli.Verify;

/// <summary><c>nanogc verify</c>: small programs against the shipped collectors, in every order that some bounds allow.</summary>
internal sealed class VerifyCommand : ISubcommand
{
    private const int AnyChanges = -1;
    private const int MostChanges = 100;
    private const int MaxTraceBytes = 1024 * 1024;

    private readonly Option<CollectorKind?> _collector = QuantityOptions.Collector("Check only this collector.");
    private readonly Option<string?> _bounds = VerifyOptions.Name("--bounds", $"Check only within these bounds: {string.Join(", ", Bounds.Names)}.", Bounds.Names);
    private readonly Option<int?> _nodes = QuantityOptions.Number(
        "--nodes", $"The nodes of the lists, from which the other bounds follow; by default {Bounds.DefaultNodes}. Each takes about thirty times as long.", Bounds.LeastNodes, Bounds.MostNodes);

    private readonly Option<int?> _changes = QuantityOptions.Parsed<int?>(
        "--changes",
        "N|any",
        "The most changes that the program makes during one cycle, in place of the bounds' own limit.",
        text => text.Equals("any", StringComparison.OrdinalIgnoreCase) ? AnyChanges : QuantityOptions.ParseNumber(text, 0, MostChanges));

    private readonly Option<string?> _fault =
        VerifyOptions.Name("--fault", "Check a faulty variant instead, and print its counterexample. 'verify faults' lists them.", Fault.All.Select(fault => fault.Name));

    private readonly Option<string> _replay = new("--replay") { Description = "Run a counterexample again. Its second line gives the other options.", HelpName = "FILE" };
    private readonly Option<int?> _maxStates = VerifyOptions.MaxStates();

    public Command Create(Terminal terminal)
    {
        var command = new Command("verify", "Check the collectors and the stores on heaps of a few objects, with few changes in a cycle.")
        {
            _collector, _bounds, _nodes, _changes, _fault, _replay, _maxStates, new BenAriModelCommand().Create(terminal), FaultsCommand.Create(terminal),
        };
        command.SetAction(parsed => parsed.GetValue(_replay) is { } path
            ? Replay(path, Subjects(parsed), terminal)
            : Explore(Subjects(parsed), parsed.GetValue(_maxStates) ?? VerifyOptions.DefaultMaxStates, terminal));
        return command;
    }

    private static int Replay(string path, List<Subject> subjects, Terminal terminal)
    {
        if (subjects is not [Subject subject])
        {
            throw new InputException("--replay needs --collector and --bounds, as the counterexample's second line gives them");
        }

        (Violation Violation, int Line)? found = TraceScript.Replay(subject, path, TextFile.Read(path, MaxTraceBytes).Split('\n'));
        terminal.Out.WriteLine(found is var (violation, line) ? $"line {line}: {violation.Message}" : "Every property holds along this run.");
        return found == null ? ExitStatus.Success : ExitStatus.CheckFailed;
    }

    private static int Explore(List<Subject> subjects, int maxStates, Terminal terminal)
    {
        int done = 0;
        Outcome[] outcomes = Explorer.ExploreAll(subjects, maxStates, outcome =>
        {
            if (terminal.IsInteractive)
            {
                terminal.Error.Write(++done < subjects.Count ? $"{done} of {subjects.Count} searches done\r" : $"{"",30}\r");
            }
        });
        Outcome[] failures = [.. outcomes.Where(outcome => outcome.Counterexample != null)];
        if (failures.MinBy(failure => failure.Counterexample!.Trace.Count) is { } shortest)
        {
            Array.ForEach(failures, failure => terminal.Error.WriteLine($"{failure.Subject.Options}: {failure.Counterexample!.Violation.Message}"));
            TraceScript.Write(shortest.Subject, shortest.Counterexample!).ForEach(terminal.Out.WriteLine);
            return ExitStatus.CheckFailed;
        }

        Terminal.WriteTable(
            terminal.Out,
            ["collector", "bounds", "nodes", "slots", "roots", "changes a cycle", "states", "transitions"],
            outcomes.OrderBy(outcome => outcome.Subject.Collector).Select(Row));
        terminal.Out.WriteLine();
        foreach (IGrouping<CollectorKind, Subject> group in subjects.GroupBy(subject => subject.Collector))
        {
            terminal.Out.WriteLine($"{CollectorNames.Of(group.Key)} keeps {string.Join(", ", group.SelectMany(subject => subject.Properties).Distinct())}.");
        }

        terminal.Out.WriteLine(
            $"No fault in {outcomes.Sum(outcome => (long)outcome.States)} states and {outcomes.Sum(outcome => outcome.Transitions)} transitions. This is bounded checking, not proof.");
        return ExitStatus.Success;
    }

    private static string[] Row(Outcome outcome)
    {
        Bounds bounds = outcome.Subject.Bounds;
        bool isLimited = bounds.ChangesPerCycle != null && outcome.Subject.Collector != CollectorKind.Cheney;
        return
        [
            CollectorNames.Of(outcome.Subject.Collector), bounds.Name, $"{bounds.Nodes}", $"{bounds.Shapes.Max(shape => shape.Slots)}", $"{bounds.Roots}",
            isLimited ? $"{bounds.ChangesPerCycle}" : "any", $"{outcome.States}", $"{outcome.Transitions}",
        ];
    }

    private List<Subject> Subjects(ParseResult parsed)
    {
        Fault? fault = Fault.All.FirstOrDefault(each => each.Name == parsed.GetValue(_fault));
        CollectorKind? collector = parsed.GetValue(_collector) ?? fault?.Collector;
        string? bounds = parsed.GetValue(_bounds) ?? fault?.BoundsName;
        int depth = parsed.GetValue(_nodes) ?? Bounds.DefaultNodes;
        if (fault?.CreateCollector != null && collector != fault.Collector)
        {
            throw new InputException($"the fault {fault.Name} is a variant of {CollectorNames.Of(fault.Collector)}, not of {CollectorNames.Of(collector!.Value)}");
        }

        // The longest searches come first, so that no processor is left with one at the end.
        List<Subject> subjects =
        [
            .. from name in Bounds.Names
               where name == (bounds ?? name)
               from kind in Enum.GetValues<CollectorKind>()
               where kind == (collector ?? kind) && Bounds.For(kind, depth).Any(each => each.Name == name)
               let subject = Subject.Of(kind, depth, name) with { Fault = fault }
               select parsed.GetValue(_changes) is { } changes
                   ? subject with { Bounds = subject.Bounds with { ChangesPerCycle = changes == AnyChanges ? null : changes } }
                   : subject,
        ];
        return subjects.Count > 0 ? subjects : throw new InputException($"the bounds '{bounds}' do not apply to {CollectorNames.Of(collector!.Value)}");
    }
}
