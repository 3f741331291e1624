namespace NanoGc.Memory;

/// <summary>
/// Where each table lies in the arena. Every address is a multiple of a word, 8 bytes. The mark bitmap is at
/// address 0, so that the bit for an address is found with no addition. docs/internals/format.md draws the whole.
/// </summary>
[Kernel]
internal sealed class ArenaLayout
{
    public const int StateBytes = 96;

    public readonly int OverflowBitmap;
    public readonly int State;
    public readonly int Roots;
    public readonly int RootCount;
    public readonly int UndoLog;
    public readonly int FreeListHeads;
    public readonly int GreyStack;
    public readonly int GreyStackEnd;
    public readonly int Objects;

    /// <summary>The end of the objects, and of all that is stored. The temps follow.</summary>
    public readonly int Size;

    /// <summary>Lays out an arena of the given size.</summary>
    public ArenaLayout(int size, bool hasUndoLog)
        : this(size, Heap.RootCount, hasUndoLog ? Larger(64, size / 64) : 0, Larger(8, size / 512), 0)
    {
    }

    /// <summary>Lays out tables of any size. With <paramref name="objectBytes"/> above 0, the arena ends after that many.</summary>
    public ArenaLayout(int size, int rootCount, int undoLogBytes, int greyStackEntries, int objectBytes)
    {
        OverflowBitmap = WholeWords((size + 63) >> 6);
        State = 2 * OverflowBitmap;
        Roots = State + StateBytes;
        RootCount = rootCount;
        UndoLog = Roots + (2 * rootCount);
        FreeListHeads = WholeWords(UndoLog + undoLogBytes);
        GreyStack = WholeWords(FreeListHeads + (2 * (FreeLists.BinOf(size) + 1)));
        GreyStackEnd = GreyStack + (2 * greyStackEntries);
        Objects = WholeWords(GreyStackEnd);
        Size = objectBytes > 0 ? Objects + objectBytes : size & ~7;
    }

    public int UndoLogEnd => FreeListHeads;

    public int BitmapBytes => OverflowBitmap;

    private static int WholeWords(int bytes) => (bytes + 7) & ~7;

    private static int Larger(int a, int b) => a > b ? a : b;
}
