using System;
using NanoGc.Persistence;

namespace NanoGc.Benchmarks;

/// <summary>Receives one line of output.</summary>
public delegate void LineWriter(string line);

/// <summary>The benchmark's entry points. Each prints one line of name=value pairs for each measurement.</summary>
public static class Suite
{
    /// <summary>The pace that the figures are for, unless another is asked for. A unit of native code is far shorter.</summary>
    public const int InterpretedSliceUnits = 22;
    public const int NativeSliceUnits = 96;
    public const int NativeAllocationsPerSlice = 6;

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
        bool isNative = NativeKernel.State == KernelState.Native;
        var bench = new Bench(clock, 200)
        {
            SliceUnits = isNative ? NativeSliceUnits : InterpretedSliceUnits,
            AllocationsPerSlice = isNative ? NativeAllocationsPerSlice : 1,
            Rounds = 1,
            Turnovers = 4,
            WindowNanoseconds = 100_000_000,
            Checksum = checksum,
        };
        RunTable(bench, live, "", "", line => Console.WriteLine(line));
    }

    /// <summary>Tells another process how the kernel runs here, as the number of a <see cref="KernelState"/>.</summary>
    public static string Kernel() => ((int)NativeKernel.State).ToString();

    /// <summary>On a PC: the table, and a smaller and a larger heap. A filter lists names between commas; an empty one takes all.</summary>
    internal static void Run(Bench bench, string workloads, string heaps, LineWriter write)
    {
        RunTable(bench, MediumLive, workloads, heaps, write);
        if (Takes(workloads, "garbage") && Takes(heaps, "mark-sweep"))
        {
            write(bench.OnArena(new GarbageWorkload(SmallLive), CollectorKind.MarkSweep).ToString());
            write(bench.OnPlatform(new GarbageWorkload(SmallLive)).ToString());
            write(bench.OnArena(new GarbageWorkload(LargeLive), CollectorKind.MarkSweep).ToString());
            write(bench.OnPlatform(new GarbageWorkload(LargeLive)).ToString());
            write(CountPlatformBytes(1_000_000));
        }
    }

    /// <summary>Measures what so many steps of the table, with their commits, take from the platform's heap.</summary>
    public static string CountPlatformBytes(int steps) => "heap=mark-sweep+fram workload=steady live=100 platformBytes="
        + new Bench(new DateClock(), 0) { SliceUnits = InterpretedSliceUnits }.PlatformBytesAllocated(steps, CollectorKind.MarkSweep);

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

    internal static bool Takes(string filter, string name) => filter.Length == 0 || ("," + filter + ",").IndexOf("," + name + ",") >= 0;
}
