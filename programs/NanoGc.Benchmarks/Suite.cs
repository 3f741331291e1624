using System;
using NanoGc.Persistence;
using NanoGc.Samples;

namespace NanoGc.Benchmarks;

/// <summary>The benchmark's entry points. Each prints one line of name=value pairs for each measurement.</summary>
public static class Suite
{
    /// <summary>The slice that the figures are for, unless another is asked for.</summary>
    public const int DefaultSliceUnits = 22;

    /// <summary>The live objects of the main table, and of the runs that show how pauses grow.</summary>
    public const int MediumLive = 4095;
    public const int SmallLive = 1535;
    public const int LargeLive = 16383;

    /// <summary>On a board: every workload and heap, with few enough live objects that the platform's heap can hold them twice.</summary>
    /// <param name="clock">The board's finest timer.</param>
    /// <param name="live">The live objects. The run needs about 150 bytes of managed heap for each.</param>
    /// <param name="checksum">The firmware's CRC.</param>
    public static void RunOnBoard(IClock clock, int live, IChecksum? checksum)
    {
        var bench = new Bench(clock, 200) { SliceUnits = DefaultSliceUnits, Rounds = 1, Turnovers = 4, WindowNanoseconds = 100_000_000, Checksum = checksum };
        RunTable(bench, live, "", "", line => Console.WriteLine(line));
    }

    /// <summary>On nanoCLR on a PC, whose finest clock is the date.</summary>
    public static void RunOnInterpreter(int sliceUnits, int rounds, string workloads, string heaps) =>
        Run(new DateClock(), null, sliceUnits, rounds, workloads, heaps, line => Console.WriteLine(line));

    /// <summary>On a PC: the table, and what the targets need beside it. A filter lists names between commas; an empty one takes all.</summary>
    public static void Run(IClock clock, IChecksum? checksum, int sliceUnits, int rounds, string workloads, string heaps, LineWriter write)
    {
        var bench = new Bench(clock, 4000)
        {
            SliceUnits = sliceUnits,
            Rounds = rounds,
            Turnovers = PlatformHeap.IsFixed ? 6 : 200,
            WindowNanoseconds = 1_000_000,
            Checksum = checksum,
        };
        RunTable(bench, MediumLive, workloads, heaps, write);
        if (Takes(workloads, "garbage") && Takes(heaps, "mark-sweep"))
        {
            write(bench.OnArena(new GarbageWorkload(SmallLive), CollectorKind.MarkSweep).ToString());
            write(bench.OnArena(new GarbageWorkload(LargeLive), CollectorKind.MarkSweep).ToString());
            write(bench.OnPlatform(new GarbageWorkload(LargeLive)).ToString());
            write(CountPlatformBytes(1_000_000));
        }
    }

    /// <summary>Measures what so many steps of the table, with their commits, take from the platform's heap.</summary>
    public static string CountPlatformBytes(int steps) => "heap=mark-sweep+fram workload=steady live=100 platformBytes="
        + new Bench(new DateClock(), 0) { SliceUnits = DefaultSliceUnits }.PlatformBytesAllocated(steps, CollectorKind.MarkSweep);

    private static void RunTable(Bench bench, int live, string workloads, string heaps, LineWriter write)
    {
        // Each workload is made anew, so that no heap outlives its measurement.
        for (int index = 0; index < Workload.All(live).Length; index++)
        {
            if (!Takes(workloads, Workload.All(live)[index].Name))
            {
                continue;
            }

            write(bench.OnPlatform(Workload.All(live)[index]).ToString());
            for (CollectorKind collector = CollectorKind.MarkSweep; collector <= CollectorKind.Generational; collector++)
            {
                if (Takes(heaps, Bench.NameOf(collector)))
                {
                    write(Measure(bench, Workload.All(live)[index], collector, onFram: false));
                    write(Measure(bench, Workload.All(live)[index], collector, onFram: true));
                }
            }
        }
    }

    private static string Measure(Bench bench, Workload workload, CollectorKind collector, bool onFram)
    {
        try
        {
            return (onFram ? bench.OnFram(workload, collector) : bench.OnArena(workload, collector)).ToString();
        }
        catch (OutOfMemoryException)
        {
            // A small board cannot hold a copying arena beside its simulated FRAM.
            return "heap=" + Bench.NameOf(collector) + (onFram ? "+fram" : "") + " workload=" + workload.Name + " live=" + workload.Live + " outOfMemory=1";
        }
    }

    private static bool Takes(string filter, string name) => filter.Length == 0 || ("," + filter + ",").IndexOf("," + name + ",") >= 0;

    private sealed class DateClock : IClock
    {
        private readonly long _origin = DateTime.UtcNow.Ticks;

        public long Nanoseconds => (DateTime.UtcNow.Ticks - _origin) * 100;
    }
}
