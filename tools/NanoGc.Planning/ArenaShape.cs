namespace NanoGc.Planning;

/// <summary>The tables of a persistent heap's arena, which are larger than a plain heap's. No figure here is below the real one.</summary>
internal readonly record struct ArenaShape(int Bytes)
{
    // The state block, the roots, the free lists' heads and the padding between tables.
    private const int FixedBytes = 96 + (2 * Heap.RootCount) + 112 + 16;

    private static readonly int Temps = new HeapOptions().Temps;

    /// <summary>A bitmap has a bit for each word, and is itself whole words.</summary>
    public int BitmapBytes => (Bytes + 511) / 512 * 8;

    /// <summary>The bytes left for objects, before a copying collector halves them.</summary>
    public int ObjectBytes => (Bytes - (2 * BitmapBytes) - UndoLogBytes - GreyStackBytes - FixedBytes) & -Demands.WordBytes;

    private int UndoLogBytes => Math.Max(64, Bytes / 64);

    private int GreyStackBytes => 2 * Math.Max(8, Bytes / 512);

    /// <summary>The steps in a scan of the root node, with a few for its start and end.</summary>
    public double RootSlots(Demands demands)
    {
        // An entry of the undo log is eight bytes or more, and has two references.
        int logged = demands.OpenTransactions == OpenTransactions.None ? 0 : (UndoLogBytes / 4) + 2;

        // The held objects' bitmap takes a step for each byte, and up to eight for a byte that is not zero.
        double held = demands.OpenTransactions != OpenTransactions.Large ? 0
            : BitmapBytes + (7 * Math.Min(BitmapBytes, demands.LiveBytes / (double)demands.SmallestBytes));
        return Heap.RootCount + Temps + demands.Handles + 4 + logged + held;
    }
}
