using System;
using NanoGc.Collectors;
using NanoGc.Memory;

namespace NanoGc;

/// <summary>How a heap is set up. It reads these once, when it is created.</summary>
public sealed class HeapOptions
{
    /// <summary>The smallest arena.</summary>
    public const int MinArenaBytes = 1024;

    /// <summary>The largest arena: a slot has 16 bits, and counts words of 8 bytes.</summary>
    public const int MaxArenaBytes = 512 * 1024;

    /// <summary>Replaces the layout, so that a heap can be small enough to explore exhaustively.</summary>
    internal ArenaLayout? Layout;

    /// <summary>Replaces the collector, so that the checks can be shown a faulty one.</summary>
    internal CollectorFactory? CreateCollector;

    private const int MaxTemps = 4096;
    private const int MaxAllocationsPerSlice = 4096;

    /// <summary>The arena's size, the collector's tables included. It is rounded down to a multiple of 8.</summary>
    public int ArenaBytes { get; set; } = 16 * 1024;

    /// <summary>The algorithm. The default is mark-sweep.</summary>
    public CollectorKind Collector { get; set; }

    /// <summary>The most work units in a slice. <see cref="Calibration"/> finds the number for a time.</summary>
    public int SliceUnits { get; set; } = 64;

    /// <summary>
    /// How many allocations should pass between two slices, up to 4,096. With 1, the default, a cycle starts as late as it can,
    /// and then runs a slice at nearly every allocation. More spreads its slices out, at the price of earlier and so more cycles.
    /// </summary>
    public int AllocationsPerSlice { get; set; } = 1;

    /// <summary>What happens when allocation outruns the collector. The default is to finish the cycle.</summary>
    public OverrunPolicy OnOverrun { get; set; }

    /// <summary>How many temps there are, up to 4,096. Each takes two bytes beside the arena.</summary>
    public int Temps { get; set; } = 16;

    /// <summary>Whether allocation and <see cref="Heap.Idle"/> run the collector. If not, only <c>Step</c> and <c>Collect</c> do.</summary>
    public bool AutomaticCollection { get; set; } = true;

    /// <summary>
    /// Above 0, the program keeps its own pace: <see cref="Heap.Idle"/> starts a cycle when free bytes fall to this,
    /// and allocation runs no slice while Idle is called once for each half of it. <c>nanogc plan</c> gives the number.
    /// </summary>
    public int ReserveBytes { get; set; }

    /// <summary>Hears the start and end of each pause.</summary>
    public ISignals? Signals { get; set; }

    /// <summary>Turns on checked mode, which audits the whole heap at every slice. It is for tests: it is slow, and allocates.</summary>
    public HeapChecker? Checker { get; set; }

    internal Collector NewCollector(Arena arena) => CreateCollector?.Invoke(arena) ?? Collector switch
    {
        CollectorKind.MarkSweep => new MarkSweepCollector(arena),
        CollectorKind.Copying => new CopyingCollector(arena),
        CollectorKind.Cheney => new CheneyCollector(arena),
        CollectorKind.BenAri => new BenAriCollector(arena),
        CollectorKind.Generational => new GenerationalCollector(arena),
        _ => throw new ArgumentException("HeapOptions.Collector is not one of CollectorKind's values."),
    };

    internal ArenaLayout CheckedLayout(bool hasUndoLog)
    {
        CheckRange("HeapOptions.ArenaBytes", ArenaBytes, MinArenaBytes, MaxArenaBytes);
        CheckRange("HeapOptions.Temps", Temps, 0, MaxTemps);
        CheckRange("HeapOptions.ReserveBytes", ReserveBytes, 0, MaxArenaBytes);
        CheckRange("HeapOptions.AllocationsPerSlice", AllocationsPerSlice, 1, MaxAllocationsPerSlice);
        return Layout ?? new ArenaLayout(ArenaBytes & ~7, hasUndoLog);
    }

    private static void CheckRange(string name, int value, int least, int most)
    {
        if (value < least || value > most)
        {
            throw new ArgumentException(name + " is " + value + "; it must be from " + least + " to " + most + ".");
        }
    }
}

internal delegate Collector CollectorFactory(Arena arena);
