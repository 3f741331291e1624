using System;
using NanoGc.Memory;

namespace NanoGc.Collectors;

/// <summary>
/// Nettles's stop-and-copy collector: forwardRoots, then scanUnscanned. It has no barrier, so the program waits
/// for the whole cycle. It still returns between objects, so that a long pause can be checkpointed.
/// </summary>
[Kernel]
internal class CheneyCollector(Arena arena) : SemispaceCollector(arena)
{
    public override bool StopsTheWorld => true;

    /// <summary>An object is copied whole, so this may pass <paramref name="units"/> by one object's words.</summary>
    public override int Advance(int units)
    {
        int done = 0;
        while (done < units && Phase != CollectorPhase.Idle)
        {
            int root = Arena.Roots.Slot();
            if (root != 0)
            {
                done += ForwardRoot(root);
            }
            else if (ScanSlot < ScanEnd || Scan < Low)
            {
                done += ScanCopies(units - done);
            }
            else
            {
                FinishCycle();
                done++;
            }
        }

        return done;
    }

    public override int EstimateCycle(int lastUnits, int newWork, int newBytes) => lastUnits + newWork + (newBytes >> 3);

    /// <summary>Points a root at its target's copy, which is made now if there is none. Returns the units that took.</summary>
    private int ForwardRoot(int slot)
    {
        int target = Arena.Target(slot);
        int size = 0;
        if (IsInFromSpace(target))
        {
            if (Arena.Bytes[target] != Header.Forwarded)
            {
                size = Arena.SizeOf(target);
                Array.Copy(Arena.Bytes, target, Arena.Bytes, Low, size);
                Arena.Changes?.TouchRange(Low, Low + size);
                LeaveForwardingAddress(target, size);
            }

            Arena.Roots.Store(slot, Arena.Resolve(target));
        }

        Arena.Roots.Advance();
        return 1 + (size >> 3);
    }
}
