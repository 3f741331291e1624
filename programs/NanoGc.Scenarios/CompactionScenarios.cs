using NanoGc.Persistence;

namespace NanoGc.Scenarios;

/// <summary>What a device meets after it has run for a long time.</summary>
public static class CompactionScenarios
{
    private const int Ring = 0;
    private const int Settings = 1;

    /// <summary>Small settings come to lie all over the arena, among a ring of readings. Then one object takes all the room that is left.</summary>
    public static string Certificate(CollectorKind collector, int arenaBytes, int readings)
    {
        var rig = new Rig(new HeapOptions { ArenaBytes = arenaBytes, Collector = collector }, onFlash: false);
        PersistentHeap heap = Age(rig.Boot(), arenaBytes, readings);
        heap.Collect();
        int free = heap.FreeBytes;
        heap.SetRoot(2, heap.Allocate(0, free - 6));
        heap.Commit();

        heap = rig.Boot();
        Expect.Equal(free - 6, heap.ByteCount(heap.GetRoot(2)), "the certificate's bytes");
        Ref settings = heap.GetRoot(Settings);
        for (int index = 0; index < heap.RefCount(settings); index++)
        {
            Expect.Equal(index, heap.GetInt32(heap.GetRef(settings, index), 0), "a setting");
        }

        return HeapScenarios.Digest(heap);
    }

    /// <summary>Commits the readings, and now and then a new setting: 50 and 40 are kept in 16 KiB.</summary>
    public static PersistentHeap Age(PersistentHeap heap, int arenaBytes, int readings)
    {
        int ring = arenaBytes * 50 / 16384;
        int settings = arenaBytes * 40 / 16384;
        heap.SetRoot(Ring, heap.Allocate(ring, 0));
        heap.SetRoot(Settings, heap.Allocate(settings, 0));
        for (int count = 0; count < readings; count++)
        {
            Keep(heap, Ring, count % ring, 36);
            if (count % (readings / settings) == 0)
            {
                Keep(heap, Settings, count / (readings / settings) % settings, 20);
            }

            heap.Commit();
        }

        return heap;
    }

    private static void Keep(Heap heap, int root, int slot, int bytes)
    {
        Ref fresh = heap.Allocate(0, bytes);
        heap.SetInt32(fresh, 0, slot);
        heap.SetRef(heap.GetRoot(root), slot, fresh);
    }
}
