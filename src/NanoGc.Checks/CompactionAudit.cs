using NanoGc.Collectors;
using NanoGc.Memory;

namespace NanoGc.Checks;

/// <summary>
/// Checks a compaction's tables. It works out where each word has gone by counting the holes one at a time, and the
/// heap's own conversions must agree with that in both directions.
/// </summary>
internal sealed class CompactionAudit(SweepingCollector collector)
{
    /// <summary>The bytes that are in no block. A half-moved object counts as if it were all before them.</summary>
    public int GapStart;
    public int GapEnd;

    private readonly Arena _arena = collector.Arena;

    // For each word below the slide's source, where it is now. Most heaps never need it.
    private ushort[]? _words;

    public int AddressOf(int name) => name < _arena.Relocation.Source ? _words![name >> 3] << 3 : name;

    public void Check()
    {
        Relocation relocation = _arena.Relocation;
        Compactor compactor = collector.Compactor;
        bool isSliding = compactor.Step == CompactionStep.Slide;
        bool hasNames = isSliding || compactor.Step == CompactionStep.Rename;
        int gap = relocation.Source - relocation.Destination;
        if ((compactor.Step != CompactionStep.None) != (collector.Phase == CollectorPhase.Compacting) || hasNames != (relocation.Source != 0)
            || gap < 0 || relocation.Source > _arena.Layout.Size || compactor.GapBytes != (isSliding ? gap : 0) || (relocation.SplitEnd != 0 && !isSliding))
        {
            throw Broken("its step is " + (int)compactor.Step + ", with a gap of " + compactor.GapBytes + " bytes from " + relocation.Destination + " to " + relocation.Source);
        }

        GapStart = !isSliding ? _arena.Layout.Size : relocation.SplitEnd != 0 ? relocation.SplitEnd : relocation.Destination;
        GapEnd = GapStart + compactor.GapBytes;

        // The generational collector clears its remembered set before the slide's first step.
        if (hasNames)
        {
            MapWords(hasHoles: collector is not GenerationalCollector { WhitenCursor: not 0 });
        }
    }

    private static HeapAuditException Broken(string finding) => new(Property.NamesConvert, "a compaction is under way or due, and " + finding);

    private void MapWords(bool hasHoles)
    {
        Relocation relocation = _arena.Relocation;
        _words ??= new ushort[_arena.Layout.Size >> 3];
        int nextKept = 0;
        int nextHole = relocation.Destination;
        for (int name = 0; name < relocation.Source; name += 8)
        {
            bool isHole = hasHoles && (_arena.Bytes[_arena.Layout.OverflowBitmap + (name >> 6)] & (1 << ((name >> 3) & 7))) != 0;
            int address = isHole ? nextHole : nextKept;
            nextHole += isHole ? 8 : 0;
            nextKept += isHole ? 0 : 8;
            _words[name >> 3] = (ushort)(address >> 3);
            if (name >= _arena.Layout.Objects && (relocation.AddressOf(name) != address || relocation.NameOf(address) != name))
            {
                throw Broken("the word named " + name + " is at " + address + ", which the heap does not find both ways");
            }
        }

        if (nextHole != relocation.Source)
        {
            throw Broken("the holes passed have " + (nextHole - relocation.Destination) + " bytes, which is not the gap");
        }
    }
}
