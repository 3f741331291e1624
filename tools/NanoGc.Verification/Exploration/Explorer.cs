using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using NanoGc.Host;
using NanoGc.Verification.Machines;

namespace NanoGc.Verification.Exploration;

/// <summary>A run that breaks a property. If it has a loop, repeating the operations from there keeps a cycle from ending.</summary>
internal sealed record Counterexample(Violation Violation, IReadOnlyList<Operation> Trace, int? LoopStart = null);

internal sealed record Outcome(Subject Subject, int States, long Transitions, Counterexample? Counterexample);

/// <summary>Visits every state that a subject can reach, breadth first, so that the first fault found has a shortest trace.</summary>
internal sealed class Explorer
{
    private readonly Subject _subject;
    private readonly int _stateLimit;
    private readonly CheckedMachine _machine;
    private readonly Snapshots _snapshots;
    private readonly Dictionary<UInt128, int> _numbers = [];
    private readonly List<(int From, Operation Operation)> _arrivals = [];
    private readonly Queue<byte[]> _waiting = new();
    private readonly CycleGraph _cycles = new();
    private long _transitions;

    private Explorer(Subject subject, int stateLimit)
    {
        _subject = subject;
        _stateLimit = stateLimit;
        _machine = new CheckedMachine(subject);
        _snapshots = new Snapshots(_machine, subject.Bounds);
    }

    /// <exception cref="InputException">There are more than <paramref name="stateLimit"/> states.</exception>
    public static Outcome Explore(Subject subject, int stateLimit = int.MaxValue, CancellationToken cancellation = default)
    {
        var explorer = new Explorer(subject, stateLimit);
        Counterexample? counterexample = explorer.Search(cancellation) ?? explorer.FindEndlessCycle();
        return new Outcome(subject, explorer._arrivals.Count, explorer._transitions, counterexample);
    }

    /// <summary>Explores several subjects, on all processors. The outcomes are in the subjects' order.</summary>
    /// <exception cref="InputException">One has more than <paramref name="stateLimit"/> states.</exception>
    public static Outcome[] ExploreAll(IReadOnlyList<Subject> subjects, int stateLimit, Action<Outcome> onDone)
    {
        var outcomes = new Outcome[subjects.Count];
        using var stop = new CancellationTokenSource();
        InputException? refusal = null;
        Parallel.ForEach(
            Partitioner.Create(subjects.Index(), EnumerablePartitionerOptions.NoBuffering),
            new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
            each =>
            {
                try
                {
                    outcomes[each.Index] = Explore(each.Item, stateLimit, stop.Token);
                    lock (outcomes)
                    {
                        onDone(outcomes[each.Index]);
                    }
                }
                catch (Exception error) when (error is InputException or OperationCanceledException)
                {
                    Interlocked.CompareExchange(ref refusal, error as InputException, null);
                    stop.Cancel();
                }
            });
        return refusal == null ? outcomes : throw refusal;
    }

    private Counterexample? Search(CancellationToken cancellation)
    {
        List<Operation> operations = [];
        Arrive(_snapshots.Identify(), -1, default);
        for (int number = 0; _waiting.TryDequeue(out byte[]? state); number++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (_arrivals.Count > _stateLimit)
            {
                throw new InputException(
                    $"{CollectorNames.Of(_subject.Collector)} has more than {_stateLimit} states within the bounds '{_subject.Bounds.Name}'; lower --nodes or raise --max-states");
            }

            _snapshots.Load(state);
            _machine.ListOperations(operations);
            _cycles.BeginState();
            foreach (Operation operation in operations)
            {
                try
                {
                    _snapshots.Load(state);
                    Try(number, operation);
                }
                catch (Exception error) when (error is not OutOfMemoryException)
                {
                    return new Counterexample(Violation.Of(error), [.. TraceTo(number), operation]);
                }
            }
        }

        return null;
    }

    private void Try(int from, Operation operation)
    {
        bool keepsProgress = _machine.Heap.Phase != CollectorPhase.Idle && !_machine.MayLoseProgress(operation);
        if (!_machine.Apply(operation))
        {
            return;
        }

        UInt128 identity = _snapshots.Identify();
        int to = Arrive(identity, from, operation);
        if (keepsProgress && _machine.Heap.Phase != CollectorPhase.Idle)
        {
            _cycles.Add(to, operation);
        }

        if (_machine.Medium is { Writes: > 0 } medium)
        {
            TryCuts(from, operation, identity, medium);
        }
    }

    /// <summary>A later cut finds the storage as the last write left it, so cuts at the writes stand for all.</summary>
    private void TryCuts(int from, Operation operation, UInt128 identity, Medium medium)
    {
        _machine.IsOff = true;
        if (operation.Kind != OperationKind.Reboot)
        {
            // After a whole save the storage holds the heap, so the heap's identity will do for it.
            Arrive(operation.Kind == OperationKind.Step ? _snapshots.IdentifyStorage() : ~identity, from, operation with { Cut = Operation.CutAfter });
        }

        for (int stage = 0; stage < medium.Stages.Count; stage++)
        {
            _machine.CutInside(stage);
            Arrive(_snapshots.IdentifyStorage(), from, operation with { Cut = medium.Stages[stage].Writes });
        }
    }

    private int Arrive(UInt128 identity, int from, Operation operation)
    {
        _transitions += from < 0 ? 0 : 1;

        // The same heap with more changes left to make can do all that this one can.
        for (int fewer = 0; fewer < _machine.Changes.Made; fewer++, identity++)
        {
            if (_numbers.TryGetValue(identity, out int known))
            {
                return known;
            }
        }

        ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(_numbers, identity, out bool isKnown);
        if (!isKnown)
        {
            number = _arrivals.Count;
            _arrivals.Add((from, operation));
            _waiting.Enqueue(_snapshots.Save());
            if (!_machine.IsOff)
            {
                _machine.Work.State.Check();
            }
        }

        return number;
    }

    private List<Operation> TraceTo(int state)
    {
        List<Operation> trace = [];
        for (; state > 0; state = _arrivals[state].From)
        {
            trace.Add(_arrivals[state].Operation);
        }

        trace.Reverse();
        return trace;
    }

    private Counterexample? FindEndlessCycle()
    {
        if (_cycles.FindLoop() is not var (state, loop))
        {
            return null;
        }

        List<Operation> approach = TraceTo(state);
        return new Counterexample(Violation.EndlessCycle, [.. approach, .. loop], approach.Count);
    }
}
