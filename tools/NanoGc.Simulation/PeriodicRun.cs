using NanoGc.Host;
using NanoGc.Persistence;

namespace NanoGc.Simulation;

/// <summary>What a periodic task keeps and allocates, as <c>nanogc plan</c> is told it.</summary>
internal sealed record Load(int LiveBytes, int BytesPerSecond, double PeriodMicroseconds, int SmallestBytes, int LargestBytes, int? Slots);

/// <summary>
/// Tries a plan: a task that donates one slice in each period, allocates at its full rate, and keeps the newest
/// objects in a queue. It uses the smallest objects first, since they cost most to collect, and then a mix of sizes.
/// </summary>
internal sealed class PeriodicRun(Load load, int seed) : IWorkload
{
    private const int CyclesOfEachKind = 5;

    // A program that allocates next to nothing would never get through its cycles.
    private const int MostPeriods = 1_000_000;

    private const int Oldest = 0;
    private const int Newest = 1;

    private readonly Random _random = new(seed);
    private int _liveBytes;
    private int _periods;
    private int? _cyclesWhenFull;
    private long _slicesInAllocation;

    public string Name => "periodic";

    public string Progress => $"{_periods:N0} periods";

    public string? Failure => _slicesInAllocation > 0 ? $"allocation paused the task {_slicesInAllocation:N0} time(s), beyond its one slice a period" : null;

    public void Run(SimulatedMachine machine)
    {
        if (load.LiveBytes < load.SmallestBytes)
        {
            throw new InputException($"--live: {Quantity.FormatSize(load.LiveBytes)} cannot hold one object");
        }

        PersistentHeap heap = machine.Boot();
        heap.CheckpointUnits = 0;
        double allowance = 0;
        int size = load.SmallestBytes;
        for (; _periods < MostPeriods && CyclesAtLoad(heap) < 2 * CyclesOfEachKind; _periods++)
        {
            long start = machine.Storage.Clock.Nanoseconds;
            heap.Idle();
            long slices = heap.Statistics.Slices;
            for (allowance += load.BytesPerSecond * load.PeriodMicroseconds / 1e6; allowance >= size; size = NextSize(heap))
            {
                Enqueue(heap, size);
                allowance -= size;
            }

            _slicesInAllocation += heap.Statistics.Slices - slices;
            if (heap.HasChanges)
            {
                heap.Commit();
            }

            machine.Storage.Clock.Advance(Math.Max(0, start + (long)(load.PeriodMicroseconds * 1000) - machine.Storage.Clock.Nanoseconds));
        }
    }

    private static int SizeOf(Heap heap, Ref node) => Heap.SizeOf(heap.RefCount(node), heap.ByteCount(node));

    private int CyclesAtLoad(Heap heap) => heap.Statistics.Cycles - _cyclesWhenFull ?? 0;

    private int NextSize(Heap heap) =>
        CyclesAtLoad(heap) < CyclesOfEachKind ? load.SmallestBytes : 8 * _random.Next(load.SmallestBytes / 8, (Math.Min(load.LargestBytes, load.LiveBytes) / 8) + 1);

    private void Enqueue(PersistentHeap heap, int size)
    {
        if (_liveBytes + size > load.LiveBytes)
        {
            MakeRoom(heap, size);
        }

        (int slots, int bytes) = ObjectShapes.Fullest(size, Math.Max(1, load.Slots ?? size));
        Ref node = heap.Allocate(slots, bytes);
        if (_liveBytes == 0)
        {
            heap.SetRoot(Oldest, node);
        }
        else
        {
            heap.SetRef(heap.GetRoot(Newest), 0, node);
        }

        heap.SetRoot(Newest, node);
        _liveBytes += size;
    }

    /// <summary>What is dropped stays live until a commit, so that comes before the allocation.</summary>
    private void MakeRoom(PersistentHeap heap, int size)
    {
        _cyclesWhenFull ??= heap.Statistics.Cycles;
        int wanted = Math.Max(size, load.LiveBytes / 64);
        while (_liveBytes + wanted > load.LiveBytes)
        {
            Ref node = heap.GetRoot(Oldest);
            _liveBytes -= SizeOf(heap, node);
            heap.SetRoot(Oldest, heap.GetRef(node, 0));
        }

        if (_liveBytes == 0)
        {
            heap.SetRoot(Newest, Ref.Null);
        }

        heap.Commit();
    }
}
