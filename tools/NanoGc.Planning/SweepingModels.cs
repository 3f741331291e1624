namespace NanoGc.Planning;

/// <summary>The collectors that move nothing in a planned cycle. They differ in how they mark, and share the sweep.</summary>
internal abstract class SweepingModel(Demands demands, int sliceUnits) : CycleModel(demands, Math.Max(1, sliceUnits - ListUnits))
{
    // Linking or unlinking a free block. A slice may spend this on the block that the last one left open.
    private const int ListUnits = 2;

    // The smallest hole.
    private readonly double _grain = demands.CannotFragment ? demands.SmallestBytes : Demands.WordBytes;

    public override int CapacityBytes(ArenaShape arena) => arena.ObjectBytes;

    public override WorstCycle Bound(ArenaShape arena, double reserve)
    {
        double smallest = Demands.SmallestBytes;
        double marking = MarkingUnits(arena);
        if (double.IsInfinity(marking))
        {
            return new WorstCycle(marking, marking, marking);
        }

        double dead = Math.Max(0, arena.ObjectBytes - Demands.LiveBytes - reserve) / smallest;

        // Blocks that give nothing back: the survivors, and the holes or new objects that the reserve has become.
        double Holes(double filled) => (reserve - filled) / _grain;
        double Kept(double filled) => ((Demands.LiveBytes + filled) / smallest) + Holes(filled) + 1;

        // A run of dead objects is linked once, and each hole beside one is unlinked.
        double Units(double filled) => marking + Kept(filled) + dead + (ListUnits * Math.Min(Kept(filled), dead + Holes(filled)));

        // To leave a hole unfilled while marking wins the program less time than it would have taken to fill it, unless it is very fast.
        double filled = BytesPerUnit * (1 + ListUnits) <= _grain ? Math.Min(reserve, BytesPerUnit * marking) : 0;
        (double kept, double holes) = (Kept(filled), Holes(filled));
        double Lists(double freed) => Math.Min(kept, freed + Math.Min(holes, 2 * freed));
        double Shortfall(double freed) => Demands.Allocated((marking + kept + freed + (ListUnits * Lists(freed))) / UsefulUnits) - (freed * smallest);

        // The shortfall is linear in the objects freed between corners, so its peak is at one of them.
        ReadOnlySpan<double> corners = [0, holes / 2, kept / 3, kept - holes, dead];
        double drawdown = 0;
        foreach (double freed in corners)
        {
            drawdown = Math.Max(drawdown, Shortfall(Math.Min(freed, dead)));
        }

        return new WorstCycle(SlicesFor(Units(0)), SlicesFor(Units(filled)) * Demands.BytesPerPeriod, drawdown + Demands.UnusableBytes);
    }

    protected abstract double MarkingUnits(ArenaShape arena);
}

/// <summary>Marks once all that was live at the start. New objects are born black and never scanned.</summary>
internal class MarkSweepModel(Demands demands, int sliceUnits) : SweepingModel(demands, sliceUnits)
{
    // An object spills from the grey stack into a bitmap, and is found there. One that does not spill pays for the search.
    private readonly double _unitsPerByte = demands.UnitsPerByte(3);

    protected override double MarkingUnits(ArenaShape arena) =>
        (2 * arena.RootSlots(Demands)) + (_unitsPerByte * Demands.LiveBytes);
}

/// <summary>A minor cycle may free nothing, so every planned cycle is full: mark-sweep's, after making all young.</summary>
internal sealed class GenerationalModel(Demands demands, int sliceUnits) : MarkSweepModel(demands, sliceUnits)
{
    private const int UnitsPerBitmapWord = 4;

    protected override double MarkingUnits(ArenaShape arena) => (UnitsPerBitmapWord * arena.BitmapBytes / Demands.WordBytes) + base.MarkingUnits(arena);
}

/// <summary>Each pass scans every black node, and those born black too, so each is longer than the last.</summary>
internal sealed class BenAriModel(Demands demands, int sliceUnits) : SweepingModel(demands, sliceUnits)
{
    private readonly double _unitsPerByte = demands.UnitsPerByte(1);
    private readonly int _passes = Math.Min(demands.Passes ?? int.MaxValue, demands.PassesForAnyData);

    protected override double MarkingUnits(ArenaShape arena)
    {
        double roots = arena.RootSlots(Demands);
        double pass = arena.BitmapBytes + 2 + (_unitsPerByte * (Demands.LiveBytes + Demands.Allocated(roots / UsefulUnits)));

        // The units of scanning that are allocated during one unit. At 1 a pass can chase the allocator for ever.
        double growth = _unitsPerByte * BytesPerUnit;
        return growth >= 1 ? double.PositiveInfinity
            : roots + (pass * (growth < 1e-9 ? _passes : (Math.Pow(1 - growth, -_passes) - 1) / growth));
    }
}
