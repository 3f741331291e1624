using System;
using System.Collections;
using NanoGc.Persistence;
using NanoGc.Testing;

namespace NanoGc.Benchmarks;

/// <summary>Measures one workload on one heap. Every heap gets twice the live size; a copying one gets that in each space.</summary>
internal sealed class Bench(IClock clock, int pausesKept)
{
    private const int StepsBetweenCommits = 1000;
    private const int Commits = 200;

    private readonly PauseLog _pauses = new(clock, pausesKept);

    public int SliceUnits { get; set; }

    public int AllocationsPerSlice { get; set; } = 1;

    public int Rounds { get; set; }

    /// <summary>A round allocates this many times the live objects.</summary>
    public int Turnovers { get; set; }

    public long WindowNanoseconds { get; set; }

    public IChecksum? Checksum { get; set; }

    public static string NameOf(CollectorKind collector) => "mark-sweep copying cheney ben-ari generational".Split(' ')[(int)collector];

    public Figures OnArena(Workload workload, CollectorKind collector)
    {
        var figures = new Figures(NameOf(collector), workload);
        HeapOptions options = OptionsFor(workload, collector);
        Time(workload, new Heap(options), figures);

        // Pauses are timed apart, because reading the clock for them would slow the allocations.
        options.Signals = _pauses;
        var quiet = new PauseLog(clock, pausesKept);
        int overruns = 0;
        int capacity = 0;
        for (int round = 0; round < Rounds; round++)
        {
            // Every round repeats the same run, slice for slice.
            var heap = new Heap(options);
            workload.Build(heap);
            overruns = heap.Statistics.Overruns;
            _pauses.Clear();
            for (int turnover = 0; turnover < Turnovers && !_pauses.IsFull; turnover++)
            {
                workload.Run(heap, workload.Live / workload.AllocationsInStep);
            }

            figures.AddPauses(_pauses, WindowNanoseconds);
            quiet.KeepShorter(_pauses);
            overruns = heap.Statistics.Overruns - overruns;
            capacity = heap.CapacityBytes;
        }

        figures.Add("quietP99Ns", quiet.Percentile(99));
        figures.Add("quietWorstNs", quiet.Percentile(100));
        figures.Add("overruns", overruns);
        figures.Add("arenaBytes", options.ArenaBytes);
        figures.Add("objectMillibytes", 1000L * options.ArenaBytes / (capacity / Heap.SizeOf(2, 2)));
        return figures;
    }

    /// <summary>The same on a persistent heap in simulated FRAM. Allocation is timed without the commits between its batches.</summary>
    public Figures OnFram(Workload workload, CollectorKind collector)
    {
        var figures = new Figures(NameOf(collector) + "+fram", workload);
        HeapOptions options = OptionsFor(workload, collector);
        var power = new PowerSupply();
        var fram = new SimulatedFram(ByteStore.BytesNeeded(options.ArenaBytes), power);

        // A store keeps its heap alive, and a small board has no room for two.
        figures.Add("commitBytes", TimeAndCommit(workload, PersistentHeap.Format(new ByteStore(fram, Checksum), options), figures, power));
        long best = long.MaxValue;
        for (int round = 0; round < Rounds; round++)
        {
            var store = new ByteStore(fram, Checksum);
            long start = clock.Nanoseconds;
            PersistentHeap.Open(store, options);
            long time = clock.Nanoseconds - start;
            best = time < best ? time : best;
        }

        figures.Add("recoveryNs", best);
        return figures;
    }

    /// <summary>Only the time, of a workload that is written with classes. Its pauses are those of its untyped twin.</summary>
    public Figures WithClasses(Workload workload, CollectorKind collector)
    {
        var figures = new Figures(NameOf(collector) + "+classes", workload);
        Time(workload, new Heap(OptionsFor(workload, collector)), figures);
        return figures;
    }

    public Figures OnPlatform(Workload workload, bool withClasses = false)
    {
        var figures = new Figures(withClasses ? "platform+classes" : "platform", workload);
        int nodeBytes = PlatformHeap.NodeBytes();
        int freeBefore = PlatformHeap.IsFixed ? PlatformHeap.CountFreeNodes() : 0;
        workload.BuildOnPlatform();
        ArrayList ballast = PlatformHeap.IsFixed ? PlatformHeap.Ballast(freeBefore - PlatformHeap.CountFreeNodes(), nodeBytes) : new ArrayList();
        int steps = Turnovers * workload.Live / workload.AllocationsInStep;
        for (int round = 0; round < Rounds; round++)
        {
            long start = clock.Nanoseconds;
            workload.RunOnPlatform(steps);
            figures.AddTime(clock.Nanoseconds - start, steps);
            if (!withClasses)
            {
                TimePlatformPauses(workload);
                figures.AddPauses(_pauses, WindowNanoseconds);
            }
        }

        figures.Add("objectMillibytes", 1000L * nodeBytes);
        ballast.Clear();
        workload.Kept = null;
        return figures;
    }

    /// <summary>Counts the bytes that so many operations and their commits take from the platform's heap.</summary>
    public long PlatformBytesAllocated(int steps, CollectorKind collector)
    {
        var workload = new TableWorkload(100);
        HeapOptions options = OptionsFor(workload, collector);
        options.ArenaBytes = 4096;
        PersistentHeap heap = PersistentHeap.Format(new ByteStore(new SimulatedFram(ByteStore.BytesNeeded(4096), new PowerSupply()), Checksum), options);
        workload.Build(heap);

        // The interpreter takes a fixed amount for its call frames, which a short run shows.
        long fixedBytes = BytesTaken(workload, heap, 10 * StepsBetweenCommits);
        return BytesTaken(workload, heap, steps) - fixedBytes;
    }

    private static long BytesTaken(Workload workload, PersistentHeap heap, int steps)
    {
#if NANOFRAMEWORK_1_0
        int cellBytes = PlatformHeap.NodeBytes() / PlatformHeap.CellsInNode;

        // The first count only clears away what earlier measurements have left.
        PlatformHeap.CountCellsUntilCollection(PlatformHeap.NewSentinel());
        int free = PlatformHeap.CountCellsUntilCollection(PlatformHeap.NewSentinel());
        WeakReference sentinel = PlatformHeap.NewSentinel();
#else
        long before = PlatformHeap.SettledAllocatedBytes();
#endif
        for (; steps > 0; steps -= StepsBetweenCommits)
        {
            workload.Run(heap, StepsBetweenCommits);
            heap.Commit();
        }

#if NANOFRAMEWORK_1_0
        return (long)cellBytes * (free - PlatformHeap.CountCellsUntilCollection(sentinel));
#else
        return GC.GetAllocatedBytesForCurrentThread() - before;
#endif
    }

    private HeapOptions OptionsFor(Workload workload, CollectorKind collector)
    {
        int bytes = workload.LiveArenaBytes * (collector == CollectorKind.Copying || collector == CollectorKind.Cheney ? 4 : 2);
        bytes = (bytes + 1023) & -1024;
        bytes = bytes < HeapOptions.MaxArenaBytes ? bytes : HeapOptions.MaxArenaBytes;
        return new HeapOptions { ArenaBytes = bytes, Collector = collector, SliceUnits = SliceUnits, AllocationsPerSlice = AllocationsPerSlice };
    }

    /// <summary>Returns the mean bytes of a commit after each step.</summary>
    private long TimeAndCommit(Workload workload, PersistentHeap heap, Figures figures, PowerSupply power)
    {
        heap.CheckpointUnits = 0;
        Time(workload, heap, figures);
        long before = power.BytesWritten;
        int commits = 0;
        for (int cycles = heap.Statistics.Cycles; commits < Commits || heap.Statistics.Cycles == cycles; commits++)
        {
            workload.Run(heap, 1);
            heap.Commit();
        }

        return (power.BytesWritten - before) / commits;
    }

    private void Time(Workload workload, Heap heap, Figures figures)
    {
        workload.Build(heap);
        (heap as PersistentHeap)?.Commit();

        // Until its next commit a queue keeps all that it has dropped, so a batch must be small beside the arena.
        int batch = (workload.Live >> 2) / workload.AllocationsInStep;
        for (int round = 0; round < Rounds; round++)
        {
            long time = 0;
            int steps = 0;
            for (; steps * workload.AllocationsInStep < Turnovers * workload.Live; steps += batch)
            {
                long start = clock.Nanoseconds;
                workload.Run(heap, batch);
                time += clock.Nanoseconds - start;
                (heap as PersistentHeap)?.Commit();
            }

            figures.AddTime(time, steps);
        }
    }

    /// <summary>A step during which a sentinel died holds a collection. Its pause is its time, less that of the step before.</summary>
    private void TimePlatformPauses(Workload workload)
    {
        _pauses.Clear();
        WeakReference sentinel = PlatformHeap.NewSentinel();
        int steps = PlatformHeap.IsFixed ? 1 : 64;
        long usual = 0;
        for (long start = clock.Nanoseconds; _pauses.Count < 12 && !_pauses.IsFull;)
        {
            workload.RunOnPlatform(steps);
            bool isAlive = sentinel.IsAlive;
            long end = clock.Nanoseconds;
            if (isAlive)
            {
                usual = end - start;
            }
            else
            {
                _pauses.Add(start, end - start - usual);
                sentinel = PlatformHeap.NewSentinel();
                end = clock.Nanoseconds;
            }

            start = end;
        }
    }
}
