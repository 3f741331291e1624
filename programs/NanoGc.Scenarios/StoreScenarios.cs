using NanoGc.Persistence;
using NanoGc.Testing;

namespace NanoGc.Scenarios;

/// <summary>What a store promises over a device's life: new settings, dropped writes and flipped bits.</summary>
public static class StoreScenarios
{
    private const int Nodes = 12;

    /// <summary>Grows an image into the collector and shrinks it out again, with a cut at every so many bytes of each move.</summary>
    public static string Upgrade(CollectorKind collector, bool onFlash, int stride)
    {
        var large = new HeapOptions { ArenaBytes = 1280, Collector = collector };
        var small = new HeapOptions { ArenaBytes = HeapOptions.MinArenaBytes };
        var rig = new Rig(large, onFlash);
        var before = new Rig(large, onFlash);
        Fill(PersistentHeap.OpenOrUpgrade(rig.NewStore(), small));
        int cuts = 0;
        for (int move = 0; move < 2; move++)
        {
            before.CopyFrom(rig);
            for (int bytes = 0; !TryUpgrade(rig, move == 0 ? large : small, bytes); bytes += stride, cuts++)
            {
                Check(OpenAsStored(rig), 0);
                rig.CopyFrom(before);
            }

            Check(OpenAsStored(rig), 0);
            Expect.Equal((move == 0 ? large : small).ArenaBytes, rig.NewStore().ReadOptions().ArenaBytes, "the new arena");
        }

        return cuts + " cuts";
    }

    /// <summary>A dropped commit throws and can be repeated; then one bit in every so many bytes is flipped, and repaired.</summary>
    public static string Faults(CollectorKind collector, bool onFlash, int stride)
    {
        var rig = new Rig(new HeapOptions { ArenaBytes = HeapOptions.MinArenaBytes, Collector = collector }, onFlash);
        PersistentHeap heap = rig.Boot();
        Fill(heap);
        heap.SetInt32(heap.GetRoot(0), 4, 1);
        rig.Faults.DropWrites(0);
        Expect.Refusal("did not keep", heap.Commit);
        rig.Faults.Clear();
        heap.Commit();

        var sound = new Rig(rig.Options, onFlash);
        sound.CopyFrom(rig);
        int start = onFlash ? rig.Medium.Length / 2 : 0;
        int flips = 0;
        for (int offset = 0; offset < (onFlash ? sound.FileLengths[1] : 2 * HeapOptions.MinArenaBytes); offset += stride, flips++)
        {
            // Two bytes of each copy on a chip are not in use.
            rig.CopyFrom(sound);
            heap = rig.Boot();
            rig.Medium[start + (onFlash || offset % 1056 / 2 != 15 ? offset : offset + 2)] ^= (byte)(1 << (flips & 7));
            while ((flips & 1) == 1 && heap.Scrub())
            {
            }

            int repairs = heap.Statistics.Repairs;
            Check(heap = rig.Boot(), 1);
            Expect.Equal(1, repairs + heap.Statistics.Repairs, "the repairs");
            Expect.Equal(0, rig.Boot().Statistics.Repairs, "the repairs left to do");
        }

        return flips + " flips";
    }

    private static bool TryUpgrade(Rig rig, HeapOptions options, int bytesUntilCut)
    {
        try
        {
            rig.Power.CutAfter(bytesUntilCut);
            PersistentHeap.OpenOrUpgrade(rig.NewStore(), options);
            return true;
        }
        catch (PowerCutException)
        {
            return false;
        }
    }

    private static PersistentHeap OpenAsStored(Rig rig)
    {
        rig.Power.Restore();
        Store store = rig.NewStore();
        return PersistentHeap.Open(store, store.ReadOptions());
    }

    private static void Fill(PersistentHeap heap)
    {
        for (int index = 0; index < Nodes; index++)
        {
            Ref node = heap.Allocate(1, 8);
            heap.SetInt32(node, 0, ~index);
            heap.SetRef(node, 0, heap.GetRoot(0));
            heap.SetRoot(0, node);
        }

        heap.Commit();
    }

    private static void Check(Heap heap, int mark)
    {
        Ref node = heap.GetRoot(0);
        Expect.Equal(mark, heap.GetInt32(node, 4), "the last commit's mark");
        for (int index = Nodes - 1; index >= 0; index--, node = heap.GetRef(node, 0))
        {
            Expect.Equal(~index, heap.GetInt32(node, 0), "a node's number");
        }

        Expect.That(node == Ref.Null, "the list to end");
    }
}
