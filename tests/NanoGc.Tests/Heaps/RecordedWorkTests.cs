using System.IO.Hashing;
using NanoGc.Checks;
using NanoGc.Persistence;
using NanoGc.Scenarios;

namespace NanoGc.Tests.Heaps;

/// <summary>
/// Plans rest on what each step costs in units, and a drive's life on what each commit writes, yet a change to either
/// breaks no invariant. These runs record both. After a change that is meant, check docs/plan.md and record the new figures.
/// </summary>
public class RecordedWorkTests
{
    [Theory]
    [InlineData(CollectorKind.MarkSweep, false, "33 cycles, 35893 units, 213782 bytes, F3F8D581")]
    [InlineData(CollectorKind.MarkSweep, true, "33 cycles, 35893 units, 355886 bytes, 57DDA700")]
    [InlineData(CollectorKind.Generational, false, "47 cycles, 34506 units, 215470 bytes, 196C84A7")]
    [InlineData(CollectorKind.BenAri, false, "19 cycles, 35618 units, 202450 bytes, B985D291")]
    [InlineData(CollectorKind.Copying, false, "82 cycles, 34773 units, 369218 bytes, 4F178E6F")]
    [InlineData(CollectorKind.Cheney, true, "164 cycles, 66839 units, 842508 bytes, 034E3E74")]
    public void A_seeded_program_takes_the_recorded_units_and_writes(CollectorKind collector, bool onFlash, string expected)
    {
        var rig = new Rig(new HeapOptions { ArenaBytes = 8192, Collector = collector, Temps = ModelHeap.Temps, AutomaticCollection = false }, onFlash);
        var mutator = new Mutator(rig.Boot(), seed: 5) { LargeOneIn = 12 };
        mutator.Heap.CheckpointUnits = 0;
        var trace = new Crc32();
        long units = 0;
        for (int step = 0; step < 9000; step++)
        {
            int done = TakeStep(mutator, rig);
            units += done;
            trace.Append(BitConverter.GetBytes(done + (mutator.Heap.Statistics.LargestFreeBlock << 8)));
        }

        HeapAudit.Check(mutator.Heap);
        Assert.True(mutator.Model.Matches(mutator.Heap));
        trace.Append(rig.Medium);
        string found = $"{mutator.Heap.Statistics.Cycles} cycles, {units} units, {rig.Power.BytesWritten} bytes, {trace.GetCurrentHashAsUInt32():X8}";
        Assert.True(expected == found, $"{collector}, {onFlash}: {found}");
    }

    private static int TakeStep(Mutator mutator, Rig rig)
    {
        Dice dice = mutator.Dice;
        PersistentHeap heap = mutator.Heap;
        switch (dice.Below(200))
        {
            case < 100:
                mutator.Change();
                break;
            case < 182:
                return heap.Collector.StopsTheWorld && dice.Below(20) != 0 ? 0 : heap.Step(1 + dice.Below(1 << dice.Below(7)));
            case < 190:
                mutator.Commit();
                break;
            case < 192:
                mutator.Abort();
                break;
            case < 194:
                heap.Checkpoint();
                break;
            case 194:
                mutator.Resume(rig.Boot());
                mutator.Heap.CheckpointUnits = 0;
                break;
            case < 197:
                mutator.AskForAllRoom();
                break;
            default:
                Branch(mutator, dice.Below(3), 4 + dice.Below(40));
                break;
        }

        return 0;
    }

    /// <summary>Puts an array of one-word objects in a root or a temp, or drops it at once: runs of marks, and more children than the grey stack holds.</summary>
    private static void Branch(Mutator mutator, int kind, int children)
    {
        PersistentHeap heap = mutator.Heap;
        Ref array = heap.TryAllocate(children, 0);
        heap.SetTemp(0, array);
        Node node = mutator.Model.Top.Slots[ModelHeap.Roots] = array == Ref.Null ? null : new Node(children, 0);
        for (int slot = 0; slot < children && node != null && heap.TryAllocate(1, 0) is var child and not Ref.Null; slot++)
        {
            heap.SetRef(heap.GetTemp(0), slot, kind == 0 ? Ref.Null : child);
            node.Slots[slot] = kind == 0 ? null : new Node(1, 0);
        }

        if (kind == 2)
        {
            heap.SetRoot(0, heap.GetTemp(0));
            mutator.Model.Top.Slots[0] = node;
        }
    }
}
