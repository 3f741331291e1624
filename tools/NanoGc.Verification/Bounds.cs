using NanoGc.Memory;

namespace NanoGc.Verification;

internal enum Storage
{
    None,
    Fram,
    Flash,
}

/// <summary>A kind of object. The program uses the last two of its slots and the last two of its bytes, if it has so many.</summary>
internal readonly record struct Shape(int Slots, int Bytes)
{
    public int UsedSlots => Math.Min(Slots, 2);

    public int FirstUsedSlot => Slots - UsedSlots;

    public int Words => Heap.SizeOf(Slots, Bytes) >> 3;
}

/// <summary>One tiny heap, and what a program may do to it. Its space is a word for each of <paramref name="Nodes"/>, and more for one that has a large header.</summary>
internal sealed record Bounds(string Name, int Nodes, int Roots, IReadOnlyList<Shape> Shapes)
{
    public const int LeastNodes = 3;
    public const int DefaultNodes = 4;
    public const int MostNodes = 6;

    // Tables for an arena of 64 words, so that a set of objects is one ulong.
    private const int TableSize = 512;

    // Objects start here, so that they lie on both sides of a byte of the mark bitmap.
    private const int FirstObject = 240;

    private const int UndoEntryBytes = 10;

    public Storage Storage { get; init; }

    /// <summary>The changes that fit the undo log. One more outgrows it.</summary>
    public int UndoEntries { get; init; } = 1;

    /// <summary>Whether power may also fail inside a write, recovery's included.</summary>
    public bool Tears { get; init; }

    /// <summary>Whether allocation may keep a buffer from one operation to the next.</summary>
    public bool Buffers { get; init; }

    /// <summary>Whether a compaction may start between any two cycles.</summary>
    public bool Compacts { get; init; }

    /// <summary>Whether the last root is a temp.</summary>
    public bool HasTemp { get; init; }

    /// <summary>The sizes of slice to try. A slice keeps its place in locals, so a long one takes paths that single units never do.</summary>
    public IReadOnlyList<byte> StepUnits { get; init; } = [1, 3, 100];

    /// <summary>Whether two states of a copying collector are one if they differ only in where objects lie.</summary>
    public bool IgnoresAddresses { get; init; }

    /// <summary>The most allocations, stores and writes during one cycle; null for no limit. Between cycles there is none.</summary>
    public int? ChangesPerCycle { get; init; }

    public int Words { get; } = Nodes + Shapes.Where(shape => shape.Bytes >= Header.SmallLimit).Sum(shape => shape.Words - 1);

    public static IReadOnlyList<string> Names { get; } = [.. For(CollectorKind.MarkSweep, DefaultNodes).Select(bounds => bounds.Name)];

    /// <summary>
    /// Each node multiplies the states by about thirty, so only lists get all the nodes. The other programs add one
    /// thing each, and pay with nodes or with a limit on changes; but buffers need room, and get it by having no slots.
    /// </summary>
    public static IReadOnlyList<Bounds> For(CollectorKind collector, int nodes)
    {
        Shape cell = new(1, 0);
        Shape fork = new(2, 0);

        // Its two written bytes lie in different words, so a write can find one copied and the other not.
        Shape twoWords = new(1, 5);
        bool copies = collector == CollectorKind.Copying;
        bool sweeps = !copies && collector != CollectorKind.Cheney;

        // Its used slots and its bytes lie beyond the part that a compaction moves first. Two spaces have no room for that.
        Shape large = new(sweeps ? 30 : 1, 128);

        // The undo log is the same under every collector, so it is longest under the one with the fewest states.
        int undoEntries = collector == CollectorKind.Cheney ? 2 : 1;
        int? listChanges = copies ? 4 : collector == CollectorKind.Generational ? 2 : null;
        bool isSmall = nodes < DefaultNodes;

        Bounds torn = new("fram", Math.Max(1, nodes - 3), 1, [cell]) { Storage = Storage.Fram, Tears = true, IgnoresAddresses = copies, ChangesPerCycle = nodes - 3 };
        Bounds?[] all =
        [
            new("lists", nodes, 1, [cell]) { IgnoresAddresses = copies, ChangesPerCycle = listChanges },
            new("roots", nodes - 1, 2, [cell]) { IgnoresAddresses = copies, ChangesPerCycle = 2 },
            new("temps", 2, 2, [cell]) { HasTemp = true, Compacts = sweeps, ChangesPerCycle = isSmall ? 1 : 2 },

            // A store in the middle of an object's scan takes two nodes, and a use of the marker's stack within a slice three.
            new("trees", Math.Max(2, nodes - 2), 1, [fork]) { IgnoresAddresses = copies, ChangesPerCycle = isSmall ? 1 : null },
            collector == CollectorKind.MarkSweep ? new("forks", Math.Max(3, nodes - 1), 1, [fork]) { StepUnits = isSmall ? [100] : [1, 3, 100], ChangesPerCycle = 0 } : null,
            new("bytes", nodes - 1, 1, [cell, twoWords]) { IgnoresAddresses = copies },
            new("large", 2, 1, [cell, large]) { Compacts = sweeps, StepUnits = isSmall ? [4] : [1, 16], ChangesPerCycle = 1 },
            new("buffers", nodes + 2, 1, [new(0, 0)]) { Buffers = true, Compacts = sweeps, ChangesPerCycle = 2 },
            sweeps ? new("compaction", nodes, 1, [cell, twoWords]) { Compacts = true, StepUnits = [1, 100], ChangesPerCycle = 1 } : null,
            new("commits", nodes - 2, 1, [cell, twoWords]) { Storage = Storage.Fram, UndoEntries = undoEntries, ChangesPerCycle = copies ? 1 : 2 },

            // A second node, which can move, or be all that the undo log keeps.
            new("moves", 2, 1, [cell]) { Storage = Storage.Fram, Compacts = sweeps, StepUnits = isSmall ? [7] : [1, 100], ChangesPerCycle = 1 },
            torn,
            torn with { Name = "flash", Storage = Storage.Flash },
        ];
        return [.. all.OfType<Bounds>()];
    }

    public ArenaLayout LayoutFor(CollectorKind collector)
    {
        int objectBytes = 8 * Words * (collector is CollectorKind.Copying or CollectorKind.Cheney ? 2 : 1);
        int roots = HasTemp ? Roots - 1 : Roots;
        var layout = new ArenaLayout(TableSize, roots, UndoEntries * UndoEntryBytes, 1, objectBytes);

        // A heap with no storage never uses its undo log, so there that serves as padding.
        int padding = Storage == Storage.None ? Math.Min(FirstObject, TableSize - objectBytes) - layout.Objects : 0;
        return new ArenaLayout(TableSize, roots, (UndoEntries * UndoEntryBytes) + padding, 1, objectBytes);
    }
}
