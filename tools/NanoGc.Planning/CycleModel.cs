namespace NanoGc.Planning;

/// <summary>Upper bounds on one cycle.</summary>
/// <param name="Slices">The slices, and so the periods, that it can take.</param>
/// <param name="Allocation">What the program can allocate during it, without its burst.</param>
/// <param name="Drawdown">How far the free bytes can fall from its start, with those that may be unusable.</param>
internal readonly record struct WorstCycle(double Slices, double Allocation, double Drawdown);

/// <summary>Bounds a collector's cycle by counting its work units. docs/internals/planning.md derives each term.</summary>
internal abstract class CycleModel(Demands demands, int usefulUnits)
{
    public Demands Demands { get; } = demands;

    /// <summary>The units of progress that a slice is sure to make.</summary>
    public int UsefulUnits { get; } = usefulUnits;

    /// <summary>The bytes allocated while the collector does one unit.</summary>
    protected double BytesPerUnit => Demands.BytesPerPeriod / UsefulUnits;

    public static CycleModel For(CollectorKind collector, Demands demands, int sliceUnits) => collector switch
    {
        CollectorKind.MarkSweep => new MarkSweepModel(demands, sliceUnits),
        CollectorKind.Copying => new CopyingModel(demands, sliceUnits),
        CollectorKind.BenAri => new BenAriModel(demands, sliceUnits),
        CollectorKind.Generational => new GenerationalModel(demands, sliceUnits),
        _ => throw new ArgumentOutOfRangeException(nameof(collector), collector, "Only an incremental collector has a plan."),
    };

    public abstract int CapacityBytes(ArenaShape arena);

    /// <summary>Bounds a cycle that starts with at most <paramref name="reserve"/> bytes free. The bounds may be infinite.</summary>
    public abstract WorstCycle Bound(ArenaShape arena, double reserve);

    protected double SlicesFor(double units) => Math.Ceiling(units / UsefulUnits);
}
