using NanoGc.Persistence;

namespace NanoGc.Verification.Faults;

/// <summary>A mistake made on purpose, to show that the checks can fail; and the bounds within which it shows.</summary>
internal sealed record Fault(string Name, CollectorKind Collector, string BoundsName, CollectorFactory? CreateCollector)
{
    public static IReadOnlyList<Fault> All { get; } =
    [
        new("no-write-barrier", CollectorKind.MarkSweep, "lists", arena => new MarkSweepWithoutBarrier(arena)),
        new("no-write-barrier-copying", CollectorKind.Copying, "lists", arena => new CopyingWithoutBarrier(arena)),
        new("no-write-barrier-ben-ari", CollectorKind.BenAri, "lists", arena => new BenAriWithoutBarrier(arena)),
        new("skipped-slot", CollectorKind.MarkSweep, "trees", arena => new MarkSweepThatSkipsScannedSlot(arena)),
        new("skipped-slot-copying", CollectorKind.Copying, "trees", arena => new CopyingThatSkipsScannedSlot(arena)),
        new("marks-in-compaction", CollectorKind.Generational, "compaction", arena => new GenerationalThatCompactsTheOld(arena)),
        new("white-allocation", CollectorKind.MarkSweep, "lists", arena => new WhiteWhileMarking(arena)),
        new("white-allocation-in-sweep", CollectorKind.MarkSweep, "lists", arena => new WhiteWhileSweeping(arena)),
        new("lost-write", CollectorKind.Copying, "bytes", arena => new CopyingThatLosesWrites(arena)),
        new("endless-restart", CollectorKind.Copying, "bytes", arena => new CopyingThatRestarts(arena)),
        new("missed-remembered-entry", CollectorKind.Generational, "lists", arena => new GenerationalThatForgets(arena)),
        new("kept-garbage", CollectorKind.MarkSweep, "lists", arena => new MarkSweepThatKeepsGarbage(arena)),
        new("kept-garbage-copying", CollectorKind.Copying, "lists", arena => new CopyingThatKeepsGarbage(arena)),
        new("kept-garbage-cheney", CollectorKind.Cheney, "lists", arena => new CheneyThatKeepsGarbage(arena)),
        new("untracked-change", CollectorKind.MarkSweep, "commits", arena => new MarkSweepThatHidesChanges(arena)),
        new("unsaved-field", CollectorKind.BenAri, "commits", arena => new BenAriThatForgetsItsCount(arena)),
        new("marker-before-data", CollectorKind.MarkSweep, "fram", null) { WrapFram = (fram, arenaBytes) => new SealBeforeData(fram, arenaBytes) },
    ];

    /// <summary>Given the FRAM and the arena's size, returns what the store is to write to.</summary>
    public Func<IByteStorage, int, IByteStorage>? WrapFram { get; init; }
}
