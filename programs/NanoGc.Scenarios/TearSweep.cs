using System;
using NanoGc.Checks;
using NanoGc.Persistence;
using NanoGc.Testing;

namespace NanoGc.Scenarios;

/// <summary>
/// Cuts the power at each byte that a short program writes, and then at each byte that its recovery writes. The
/// program commits and checkpoints in every phase of the collector, with transactions open and with none.
/// With <paramref name="compacts"/> it does so through a compaction instead, which moves a large object in parts.
/// </summary>
public sealed class TearSweep(CollectorKind collector, bool onFlash, bool compacts = false)
{
    private const int NoCut = -1;
    private const int Seed = 7;

    private readonly Rig _rig = NewRig(collector, onFlash, compacts);
    private readonly Rig _blank = NewRig(collector, onFlash, compacts);
    private readonly Rig _torn = NewRig(collector, onFlash, compacts);

    // A bit for each phase in which the program has saved, and the recoveries that have been checked.
    private int _phasesSaved;
    private int _recoveries;

    /// <summary>Repeats the one case that a failure's id names.</summary>
    public static string Replay(string id)
    {
        string[] parts = id.Split('/');
        var sweep = new TearSweep((CollectorKind)int.Parse(parts[0]), parts[1] is "flash" or "flash-compacting", parts[1] is "fram-compacting" or "flash-compacting");
        return sweep.Tear(int.Parse(parts[2]), int.Parse(parts[3]), int.MaxValue) ? "recovered" : "the program ends before that byte";
    }

    /// <summary>Tries every <paramref name="stride"/>th byte of the program, and of each recovery; 1 tries them all.</summary>
    public string Run(int stride)
    {
        int cut = 0;
        while (Tear(cut, NoCut, stride))
        {
            cut += stride;
        }

        int phases = compacts ? 0b1001 : collector == CollectorKind.Copying || collector == CollectorKind.Cheney ? 0b011 : 0b111;
        Expect.Equal(phases, _phasesSaved & phases, "the phases that were saved in");
        return (cut / stride) + " cuts, " + _recoveries + " recoveries";
    }

    private static Rig NewRig(CollectorKind collector, bool onFlash, bool compacts) => new(
        new HeapOptions { ArenaBytes = HeapOptions.MinArenaBytes, Collector = collector, Temps = ModelHeap.Temps, SliceUnits = 12, AutomaticCollection = !compacts },
        onFlash);

    /// <summary>Leaves holes before a large object and among small ones, and starts the compaction that joins them.</summary>
    private static void Fragment(Mutator mutator)
    {
        PersistentHeap heap = mutator.Heap;
        heap.Allocate(0, 0);
        heap.SetRoot(0, heap.Allocate(3, 150));
        mutator.Model.Top.Slots[0] = new Node(3, 150);
        for (int change = 0; change < 16; change++)
        {
            mutator.Change();
        }

        while (heap.Phase != CollectorPhase.Compacting)
        {
            Expect.That(heap.Statistics.Cycles < 3, "a compaction to start");
            mutator.AskForAllRoom();
            heap.Step(1);
        }
    }

    /// <summary>Returns false if the program finishes before the cut.</summary>
    private bool Tear(int cut, int recoveryCut, int stride)
    {
        try
        {
            Mutator? mutator = RunUntil(cut);
            if (_rig.Power.IsOn)
            {
                return false;
            }

            _torn.CopyFrom(_rig);
            if (recoveryCut == NoCut)
            {
                Recover(mutator, NoCut);
                recoveryCut = 0;
            }

            while (Recover(mutator, recoveryCut) && stride != int.MaxValue)
            {
                recoveryCut += stride;
            }

            return true;
        }
        catch (Exception error)
        {
            string id = (int)collector + "/" + (onFlash ? "flash" : "fram") + (compacts ? "-compacting/" : "/") + cut + "/" + recoveryCut;
            throw new InvalidOperationException("TearSweep.Replay(\"" + id + "\") fails: " + error.Message, error);
        }
    }

    /// <summary>Returns null if the cut fell while the store was being formatted.</summary>
    private Mutator? RunUntil(int cut)
    {
        Mutator? mutator = null;
        try
        {
            _rig.CopyFrom(_blank);
            mutator = new Mutator(_rig.Boot(cut), Seed) { LargeOneIn = int.MaxValue };
            mutator.Heap.CheckpointUnits = 0;
            if (compacts)
            {
                Fragment(mutator);
            }

            for (int round = 0; compacts ? mutator.Heap.Phase == CollectorPhase.Compacting : mutator.Heap.Statistics.Cycles < 2; round++)
            {
                RunRound(mutator, round);
            }
        }
        catch (PowerCutException)
        {
            // The caller sees that the power is off.
        }

        return mutator;
    }

    private void RunRound(Mutator mutator, int round)
    {
        int cyclesBefore = mutator.Heap.Statistics.Cycles;
        for (int change = 0; change < (compacts ? 1 : round == 0 ? 24 : collector == CollectorKind.Cheney ? 8 : 3); change++)
        {
            mutator.Change();
        }

        // Stop-and-copy can be saved in mid-cycle only by the checkpoints within its pause.
        mutator.Heap.CheckpointUnits = collector == CollectorKind.Cheney && round > 0 ? 12 : 0;
        int cycles = mutator.Heap.Statistics.Cycles;
        long written = _rig.Power.BytesWritten;

        // Where an allocation has just ended a cycle, a step would start the next before the idle heap was saved.
        if (cycles == cyclesBefore || mutator.Heap.Phase != CollectorPhase.Idle)
        {
            mutator.Heap.Step(compacts ? (round < 8 ? 2 : 40) : collector == CollectorKind.BenAri ? 21 : 13);
        }

        _phasesSaved |= _rig.Power.BytesWritten > written && mutator.Heap.Statistics.Cycles > cycles ? 1 << (int)CollectorPhase.Marking : 0;
        _phasesSaved |= 1 << (int)mutator.Heap.Phase;
        if (round % 3 == 1)
        {
            mutator.Heap.Checkpoint();
        }
        else
        {
            mutator.Commit();
        }
    }

    /// <summary>Recovers the torn storage, with a second cut if asked, and checks the heap. Returns whether that cut fell.</summary>
    private bool Recover(Mutator? mutator, int recoveryCut)
    {
        _rig.CopyFrom(_torn);
        try
        {
            // A store whose formatting was cut has no recovery: booting formats it again.
            if (recoveryCut != NoCut)
            {
                _rig.Boot(mutator == null ? long.MaxValue : recoveryCut);
                return false;
            }
        }
        catch (PowerCutException)
        {
            // This is the second cut.
        }

        PersistentHeap heap = _rig.Boot();
        mutator ??= new Mutator(heap, Seed);
        mutator.Resume(heap);
        _recoveries++;
        if (recoveryCut == NoCut)
        {
            HeapAudit.Check(heap);
            heap.Collect();
            Expect.Equal(mutator.Model.CountNeeded(), heap.CountObjects(), "the objects left after collecting");
            heap.Commit();
            Expect.That(mutator.Model.Matches(_rig.Boot()), "the heap to be the same after a further commit and reboot");
        }

        return true;
    }
}
