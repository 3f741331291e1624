namespace NanoGc.Benchmarks;

/// <summary>Bare allocation, beside one balanced tree.</summary>
internal class GarbageWorkload(int live, string name = "garbage") : Workload(name, live)
{
    public override void Build(Heap heap) => heap.SetRoot(0, BuildTree(heap, Live, 0));

    public override void BuildOnPlatform() => Kept = BuildTree(Live);

    protected static Node? BuildTree(int nodes) => nodes == 0 ? null : new Node { Left = BuildTree(nodes >> 1), Right = BuildTree((nodes - 1) >> 1) };

    private static Ref BuildTree(Heap heap, int nodes, int level)
    {
        if (nodes == 0)
        {
            return Ref.Null;
        }

        heap.SetTemp(level, heap.Allocate(2, 2));
        for (int side = 0; side < 2; side++)
        {
            Ref child = BuildTree(heap, (nodes - side) >> 1, level + 1);
            heap.SetRef(heap.GetTemp(level), side, child);
        }

        Ref node = heap.GetTemp(level);
        heap.SetTemp(level, Ref.Null);
        return node;
    }
}

/// <summary>Builds and drops small trees, beside one that stays.</summary>
internal sealed class TreesWorkload(int live) : GarbageWorkload(live, "trees")
{
    private const int Depth = 3;

    public override int AllocationsInStep => (2 << Depth) - 1;

    public override void Run(Heap heap, int steps)
    {
        for (; steps > 0; steps--)
        {
            BuildFullTree(heap, Depth);
        }
    }

    public override void RunOnPlatform(int steps)
    {
        for (; steps > 0; steps--)
        {
            PlatformHeap.Latest = BuildFullTree(Depth);
        }
    }

    private static Ref BuildFullTree(Heap heap, int depth)
    {
        Ref node = heap.Allocate(2, 2);
        if (depth == 0)
        {
            return node;
        }

        heap.SetTemp(depth, node);
        node = BuildFullTree(heap, depth - 1);
        heap.SetRef(heap.GetTemp(depth), 0, node);
        node = BuildFullTree(heap, depth - 1);
        heap.SetRef(heap.GetTemp(depth), 1, node);
        return heap.GetTemp(depth);
    }

    private static Node BuildFullTree(int depth) => depth == 0 ? new Node() : new Node { Left = BuildFullTree(depth - 1), Right = BuildFullTree(depth - 1) };
}

/// <summary>Bare allocation, beside one long list.</summary>
internal class ListWorkload(int live, string name = "list") : Workload(name, live)
{
    protected const int Head = 0;
    protected const int Tail = 1;

    public override void Build(Heap heap)
    {
        heap.SetRoot(Head, heap.Allocate(2, 2));
        heap.SetRoot(Tail, heap.GetRoot(Head));
        for (int count = 1; count < Live; count++)
        {
            Ref node = heap.Allocate(2, 2);
            heap.SetRef(heap.GetRoot(Tail), 0, node);
            heap.SetRoot(Tail, node);
        }
    }

    public override void BuildOnPlatform()
    {
        // The ends of the list hang from one more node, as they hang from two roots in the arena.
        var ends = new Node { Left = new Node() };
        ends.Right = ends.Left;
        for (int count = 1; count < Live; count++)
        {
            ends.Right = ends.Right.Left = new Node();
        }

        Kept = ends;
    }
}

/// <summary>Adds at a list's tail and drops from its head, so that every object lives as long as it can.</summary>
internal sealed class QueueWorkload(int live) : ListWorkload(live, "queue")
{
    public override void Run(Heap heap, int steps)
    {
        for (; steps > 0; steps--)
        {
            Ref node = heap.Allocate(2, 2);
            heap.SetRef(heap.GetRoot(Tail), 0, node);
            heap.SetRoot(Tail, node);
            heap.SetRoot(Head, heap.GetRef(heap.GetRoot(Head), 0));
        }
    }

    public override void RunOnPlatform(int steps)
    {
        var ends = (Node)Kept!;
        for (; steps > 0; steps--)
        {
            ends.Right = ends.Right!.Left = new Node();
            ends.Left = ends.Left!.Left;
        }
    }
}

/// <summary>Bare allocation, beside one huge array that holds every live object.</summary>
internal class ArrayWorkload(int live, string name = "array") : Workload(name, live)
{
    public override int LiveArenaBytes => base.LiveArenaBytes + Heap.SizeOf(Live, 0);

    public override void Build(Heap heap)
    {
        heap.SetRoot(0, heap.Allocate(Live, 0));
        for (int slot = 0; slot < Live; slot++)
        {
            Ref node = heap.Allocate(2, 2);
            heap.SetRef(heap.GetRoot(0), slot, node);
        }
    }

    public override void BuildOnPlatform()
    {
        var table = new Node[Live];
        for (int slot = 0; slot < Live; slot++)
        {
            table[slot] = new Node();
        }

        Kept = table;
    }
}

/// <summary>Replaces random entries of a table, which leaves live and dead objects thoroughly mixed.</summary>
internal sealed class TableWorkload(int live) : ArrayWorkload(live, "table")
{
    private int _random = 1;

    public override void Build(Heap heap)
    {
        base.Build(heap);
        _random = 1;
    }

    public override void Run(Heap heap, int steps)
    {
        for (int slots = Live; steps > 0; steps--)
        {
            Ref node = heap.Allocate(2, 2);
            heap.SetRef(heap.GetRoot(0), (((_random = (_random * 1103515245) + 12345) >> 8) & 0x7FFFFF) % slots, node);
        }
    }

    public override void RunOnPlatform(int steps)
    {
        var table = (Node[])Kept!;
        for (int slots = Live; steps > 0; steps--)
        {
            table[(((_random = (_random * 1103515245) + 12345) >> 8) & 0x7FFFFF) % slots] = new Node();
        }
    }
}
