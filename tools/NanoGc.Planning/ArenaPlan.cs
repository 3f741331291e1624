using NanoGc.Simulation;

namespace NanoGc.Planning;

/// <summary>A heap's settings, and what they cost at worst.</summary>
/// <param name="Collector">The collector.</param>
/// <param name="ArenaBytes">For <see cref="HeapOptions.ArenaBytes"/>.</param>
/// <param name="SliceUnits">For <see cref="HeapOptions.SliceUnits"/>.</param>
/// <param name="ReserveBytes">For <see cref="HeapOptions.ReserveBytes"/>.</param>
/// <param name="CycleSlices">The most slices, and so periods, in a cycle.</param>
/// <param name="PauseMicroseconds">The longest slice.</param>
/// <param name="CpuShare">The most of the processor that the collector takes in the long run, from 0 to 1.</param>
internal sealed record ArenaPlan(
    CollectorKind Collector, int ArenaBytes, int SliceUnits, int ReserveBytes, long CycleSlices, double PauseMicroseconds, double CpuShare)
{
    public HeapOptions ToOptions() => new() { Collector = Collector, ArenaBytes = ArenaBytes, SliceUnits = SliceUnits, ReserveBytes = ReserveBytes };
}

/// <summary>One collector's answer: a plan, or the reason that there is none.</summary>
internal sealed record Verdict(CollectorKind Collector, UnitCosts Costs, ArenaPlan? Plan, string? Reason)
{
    /// <summary>What the plan rests on. With none, it holds for every shape of data within the demands.</summary>
    public IReadOnlyList<string> Assumptions { get; init; } = [];
}
