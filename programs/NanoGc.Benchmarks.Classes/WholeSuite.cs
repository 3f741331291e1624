using System;
using NanoGc.Persistence;

namespace NanoGc.Benchmarks.Classes;

/// <summary>The benchmark on a PC: the untyped workloads, and then those that are written with classes.</summary>
public static class WholeSuite
{
    public static string[] Workloads => ["garbage", "trees", "queue", "table", "array", "list", "read", "write", "program"];

    public static void RunOnInterpreter(int sliceUnits, int allocationsPerSlice, int rounds, string workloads, string heaps) =>
        Run(new DateClock(), null, sliceUnits, allocationsPerSlice, rounds, workloads, heaps, line => Console.WriteLine(line));

    /// <summary>Writes a line for each measurement. A filter lists names between commas; an empty one takes all.</summary>
    public static void Run(IClock clock, IChecksum? checksum, int sliceUnits, int allocationsPerSlice, int rounds, string workloads, string heaps, LineWriter write)
    {
        var bench = new Bench(clock, 4000)
        {
            SliceUnits = sliceUnits,
            AllocationsPerSlice = allocationsPerSlice,
            Rounds = rounds,
            Turnovers = PlatformHeap.IsFixed ? 6 : 200,
            WindowNanoseconds = 1_000_000,
            Checksum = checksum,
        };
        Suite.Run(bench, workloads, heaps, write);
        foreach (string name in Workloads)
        {
            if (!Suite.Takes(workloads, name))
            {
                continue;
            }

            write(bench.OnPlatform(ClassWorkloads.Create(name, Suite.MediumLive), withClasses: true).ToString());
            for (CollectorKind collector = CollectorKind.MarkSweep; collector <= CollectorKind.Generational; collector++)
            {
                if (Suite.Takes(heaps, Bench.NameOf(collector)))
                {
                    write(bench.WithClasses(ClassWorkloads.Create(name, Suite.MediumLive), collector).ToString());
                }
            }
        }
    }
}
