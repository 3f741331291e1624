using System;
using NanoGc.Persistence;

namespace NanoGc.Scenarios;

/// <summary>One leg of a run that is handed from process to process as an image, always in the middle of a cycle.</summary>
public static class Relay
{
    /// <summary>Opens an image, or formats an empty one; changes it; and returns it in Base64, with a transaction open.</summary>
    public static string Run(byte[] image, CollectorKind collector, int leg)
    {
        var rig = new Rig(new HeapOptions { ArenaBytes = 2048, Collector = collector, SliceUnits = 5 }, onFlash: false);
        Array.Copy(image, rig.Medium, image.Length);
        PersistentHeap heap = rig.Boot();
        Expect.That(heap.ResumedCycle == (leg > 0), "every leg but the first to resume a cycle");

        var dice = new Dice(leg);
        for (int step = 0; step < 200 || heap.Phase == CollectorPhase.Idle; step++)
        {
            Ref node = heap.Allocate(1, 1 + dice.Below(24));
            heap.SetByte(node, 0, step);
            heap.SetRef(node, 0, dice.Below(2) == 0 ? Ref.Null : heap.GetRoot(dice.Below(6)));
            heap.SetRoot(dice.Below(6), node);
            heap.Commit();
        }

        heap.SetRoot(dice.Below(6), Ref.Null);
        heap.Checkpoint();
        return Convert.ToBase64String(rig.Medium);
    }
}
