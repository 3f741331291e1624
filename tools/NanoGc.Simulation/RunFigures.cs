namespace NanoGc.Simulation;

/// <summary>What a run measured: the fields of --json, which docs/run.md explains.</summary>
internal sealed record RunFigures
{
    public string Clock { get; } = "simulated";

    public required string Collector { get; init; }

    public required string Store { get; init; }

    public required int ArenaBytes { get; init; }

    public required int ReserveBytes { get; init; }

    public required double BudgetUs { get; init; }

    public required int BudgetUnits { get; init; }

    public bool BudgetMet => OverBudget == 0 && Overruns == 0;

    public double? MinShare { get; init; }

    public double? WorstShare { get; init; }

    public double? ShareWindowUs { get; init; }

    public required long Slices { get; init; }

    public required long Units { get; init; }

    public required int MaxSliceUnits { get; init; }

    public required double MaxSliceUs { get; init; }

    public required long OverBudget { get; init; }

    public required long Overruns { get; init; }

    public required long FailedAllocations { get; init; }

    public required long BytesAllocated { get; init; }

    public required int Cycles { get; init; }

    public required long Compactions { get; init; }

    public required long ResumedCycles { get; init; }

    public required long Cuts { get; init; }

    public required long Writes { get; init; }

    public required long BytesWritten { get; init; }

    public required long FormatBytes { get; init; }

    public required long FlashBlocksErased { get; init; }

    public required long FlashBytesProgrammed { get; init; }

    public required double ElapsedUs { get; init; }

    public long Messages { get; init; }

    public long RepeatsDropped { get; init; }
}
