using NanoGc.Checks;
using NanoGc.Samples;

namespace NanoGc.Scenarios;

/// <summary>What a heap promises, with or without a store.</summary>
public static class HeapScenarios
{
    public static string Fields(CollectorKind collector)
    {
        Heap heap = NewHeap(collector, 2048);
        heap.SetRoot(0, heap.Allocate(1, 8));
        heap.SetRoot(15, heap.Allocate(130, 130));
        heap.SetRef(heap.GetRoot(15), 129, heap.GetRoot(0));
        for (int root = 0; root < Heap.RootCount; root += 15)
        {
            Ref holder = heap.GetRoot(root);
            heap.SetInt32(holder, 0, int.MinValue + 7);
            heap.SetInt16(holder, 4, -2);
            heap.Write(holder, 6, [1, 0xFE, 0xFF], 1, 2);
            heap.Collect();
            holder = heap.GetRoot(root);
            Expect.Equal(-268435456, heap.GetInt32(holder, 0) >> 3, "a negative number, shifted");
            Expect.Equal(-2, heap.GetInt16(holder, 4), "a negative short");
            Expect.Equal(0xFFFE, heap.GetByte(holder, 6) + (heap.GetByte(holder, 7) << 8), "two bytes");
        }

        Expect.That(heap.GetRef(heap.GetRoot(15), 129) == heap.GetRoot(0), "two references to one object to be equal");
        return Digest(heap);
    }

    public static string Misuse(CollectorKind collector)
    {
        Heap heap = NewHeap(collector, 2048);
        Heap other = NewHeap(collector, 1024);
        Ref stale = heap.Allocate(2, 4);
        heap.SetRoot(0, stale);
        heap.SetRoot(1, heap.Allocate(200, 0));
        Ref small = heap.GetRoot(0);
        Expect.Refusal("stale", () => heap.GetRef(stale, 0));
        Expect.Refusal("stale", () => heap.SetRef(small, 0, stale));
        Expect.Refusal("stale", () => heap.SetRoot(0, other.Allocate(0, 0)));
        Expect.Refusal("null", () => heap.SetByte(Ref.Null, 0, 1));
        Expect.Refusal("no slot 2", () => heap.SetRef(small, 2, small));
        Expect.Refusal("no slot -1", () => heap.GetRef(small, -1));
        Expect.Refusal("no slot 200", () => heap.SetRef(heap.GetRoot(1), 200, small));
        Expect.Refusal("offset 1", () => heap.SetInt32(small, 1, -1));
        Expect.Refusal("offset -1", () => heap.SetByte(small, -1, -1));
        Expect.Refusal("offset 2147483647", () => heap.SetInt16(small, int.MaxValue, -1));
        Expect.Refusal("the buffer has 3", () => heap.Write(small, 0, new byte[3], 1, 3));
        Expect.Refusal("no root 16", () => heap.SetRoot(16, small));
        Expect.Refusal("no temp -1", () => heap.GetTemp(-1));
        Expect.Equal(0, heap.GetInt32(small, 0), "the bytes after refused writes");
        Expect.Refusal("No object can have", () => heap.Allocate(-1, 0));
        Expect.Refusal("No object can have", () => heap.Allocate(int.MaxValue, 4));
        Expect.Refusal("No object can have", () => heap.TryAllocate(0, 65523));
        Expect.Refusal("at least 1", () => heap.Step(0));
        return Digest(heap);
    }

    /// <summary>A list as long as the arena fills it; the heap says so, keeps the list and recovers once it is dropped.</summary>
    public static string FullArena(CollectorKind collector, int arenaBytes)
    {
        Heap heap = NewHeap(collector, arenaBytes);
        int count = 0;
        for (Ref node; (node = heap.TryAllocate(2, 2)) != Ref.Null; count++)
        {
            heap.SetRef(node, 0, heap.GetRoot(0));
            heap.SetInt16(node, 0, count);
            heap.SetRoot(0, node);
        }

        Expect.Equal(heap.CapacityBytes / 8, count, "the objects in a full arena");
        Expect.Refusal("arena is full", () => heap.Allocate(0, 0));
        ExpectBoundedCycle(heap, collector);
        for (Ref node = heap.GetRoot(0); node != Ref.Null; node = heap.GetRef(node, 0))
        {
            Expect.Equal(--count, heap.GetInt16(node, 0) & 0xFFFF, "a node's number");
        }

        Expect.Equal(0, count, "the nodes that were lost");
        heap.SetRoot(0, Ref.Null);
        heap.Allocate(0, heap.CapacityBytes < 16384 ? heap.CapacityBytes - 8 : 16384);
        return Digest(heap);
    }

    /// <summary>An array with far more children than the grey stack holds, each with a child of its own.</summary>
    public static string WideArray(CollectorKind collector, int slots)
    {
        Heap heap = NewHeap(collector, 1024 + (slots * 64));
        heap.SetRoot(0, heap.Allocate(slots, 0));
        for (int slot = 0; slot < slots; slot++)
        {
            heap.SetTemp(0, heap.Allocate(0, 2));
            heap.SetInt16(heap.GetTemp(0), 0, slot);
            Ref child = heap.Allocate(1, 0);
            heap.SetRef(child, 0, heap.GetTemp(0));
            heap.SetRef(heap.GetRoot(0), slot * 7 % slots, child);
        }

        ExpectBoundedCycle(heap, collector);
        Expect.Equal(1 + (2 * slots), heap.CountObjects(), "the objects");
        for (int slot = 0; slot < slots; slot++)
        {
            Expect.Equal(slot, heap.GetInt16(heap.GetRef(heap.GetRef(heap.GetRoot(0), slot * 7 % slots), 0), 0), "a grandchild's number");
        }

        return Digest(heap);
    }

    /// <summary>The program rewrites slots and bytes of one large object between all slices, and the cycles still end.</summary>
    public static string BusyWriter(CollectorKind collector)
    {
        const int Slots = 128;
        Heap heap = NewHeap(collector, 6144);
        heap.SetRoot(0, heap.Allocate(Slots, 4 * Slots));
        for (int slot = 0; slot < Slots; slot++)
        {
            Ref child = heap.Allocate(1, 4);
            heap.SetInt32(child, 0, slot);
            heap.SetRef(heap.GetRoot(0), slot, child);
            heap.SetInt32(heap.GetRoot(0), 4 * slot, slot);
        }

        var dice = new Dice(3);
        int last = heap.Statistics.Cycles + 3;
        for (int slices = 0; heap.Statistics.Cycles < last; slices++)
        {
            Expect.That(slices < 40 * Slots * 3, "the cycles to end");
            heap.Step(1);
            Ref table = heap.GetRoot(0);
            int low = dice.Below(4);
            int high = dice.Below(Slots);
            Ref moved = heap.GetRef(table, high);
            heap.SetRef(table, high, heap.GetRef(table, low));
            heap.SetRef(table, low, moved);
            heap.SetInt32(table, 4 * high, heap.GetInt32(heap.GetRef(table, high), 0));
            heap.SetInt32(table, 4 * low, heap.GetInt32(moved, 0));
        }

        for (int slot = 0; slot < Slots; slot++)
        {
            Expect.Equal(heap.GetInt32(heap.GetRef(heap.GetRoot(0), slot), 0), heap.GetInt32(heap.GetRoot(0), 4 * slot), "the number written beside a slot");
        }

        return Digest(heap);
    }

    public static string Trees(CollectorKind collector)
    {
        Heap heap = NewHeap(collector, 8192);
        string output = "";
        new BinaryTrees(heap).Run(6, line => output += line + "\n");
        Expect.That(
            output == "stretch tree of depth 7\t check: 255\n64\t trees of depth 4\t check: 1984\n16\t trees of depth 6\t check: 2032\nlong lived tree of depth 6\t check: 127\n",
            "the benchmark's usual output, not " + output);
        Expect.That(heap.Statistics.Cycles > 2, "several cycles");
        Expect.That(heap.Statistics.Overruns > 0 == (collector == CollectorKind.Cheney), "overruns from stop-and-copy alone");
        return Digest(heap);
    }

    internal static string Digest(Heap heap)
    {
        HeapAudit.Check(heap);
        return heap.Statistics.Cycles + " cycles, " + heap.Statistics.Units + " units, " + heap.CountObjects() + " objects, " + heap.FreeBytes + " free";
    }

    private static Heap NewHeap(CollectorKind collector, int arenaBytes) => new(new HeapOptions { ArenaBytes = arenaBytes, Collector = collector, SliceUnits = 48 });

    /// <summary>Runs two cycles in slices of 5 units. Each object must take a unit, so no slice can hide unbounded work.</summary>
    private static void ExpectBoundedCycle(Heap heap, CollectorKind collector)
    {
        int slices = 0;
        for (int last = heap.Statistics.Cycles + 2; heap.Statistics.Cycles < last; slices++)
        {
            Expect.That(heap.Step(5) <= 5 || collector == CollectorKind.Cheney, "a slice to keep to its units");
        }

        Expect.That(slices >= heap.CountObjects() / 5 || collector == CollectorKind.Cheney, "a unit for each object");
    }
}
