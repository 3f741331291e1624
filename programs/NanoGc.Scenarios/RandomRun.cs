using NanoGc.Checks;
using NanoGc.Testing;

namespace NanoGc.Scenarios;

/// <summary>
/// A seeded run of random changes, slices, commits, aborts and cuts. After every step the heap must match the
/// model and pass the audit, which for mark-sweep is the five invariants of the paper's Lemma 5.
/// </summary>
public static class RandomRun
{
    public static string Run(CollectorKind collector, bool onFlash, int arenaBytes, int seed, int steps)
    {
        var dice = new Dice(~seed);
        var options = new HeapOptions
        {
            ArenaBytes = arenaBytes,
            Collector = collector,
            Temps = ModelHeap.Temps,
            SliceUnits = 1 + dice.Below(40),
            OnOverrun = dice.Below(3) == 0 ? OverrunPolicy.Fail : OverrunPolicy.FinishCycle,
        };
        var rig = new Rig(options, onFlash);
        var mutator = new Mutator(rig.Boot(), seed) { LargeOneIn = 6 << dice.Below(3) };

        // Rare commits make transactions that outgrow the undo log.
        int calmSteps = 4 << dice.Below(5);
        int cuts = 0;
        for (int step = 0; step < steps; step++)
        {
            try
            {
                TakeStep(mutator, rig, dice, calmSteps);
            }
            catch (PowerCutException)
            {
                cuts += Reboot(mutator, rig, dice);
            }

            HeapAudit.Check(mutator.Heap);
            Expect.That(mutator.Model.Matches(mutator.Heap), "the heap to match the model");
        }

        return cuts + " cuts, " + mutator.Heap.Statistics.Cycles + " cycles, " + mutator.Heap.FreeBytes + " free, " + rig.Power.BytesWritten + " written";
    }

    private static void TakeStep(Mutator mutator, Rig rig, Dice dice, int calmSteps)
    {
        int choice = dice.Below(calmSteps) != 0 ? dice.Below(5) : 5 + dice.Below(16);
        int units = 1 + dice.Below(12);
        switch (choice)
        {
            case < 4:
                mutator.Change();
                break;
            case 4:
                Expect.That(mutator.Heap.Step(units) <= units || rig.Options.Collector == CollectorKind.Cheney, "a slice to keep to its units");
                break;
            case < 11:
                mutator.Commit();
                break;
            case < 13:
                mutator.Abort();
                break;
            case < 15:
                mutator.Heap.Checkpoint();
                break;
            case < 17:
                rig.Power.CutAfter(dice.Below(400));
                break;
            case 17:
                mutator.Heap.Collect();
                Expect.That(mutator.Heap.CountObjects() >= mutator.Model.CountNeeded(), "what an abort brings back to be kept");
                break;
            case < 20:
                mutator.AskForAllRoom();
                break;
            default:
                ExpectGarbageToGo(mutator, rig.Options.Collector, units);
                break;
        }
    }

    private static void ExpectGarbageToGo(Mutator mutator, CollectorKind collector, int units)
    {
        mutator.Commit();

        // A minor cycle does not count, and one may follow the cycle under way.
        int last = mutator.Heap.Statistics.Cycles + (collector == CollectorKind.Generational ? 3 : 2);
        while (mutator.Heap.Statistics.Cycles < last)
        {
            mutator.Heap.Step(8 * units);
        }

        Expect.Equal(mutator.Model.CountNeeded(), mutator.Heap.CountObjects(), "the objects left after two cycles");
    }

    /// <summary>Boots until a recovery gets through, and returns the cuts that this took.</summary>
    private static int Reboot(Mutator mutator, Rig rig, Dice dice)
    {
        for (int cuts = 1; ; cuts++)
        {
            try
            {
                mutator.Resume(rig.Boot(dice.Below(2) == 0 ? dice.Below(200) : long.MaxValue));
                mutator.Heap.CheckpointUnits = dice.Below(100);
                return cuts;
            }
            catch (PowerCutException)
            {
                Expect.That(cuts < 100, "a recovery to get through");
            }
        }
    }
}
