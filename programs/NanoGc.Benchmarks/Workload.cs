namespace NanoGc.Benchmarks;

/// <summary>The platform's object with two references and two bytes.</summary>
internal sealed class Node
{
    public Node? Left;
    public Node? Right;
    public short Value;
}

/// <summary>
/// A program that keeps a fixed number of small objects alive while it allocates more. It is written once for an
/// arena and once for the platform's heap, because a shared interface would cost more than what is measured.
/// </summary>
internal abstract class Workload(string name, int live)
{
    public string Name { get; } = name;

    public int Live { get; } = live;

    public virtual int AllocationsInStep => 1;

    public virtual int LiveArenaBytes => Live * Heap.SizeOf(2, 2);

    /// <summary>Holds the platform's live objects.</summary>
    public object? Kept { get; set; }

    public static Workload[] All(int live) =>
        [new GarbageWorkload(live), new TreesWorkload(live), new QueueWorkload(live), new TableWorkload(live), new ArrayWorkload(live), new ListWorkload(live)];

    public abstract void Build(Heap heap);

    public abstract void BuildOnPlatform();

    /// <summary>Unless a workload does more, a step allocates one object and drops it.</summary>
    public virtual void Run(Heap heap, int steps)
    {
        for (; steps > 0; steps--)
        {
            heap.Allocate(2, 2);
        }
    }

    public virtual void RunOnPlatform(int steps)
    {
        for (; steps > 0; steps--)
        {
            // Stored, so that .NET cannot put the object on the stack.
            PlatformHeap.Latest = new Node();
        }
    }
}
