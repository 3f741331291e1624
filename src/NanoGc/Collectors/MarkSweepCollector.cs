using NanoGc.Memory;

namespace NanoGc.Collectors;

/// <summary>
/// Coupet-Grimal and Nouvet's incremental tri-colour collector.
///
/// While marking, a node is white without its mark bit; grey with it, while it waits on the grey stack or is
/// being scanned; and black after that. The root is grey until its slots are scanned. The invariant is that no
/// edge leads from a black node to a white one, so that with no grey left every accessible node is black.
///
/// The paper's unbounded steps are split: gc_call only greys the root, because the sweep has done the whitening;
/// mark_node takes one slot a unit; and the grey stack and the sweep cursor replace the searches for a node.
/// </summary>
[Kernel]
internal class MarkSweepCollector(Arena arena) : SweepingCollector(arena)
{
    public readonly GreyStack Grey = new(arena);

    /// <summary>The next slot of the node being scanned, and the end of its slots. Equal between nodes.</summary>
    public int ScanSlot;
    public int ScanEnd;

    // What a step costs more when it is a call: for a slot of the root, and to or from the overflow set.
    private const int CallUnits = 1;

    /// <summary>The paper's gc_call, where it starts marking again.</summary>
    public override void StartCycle(bool full)
    {
        Phase = CollectorPhase.Marking;
        WatchesStores = true;
        Arena.Roots.Restart();
    }

    /// <summary>The paper's add_edge: a holder that may be scanned already must not be the only way to a white node.</summary>
    public override void RecordStore(int holder, int slot, int target)
    {
        if ((Arena.Bytes[target >> 6] & (1 << ((target >> 3) & 7))) == 0 && (holder == 0 || Arena.IsMarked(holder)))
        {
            Shade(target);
        }
    }

    public override int EstimateCycle(int lastUnits, int newWork, int newBytes)
    {
        // No word costs more than four slots, or a node with three; the sweep of its block; and a share of the lists.
        int used = CapacityBytes - Free.FreeBytes;
        int most = used - (used >> 3);
        return lastUnits + newWork < most ? lastUnits + newWork : most;
    }

    public override void Exchange(StateBlock state)
    {
        base.Exchange(state);
        Grey.Exchange(state);
        ScanSlot = state.Exchange(ScanSlot);
        ScanEnd = state.Exchange(ScanEnd);
        WatchesStores = Phase == CollectorPhase.Marking;
    }

    /// <summary>
    /// The paper's mark_node: a unit takes up a grey node, or shades the target of one slot. Shade and the grey
    /// stack are written out here, because calling them would double the time on the interpreter. For the same
    /// reason the newest grey node waits in a local, so that a list never touches the stack.
    /// Returning before the phase is over is the paper's gc_stop, or its gc_end.
    /// </summary>
    public override int Advance(int units)
    {
        if (Phase != CollectorPhase.Marking)
        {
            return Phase == CollectorPhase.Sweeping ? Sweep(units, whiten: true) : Compact(units);
        }

        byte[] bytes = Arena.Bytes;
        ChangeSet? changes = Arena.Changes;
        int slot = ScanSlot;
        int end = ScanEnd;
        int top = Grey.Top;
        int left = units;
        int newest = 0;
        int touched = -1;
        int word;
        do
        {
            if (slot < end)
            {
                word = bytes[slot] | (bytes[slot + 1] << 8);
                slot += 2;
            }
            else if (newest != 0 || top > Grey.Bottom)
            {
                slot = newest != 0 ? newest << 3 : (bytes[top -= 2] << 3) | (bytes[top + 1] << 11);
                newest = 0;
                int refs = bytes[slot];
                if (refs < Header.SmallLimit)
                {
                    slot += Header.SmallBytes;
                    end = slot + refs + refs;
                }
                else
                {
                    end = Arena.SlotsEnd(slot);
                    slot += Header.LargeBytes;
                }

                continue;
            }
            else if (Grey.Overflow.End != 0)
            {
                int node = Grey.Overflow.Take();
                slot = node != 0 ? Arena.FirstSlot(node) : 0;
                end = node != 0 ? Arena.SlotsEnd(node) : 0;
                left -= CallUnits;
                continue;
            }
            else if ((word = Arena.Roots.Take()) >= 0)
            {
                left -= CallUnits;
            }
            else
            {
                WatchesStores = false;
                StartSweep();
                slot = end = 0;
                left--;
                break;
            }

            // Only a white node is shaded.
            if (word == 0 || (bytes[word >> 3] & (1 << (word & 7))) != 0)
            {
                continue;
            }

            bytes[word >> 3] |= (byte)(1 << (word & 7));
            if (changes != null && touched != word >> 6)
            {
                touched = word >> 6;
                changes.Touch(word >> 3);
            }

            if (newest != 0 && bytes[newest << 3] != 0)
            {
                if (top == Grey.End)
                {
                    Grey.Overflow.Add(newest << 3);
                    left -= CallUnits;
                }
                else
                {
                    bytes[top] = (byte)newest;
                    bytes[top + 1] = (byte)(newest >> 8);
                    changes?.Touch(top);
                    top += 2;
                }
            }

            newest = word;
        }
        while (--left > 0);

        ScanSlot = slot;
        ScanEnd = end;
        Grey.Top = top;
        if (newest != 0 && bytes[newest << 3] != 0)
        {
            Grey.Push(newest << 3);
        }

        return left > 0 ? units - left : units;
    }

    /// <summary>Greys a white node. One with no slots has nothing to scan, and is black at once.</summary>
    private void Shade(int node)
    {
        Arena.FlipMark(node);
        if (Arena.Bytes[node] != 0)
        {
            Grey.Push(node);
        }
    }
}
