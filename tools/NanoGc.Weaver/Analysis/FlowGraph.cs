using NanoGc.Weaving.Ir;

namespace NanoGc.Weaving.Analysis;

/// <summary>Which operations of a method can follow which, by their indexes, and the solver of facts over that.</summary>
internal sealed class FlowGraph
{
    private readonly MethodIr _ir;
    private readonly Dictionary<Op, int> _indexes = [];

    public FlowGraph(MethodIr ir)
    {
        _ir = ir;
        foreach ((int index, Op op) in ir.Ops.Index().Where(step => step.Item.Kind == OpKind.Label))
        {
            _indexes[op] = index;
        }

        Next = [.. ir.Ops.Select((op, index) => op.Targets.Select(IndexOf).Concat(op.FallsThrough && index + 1 < ir.Ops.Count ? [index + 1] : []).ToList())];
        Catchers = [.. ir.Ops.Select((_, index) => ir.Handlers.Where(handler => Covers(handler, index)).Select(handler => IndexOf(handler.Entry)).ToList())];
        foreach (Handler handler in ir.Handlers)
        {
            LinkHandler(handler);
        }
    }

    /// <summary>Where control goes when an operation completes.</summary>
    public List<int>[] Next { get; }

    /// <summary>Where it may go if the operation throws.</summary>
    public List<int>[] Catchers { get; }

    public int IndexOf(Op label) => _indexes[label];

    public IEnumerable<int> Between(Op start, Op end) => Enumerable.Range(IndexOf(start), IndexOf(end) - IndexOf(start));

    /// <summary>The set that holds before each operation, or null where none is reached.</summary>
    /// <param name="start">What holds on entry.</param>
    /// <param name="after">What holds after an operation, on the way to another. It must not change its argument.</param>
    /// <param name="onEveryPath">Whether a fact must hold on all paths to a point, rather than on one.</param>
    public HashSet<T>?[] Forward<T>(IEnumerable<T> start, Func<Op, int, HashSet<T>, HashSet<T>> after, bool onEveryPath)
    {
        var before = new HashSet<T>?[_ir.Ops.Count];
        before[0] = [.. start];
        SortedSet<int> pending = [0];
        while (pending.Count > 0)
        {
            int index = pending.Min;
            pending.Remove(index);
            Op op = _ir.Ops[index];
            Next[index].ForEach(next => Reach(next, after(op, next, before[index]!)));

            // An operation that throws may or may not have had its effect.
            Catchers[index].ForEach(next => Reach(next, before[index]!));
            Catchers[index].ForEach(next => Reach(next, after(op, next, before[index]!)));
        }

        return before;

        void Reach(int next, HashSet<T> facts)
        {
            HashSet<T>? known = before[next];
            if (known is null || (onEveryPath ? !known.IsSubsetOf(facts) : !known.IsSupersetOf(facts)))
            {
                before[next] = known is null ? facts : onEveryPath ? [.. known.Intersect(facts)] : [.. known, .. facts];
                pending.Add(next);
            }
        }
    }

    /// <summary>The registers, of those that pass a test, whose values may be used from each operation on.</summary>
    public HashSet<Reg>[] Live(Func<Reg, bool> isTracked)
    {
        HashSet<Reg>[] live = [.. _ir.Ops.Select(op => op.Args.Where(arg => isTracked(arg) && !op.IsOut).ToHashSet())];
        for (bool hasGrown = true; hasGrown;)
        {
            hasGrown = false;
            for (int index = live.Length - 1; index >= 0; index--)
            {
                Op op = _ir.Ops[index];
                Reg? assigned = op.IsOut ? op.Args[0] : null;
                int count = live[index].Count;
                live[index].UnionWith([.. Next[index].SelectMany(next => live[next]).Where(reg => reg != op.Dest && reg != assigned), .. Catchers[index].SelectMany(next => live[next])]);
                hasGrown |= live[index].Count != count;
            }
        }

        return live;
    }

    private bool Covers(Handler handler, int index) => index >= IndexOf(handler.TryStart) && index < IndexOf(handler.TryEnd);

    private void LinkHandler(Handler handler)
    {
        if (handler.FilterStart is not null)
        {
            Next[IndexOf(handler.Start) - 1].Add(IndexOf(handler.Start));
        }

        if (handler.Type != ExceptionHandlerType.Finally)
        {
            return;
        }

        // Every operation of the try block already leads to the finally block.
        List<int> exits = [.. Between(handler.TryStart, handler.TryEnd).Where(index => _ir.Ops[index].Code == OpCodes.Leave).Select(index => Next[index][0]).Where(target => !Covers(handler, target))];
        foreach (int index in Between(handler.Start, handler.End).Where(index => _ir.Ops[index].Code == OpCodes.Endfinally))
        {
            Next[index].AddRange(exits);
        }
    }
}
