using System;
using NanoGc.Memory;

namespace NanoGc.Collectors;

/// <summary>
/// Ben-Ari's collector, as Russinoff gives it: two colours and no grey list.
///
/// 1. Colour the roots' targets black. 2. Pass over the black nodes, colouring their sons. 3. If there are more
/// black nodes than before that pass, go back to 2. 4. Append the white nodes to the free list, and whiten the rest.
///
/// Two things differ from the paper. The count of step 3 is kept as nodes are coloured, and leaves out those born
/// black, which would otherwise let a busy allocator prolong the cycle for ever. And passes go up and down the
/// arena in turn, so that a list in address order takes two passes in either direction, not one for each node.
/// </summary>
[Kernel]
internal class BenAriCollector(Arena arena) : SweepingCollector(arena)
{
    // Step 2: the next word to look at, the direction (1 or -1; 0 during step 1), and the sons left of the last node.
    public int Word;
    public int Direction;
    public int Son;
    public int SonsEnd;

    // Step 3: how many nodes have turned black since this pass began.
    public int NewlyBlack;

    public override void StartCycle(bool full)
    {
        Phase = CollectorPhase.Marking;
        WatchesStores = true;
        Arena.Roots.Restart();
    }

    public override int Advance(int units)
    {
        if (Phase != CollectorPhase.Marking)
        {
            return Phase == CollectorPhase.Sweeping ? Sweep(units, whiten: true) : Compact(units);
        }

        int done = 0;
        for (; done < units && Phase == CollectorPhase.Marking; done++)
        {
            if (Direction == 0)
            {
                BlackenRoot();
            }
            else if (Son < SonsEnd)
            {
                Blacken(Arena.Target(Son));
                Son += 2;
            }
            else if (Word >= Arena.Layout.Objects >> 3 && Word < Arena.Layout.Size >> 3)
            {
                ExamineNode();
            }
            else
            {
                CompareCounts();
            }
        }

        return done;
    }

    /// <summary>The mutator's step B. The heap calls it after the store, which is the order that Russinoff proves.</summary>
    public override void RecordStore(int holder, int slot, int target) => Blacken(target);

    /// <summary>An estimate only: a list in no order of address can need a pass for every few nodes.</summary>
    public override int EstimateCycle(int lastUnits, int newWork, int newBytes) =>
        lastUnits + (lastUnits >> 1) + (4 * newWork) + (Arena.Layout.Size >> 5);

    public override void Exchange(StateBlock state)
    {
        base.Exchange(state);
        Word = state.Exchange(Word);
        Direction = state.Exchange(Direction);
        Son = state.Exchange(Son);
        SonsEnd = state.Exchange(SonsEnd);
        NewlyBlack = state.Exchange(NewlyBlack);
        WatchesStores = Phase == CollectorPhase.Marking;
    }

    private void Blacken(int node)
    {
        if (node != 0 && !Arena.IsMarked(node))
        {
            Arena.FlipMark(node);
            NewlyBlack++;
        }
    }

    private void BlackenRoot()
    {
        int slot = Arena.Roots.Slot();
        if (slot == 0)
        {
            StartPass(1);
            return;
        }

        Blacken(Arena.Target(slot));
        Arena.Roots.Advance();
    }

    /// <summary>Takes up the nearest black node that the same byte of the bitmap shows, or moves on to another byte.</summary>
    private void ExamineNode()
    {
        byte[] bytes = Arena.Bytes;
        int word = Word;
        int index = word >> 3;
        int ahead = bytes[index] & (Direction > 0 ? 0xFF << (word & 7) : 0xFF >> (7 - (word & 7)));
        if (ahead == 0)
        {
            int span = BitConverter.ToInt64(bytes, index & ~7) == 0 ? 63 : 7;
            Word = Direction > 0 ? (word | span) + 1 : (word & ~span) - 1;
            return;
        }

        while ((ahead & (1 << (word & 7))) == 0)
        {
            word += Direction;
        }

        Son = Arena.FirstSlot(word << 3);
        SonsEnd = Arena.SlotsEnd(word << 3);
        Word = word + Direction;
    }

    private void CompareCounts()
    {
        if (NewlyBlack > 0)
        {
            StartPass(-Direction);
            return;
        }

        Word = Direction = Son = SonsEnd = 0;
        WatchesStores = false;
        StartSweep();
    }

    private void StartPass(int direction)
    {
        Direction = direction;
        Word = direction > 0 ? Arena.Layout.Objects >> 3 : (Arena.Layout.Size >> 3) - 1;
        NewlyBlack = 0;
    }
}
