namespace NanoGc.Planning;

/// <summary>The incremental copier: it copies and scans all that was live, then scans again whatever the barrier dirtied.</summary>
internal sealed class CopyingModel(Demands demands, int sliceUnits) : CycleModel(demands, Math.Max(1, sliceUnits - SplitUnits))
{
    // What the collector charges for a step on the roots, a step on a set of objects, or a copy outside the scan.
    private const int CallingUnits = 3;

    // A slice may leave one copy half done, or give up its last units rather than start one.
    private const int SplitUnits = 2;

    // An object is taken from the wanted set, pays half a step of that set's search, is copied and starts its scan.
    private readonly double _copyUnitsPerByte = demands.UnitsPerByte((2.5 * CallingUnits) + 1) + (1.0 / Demands.WordBytes);
    private readonly double _rescanUnitsPerByte = demands.UnitsPerByte(CallingUnits);

    public override int CapacityBytes(ArenaShape arena) => (arena.ObjectBytes / 2) & -Demands.WordBytes;

    public override WorstCycle Bound(ArenaShape arena, double reserve)
    {
        // A root is looked at before its object's copy and after it.
        double roots = CallingUnits * arena.RootSlots(Demands);
        double copying = (2 * roots) + (_copyUnitsPerByte * Demands.LiveBytes);

        // Only an object that exists while some node is still white can be dirtied. They lie in half of the bitmap.
        double search = CallingUnits * arena.BitmapBytes / (2.0 * Demands.WordBytes);
        double rescanning = roots + search + (_rescanUnitsPerByte * (Demands.LiveBytes + Demands.Allocated(SlicesFor(copying))));
        double slices = SlicesFor(copying + rescanning);
        return new WorstCycle(slices, slices * Demands.BytesPerPeriod, Demands.Allocated(slices - 1));
    }
}
