namespace NanoGc.Memory;

/// <summary>Objects that wait to be scanned: a small stack, which spills into a set when it is full.</summary>
[Kernel]
internal sealed class GreyStack(Arena arena)
{
    public readonly int Bottom = arena.Layout.GreyStack;
    public readonly int End = arena.Layout.GreyStackEnd;
    public readonly ObjectSet Overflow = new(arena, arena.Layout.OverflowBitmap);

    public int Top = arena.Layout.GreyStack;

    public bool IsEmpty => Top == Bottom && Overflow.End == 0;

    public void Push(int address)
    {
        if (Top == End)
        {
            Overflow.Add(address);
            return;
        }

        arena.Write16(Top, address >> 3);
        Top += 2;
    }

    /// <summary>One constant step: returns a waiting object, or 0 if it has only looked for one.</summary>
    public int Pop() => Top > Bottom ? arena.Target(Top -= 2) : Overflow.Take();

    public void Exchange(StateBlock state)
    {
        Top = Bottom + state.Exchange(Top - Bottom);
        Overflow.Exchange(state);
    }
}
