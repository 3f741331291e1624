namespace NanoGc;

// The counters of a persistent heap's store.
public sealed partial class HeapStatistics
{
    internal int RepairCount;

    /// <summary>Places where the store was found damaged, and what it should hold was recovered: by opening the heap, or by scrubbing.</summary>
    public int Repairs => RepairCount;
}
