using System.Globalization;
using NanoGc.Host;
using NanoGc.Verification.Machines;

namespace NanoGc.Verification.Exploration;

/// <summary>
/// Counterexamples as heap scripts. What a script has no command for is a directive: a comment that starts with
/// <c>#!</c>. A replay runs the lines on a new machine, with none of the explorer's saved states.
/// </summary>
internal static class TraceScript
{
    private const string Directive = "#!";
    private const string Tear = "#! tear ";
    private const string Full = "#! full";
    private const string Repeat = "#! repeat";

    public static List<string> Write(Subject subject, Counterexample counterexample)
    {
        List<string> lines = [$"# {counterexample.Violation.Message}", $"# To replay: nanogc verify {subject.Options} --replay FILE"];
        var machine = new CheckedMachine(subject);
        foreach ((int index, Operation operation) in counterexample.Trace.Index())
        {
            string?[] text =
            [
                index == counterexample.LoopStart ? Repeat : null,
                operation.Cut > 0 ? $"{Tear}{operation.Cut}" : null,
                operation.Kind == OperationKind.FullStep ? Full : null,
                Describe(operation, machine.Graph, subject.Bounds),
            ];
            lines.AddRange(text.OfType<string>());
            if (index < counterexample.Trace.Count - 1)
            {
                machine.Apply(operation);
            }
        }

        return lines;
    }

    /// <summary>Returns the first property that the lines break, and the number of the line; null if they break none.</summary>
    /// <exception cref="InputException">A line is not something that can happen at that point.</exception>
    public static (Violation Violation, int Line)? Replay(Subject subject, string name, IEnumerable<string> lines)
    {
        Bounds bounds = subject.Bounds with { ChangesPerCycle = null };
        var machine = new CheckedMachine(subject with { Bounds = bounds });
        var snapshots = new Snapshots(machine, bounds);
        (short Cut, bool IsFull) next = default;
        (UInt128? Start, bool HasStep) loop = default;
        int last = 0;
        foreach ((int index, string text) in lines.Index())
        {
            string line = Normalise(text);
            if (line == Full)
            {
                next.IsFull = true;
            }
            else if (line == Repeat)
            {
                loop = (snapshots.Identify(), false);
            }
            else if (line.StartsWith(Tear, StringComparison.Ordinal) && short.TryParse(line[Tear.Length..], NumberStyles.None, null, out short writes) && writes > 0)
            {
                next.Cut = writes;
            }
            else if (line.Length > 0)
            {
                last = index + 1;
                Operation operation = Match(line, machine, bounds, next.IsFull) ?? throw Impossible(name, last, subject);
                bool endsLoop = machine.Heap.Phase == CollectorPhase.Idle || machine.MayLoseProgress(operation);
                try
                {
                    if (!machine.Apply(operation with { Cut = next.Cut }))
                    {
                        throw Impossible(name, last, subject);
                    }

                    machine.Work.State.Check();
                }
                catch (Exception error) when (error is not InputException)
                {
                    return (Violation.Of(error), last);
                }

                loop = endsLoop || machine.Heap.Phase == CollectorPhase.Idle ? default : (loop.Start, loop.HasStep || operation.Kind == OperationKind.Step);
                next = default;
            }
        }

        return last == 0 ? throw new InputException($"{name}: there is no operation to replay")
            : loop.HasStep && loop.Start == snapshots.Identify() ? (Violation.EndlessCycle, last) : null;
    }

    private static InputException Impossible(string name, int line, Subject subject) => new(
        $"{name}, line {line}: this is not an operation, as nanogc verify prints them, that can happen here under {subject.Options}");

    private static string Normalise(string line)
    {
        line = line.Trim();
        bool isDirective = line.StartsWith(Directive, StringComparison.Ordinal);
        string[] words = (isDirective ? line[Directive.Length..] : line).Split('#')[0].ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return string.Join(' ', isDirective ? [Directive, .. words] : words);
    }

    private static Operation? Match(string line, CheckedMachine machine, Bounds bounds, bool isFull)
    {
        List<Operation> possible = [];
        machine.ListOperations(possible);
        if (machine.Medium != null)
        {
            possible.Add(new(OperationKind.Reboot));
        }

        return possible.Where(operation => (operation.Kind == OperationKind.FullStep) == isFull && Describe(operation, machine.Graph, bounds) == line)
            .Cast<Operation?>().FirstOrDefault();
    }

    /// <summary>A script's <c>cut</c> includes the reboot, so a cut that follows a whole operation needs no line of its own.</summary>
    private static string Describe(Operation operation, Graph graph, Bounds bounds) => operation.Kind switch
    {
        OperationKind.New => $"new {graph.PathTo(operation.Holder, operation.Slot)} {bounds.Shapes[operation.Value].Slots} {bounds.Shapes[operation.Value].Bytes}",
        OperationKind.Link => $"link {graph.PathTo(operation.Holder, operation.Slot)} {(operation.Value == 0 ? "null" : graph.PathTo(operation.Value))}",
        OperationKind.Put => $"put {graph.PathTo(operation.Holder)} {graph.ShapeOf(operation.Holder).Bytes - 2} {operation.Value:x2}{operation.Value:x2}",
        OperationKind.Step or OperationKind.FullStep => $"step {operation.Value}",
        OperationKind.Compact => $"{Directive} compact",
        OperationKind.Commit => "commit",
        OperationKind.Abort => "abort",
        OperationKind.Checkpoint => $"{Directive} checkpoint",
        _ => "cut",
    };
}
