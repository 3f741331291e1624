using System.Numerics;
using NanoGc.Collectors;
using NanoGc.Memory;

namespace NanoGc.Verification.Machines;

/// <summary>
/// Copies an arena without the bytes that nothing will read again: those of free space, the stale end of the grey
/// stack, the saved copy of the collector's fields, and the contents of garbage that no scan can come to.
/// </summary>
internal static class ArenaMask
{
    private const int ForwardingBytes = 2;

    /// <summary>Returns the words at which the objects start whose contents were kept.</summary>
    public static ulong Copy(Heap heap, Span<byte> masked)
    {
        Arena arena = heap.Arena;
        ArenaLayout layout = arena.Layout;
        Collector collector = heap.Collector;
        GreyStack? stack = (collector as MarkSweepCollector)?.Grey ?? (collector as CopyingCollector)?.Wanted;
        masked[..layout.Size].Clear();
        Keep(arena, masked, 0, layout.State);
        Keep(arena, masked, layout.Roots, (stack?.Top ?? layout.GreyStack) - layout.Roots);

        ulong scannable = 0;
        if (collector is SemispaceCollector spaces)
        {
            KeepHeaders(arena, masked, spaces.ToSpace, spaces.Low);
            KeepHeaders(arena, masked, spaces.High, spaces.ToSpace + spaces.SpaceBytes);
            if (collector.Phase != CollectorPhase.Idle)
            {
                KeepHeaders(arena, masked, spaces.FromSpace, spaces.FromLow);
                KeepHeaders(arena, masked, spaces.FromHigh, spaces.FromSpace + spaces.SpaceBytes);
                scannable = Words.In(arena.Bytes) | KeepHeaders(arena, masked, spaces.Scan, spaces.Low) | Targets(arena, masked, spaces.ScanSlot, spaces.ScanEnd);
            }

            if (collector is CopyingCollector { Copying: not 0 } copying)
            {
                Keep(arena, masked, spaces.Low, copying.CopiedBytes);
                scannable |= Words.At(copying.Copying);
            }
        }
        else if (collector.Phase == CollectorPhase.Compacting)
        {
            int gap = collector.Compactor!.GapBytes == 0 ? layout.Size : Math.Max(arena.Relocation.Destination, arena.Relocation.SplitEnd);
            KeepHeaders(arena, masked, layout.Objects, gap);
            KeepHeaders(arena, masked, gap + collector.Compactor.GapBytes, layout.Size);
        }
        else
        {
            KeepHeaders(arena, masked, layout.Objects, layout.Size);
            scannable = collector is MarkSweepCollector marker
                ? Words.In(arena.Bytes.AsSpan(layout.OverflowBitmap)) | Targets(arena, masked, stack!.Bottom, stack.Top) | Targets(arena, masked, marker.ScanSlot, marker.ScanEnd)
                : collector.Phase == CollectorPhase.Marking ? Words.In(arena.Bytes) : 0;
        }

        for (int temp = arena.Roots.Temps; temp < arena.Roots.TempsEnd; temp += 2)
        {
            scannable |= Words.At(Target(arena, temp));
        }

        return KeepContents(arena, masked, scannable | Words.In(arena.Roots.Held) | Targets(arena, masked, layout.Roots, arena.Roots.StoredEnd));
    }

    private static void Keep(Arena arena, Span<byte> masked, int address, int count) => arena.Bytes.AsSpan(address, count).CopyTo(masked[address..]);

    private static int Target(Arena arena, int slot) => arena.Relocation.Source != 0 ? arena.Follow(slot) : arena.Target(slot);

    /// <summary>Keeps some slots, and returns what they name.</summary>
    private static ulong Targets(Arena arena, Span<byte> masked, int slot, int end)
    {
        ulong targets = 0;
        for (; slot < end; slot += 2)
        {
            int at = arena.Relocation.Find(slot);
            Keep(arena, masked, at, 2);
            targets |= Words.At(Target(arena, at));
        }

        return targets;
    }

    private static ulong KeepHeaders(Arena arena, Span<byte> masked, int block, int end)
    {
        ulong starts = 0;

        // A damaged block may have no size; the audit comes later.
        for (; block < end; block += Math.Max(8, arena.SizeOf(block)))
        {
            starts |= Words.At(block);
            byte tag = masked[block] = arena.Bytes[block];
            (int offset, int count) = tag switch
            {
                Header.Free => (2, 6),
                Header.Forwarded => (2, ForwardingBytes),
                Header.Large => (2, 4),
                _ => (1, 1),
            };
            Keep(arena, masked, block + offset, count);
        }

        return starts;
    }

    private static ulong KeepContents(Arena arena, Span<byte> masked, ulong reached)
    {
        ulong done = Words.At(0);
        ulong objects = 0;
        for (ulong left; (left = reached & ~done) != 0;)
        {
            int node = BitOperations.TrailingZeroCount(left) << 3;
            done |= Words.At(node);
            if (arena.Bytes[node] == Header.Forwarded)
            {
                reached |= Words.At(arena.Target(node + 2));
                continue;
            }

            objects |= Words.At(node);
            reached |= Targets(arena, masked, arena.FirstSlot(node), arena.SlotsEnd(node));
            for (int address = arena.SlotsEnd(node), end = address + arena.ByteCount(node); address < end; address++)
            {
                Keep(arena, masked, arena.Relocation.Find(address), 1);
            }
        }

        return objects;
    }
}
