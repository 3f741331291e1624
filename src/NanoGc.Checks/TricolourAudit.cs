using NanoGc.Collectors;

namespace NanoGc.Checks;

/// <summary>
/// The five invariants of Coupet-Grimal and Nouvet's Lemma 5, for mark-sweep and for the generational collector.
/// A node is scanned a slot at a time here, so the scanned slots of a grey node count as those of a black one.
/// </summary>
internal sealed class TricolourAudit(Heap heap, MarkSweepCollector collector) : SweepingAudit(heap, collector)
{
    private readonly MarkSweepCollector _collector = collector;

    protected override string DanglingProperty => Property.AccNotFree;

    protected override void CheckInvariants()
    {
        base.CheckInvariants();
        if (_collector.Phase == CollectorPhase.Compacting)
        {
            // The compaction has borrowed the grey stack and its overflow.
            return;
        }

        int waiting = NoteWaiting(_collector.Grey);
        var generational = _collector as GenerationalCollector;
        if (generational != null && generational.WhitenCursor != 0)
        {
            // A full cycle is clearing the old marks: until it has, they mean nothing.
            return;
        }

        // Outside marking, the generational collector's overflow set is its remembered set, and not grey.
        bool isMarking = _collector.Phase == CollectorPhase.Marking;
        bool remembers = generational != null && !isMarking;
        bool hasGrey = (remembers ? _collector.Grey.Top != _collector.Grey.Bottom : waiting > 0)
            || _collector.ScanSlot < _collector.ScanEnd || !Arena.Roots.IsScanned;
        if (!IsRootCursorSound())
        {
            throw new HeapAuditException(Property.RtGreyOrBlack, "the root is neither scanned nor waiting to be, for its cursor is at " + Arena.Roots.Cursor);
        }

        if (hasGrey && !isMarking)
        {
            throw new HeapAuditException(Property.SweepNoGrey, "marking is over, and a node is grey");
        }

        if (!hasGrey)
        {
            CheckAccessibleAreBlack(Property.NoGreyAccBlack);
        }

        CheckScannedRoots(Property.NoEdgeBlackWhite);
        for (int index = 0; index < ObjectCount; index++)
        {
            int node = Objects[index] << 3;
            if (!IsWhite(node) && (remembers || !IsNoted(node)))
            {
                CheckBlack(Property.NoEdgeBlackWhite, node, _collector.ScanSlot, _collector.ScanEnd);
            }

            if (remembers && Arena.IsMarked(node) && !IsNoted(node))
            {
                CheckNamesNothingYoung(node);
            }
        }
    }

    private void CheckNamesNothingYoung(int holder)
    {
        for (int slot = Arena.FirstSlot(holder), end = Arena.SlotsEnd(holder); slot < end; slot += 2)
        {
            int target = Arena.Target(slot);
            if (target != 0 && !Arena.IsMarked(target))
            {
                throw BadEdge(Property.OldToYoungRemembered, holder, target, "which is young, and is itself old and not remembered");
            }
        }
    }
}
