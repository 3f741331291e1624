using System;
using NanoGc.Persistence;
using NanoGc.Rescue;
using NanoGc.Testing;

namespace NanoGc.Damaged;

public static class Burst
{
    private const int Commits = 20;

    /// <summary>Prints the damaged store, and returns the salvage's report and the count that it finds.</summary>
    public static string Run(bool onFlash)
    {
        var options = new HeapOptions { ArenaBytes = 2048 };
        var fram = new SimulatedFram(ByteStore.BytesNeeded(options.ArenaBytes), new PowerSupply());
        var drive = new SimulatedDrive(FileStore.BytesNeeded(options.ArenaBytes), new PowerSupply());
        Store store = onFlash ? new FileStore(drive) : new ByteStore(fram);
        PersistentHeap heap = PersistentHeap.Format(store, options);
        heap.SetRoot(0, heap.Allocate(0, 4));
        for (int count = 0; count < Commits; count++)
        {
            heap.SetInt32(heap.GetRoot(0), 0, count);
            heap.Commit();
        }

        // On the drive this is the end of the newer file, and on the chip a place in each copy.
        int newer = BitConverter.ToInt32(drive.Medium, 12) > BitConverter.ToInt32(drive.Medium, (drive.Medium.Length / 2) + 12) ? 0 : 1;
        if (onFlash)
        {
            drive.Medium[(newer * drive.Medium.Length / 2) + drive.Lengths[newer] - 9] ^= 0xFF;
            StoreDump.Print(drive, Print);
        }
        else
        {
            fram.Medium[700] ^= 0xFF;
            fram.Medium[3500] ^= 0xFF;
            StoreDump.Print(fram, Print);
        }

        var salvage = Salvage.Find(store);
        salvage.Restore();
        heap = PersistentHeap.Open(store, options);
        return salvage.Report + " " + heap.GetInt32(heap.GetRoot(0), 0);
    }

    private static void Print(string line) => Console.WriteLine(line);
}
