using NanoGc.Cli.Common;
using NanoGc.Host;
using NanoGc.Planning;
using static NanoGc.Host.Quantity;

namespace NanoGc.Cli.Plan;

/// <summary>The starts of the commands that try a plan, which its settings complete. Only a plan for a board can be flashed.</summary>
internal sealed record TrialCommands(string Run, string? Flash);

/// <summary>The verdicts as text and as JSON, each with the assumptions that they rest on.</summary>
internal sealed class PlanReport(Demands demands, string? board, string costSource, TrialCommands commands, IReadOnlyList<Verdict> verdicts)
{
    public void Write(TextWriter writer)
    {
        writer.WriteLine(
            $"{FormatSize(demands.LiveBytes)} live, {FormatSize(demands.BytesPerSecond)} allocated a second, one pause of at most "
            + $"{FormatMicroseconds(demands.BudgetMicroseconds)} every {FormatMicroseconds(demands.PeriodMicroseconds)}{(board is null ? "" : $", on {board}")}");
        Verdict[] plans = [.. verdicts.Where(verdict => verdict.Plan is not null)];
        if (plans.Length > 0)
        {
            writer.WriteLine();
            Terminal.WriteTable(
                writer,
                ["collector", "ArenaBytes", "SliceUnits", "ReserveBytes", "longest pause", "longest cycle", "CPU share", "holds"],
                plans.Select(verdict => Row(verdict.Plan!, verdict.Assumptions)));
            writer.WriteLine();
            writer.WriteLine($"Set those HeapOptions, and call Idle() once every {FormatMicroseconds(demands.PeriodMicroseconds)}. Allocation then runs no slice.");
            writer.WriteLine("The share is the worst case; a larger arena (--arena) lowers it.");
            writer.WriteLine();
            WriteTrials(writer, [.. plans.Select(verdict => verdict.Plan!)]);
        }

        foreach (Verdict verdict in verdicts.Where(verdict => verdict.Plan is null))
        {
            writer.WriteLine();
            writer.WriteLine($"{CollectorNames.Of(verdict.Collector)} cannot meet the demands: {verdict.Reason}.");
        }

        writer.WriteLine();
        writer.WriteLine("Assumed:");
        foreach (string assumption in Assumptions())
        {
            writer.WriteLine($"- {assumption}");
        }
    }

    public object Figures() => new
    {
        demands.LiveBytes,
        AllocBytesPerSecond = demands.BytesPerSecond,
        PeriodUs = demands.PeriodMicroseconds,
        BudgetUs = demands.BudgetMicroseconds,
        Board = board,
        Costs = costSource,
        Assumptions = Assumptions(),
        Collectors = verdicts.Select(verdict => new
        {
            Collector = CollectorNames.Of(verdict.Collector),
            Feasible = verdict.Plan is not null,
            verdict.Reason,
            HoldsForAnyData = verdict.Plan is not null && verdict.Assumptions.Count == 0,
            Assumes = verdict.Assumptions,
            Command = verdict.Plan is { } plan ? Trial(plan) : null,
            verdict.Plan?.ArenaBytes,
            verdict.Plan?.SliceUnits,
            verdict.Plan?.ReserveBytes,
            verdict.Plan?.CycleSlices,
            PauseUs = verdict.Plan?.PauseMicroseconds,
            verdict.Plan?.CpuShare,
            UnitNs = verdict.Costs.UnitNanoseconds,
            SliceNs = verdict.Costs.SliceNanoseconds,
        }),
    };

    private static string Settings(ArenaPlan plan) => $"--collector {CollectorNames.Of(plan.Collector)} --arena {plan.ArenaBytes} --reserve {plan.ReserveBytes}";

    private string Trial(ArenaPlan plan) => $"{commands.Run} {Settings(plan)}";

    private void WriteTrials(TextWriter writer, ArenaPlan[] plans)
    {
        writer.WriteLine("Try a plan on the simulator:");
        foreach (ArenaPlan plan in plans)
        {
            bool limitsChains = plan.Collector == CollectorKind.BenAri && demands.Passes < demands.PassesForAnyData;
            writer.WriteLine($"  {Trial(plan)}{(limitsChains ? "  # its queue is one long chain, so this may fail" : "")}");
        }

        if (commands.Flash is { } flash)
        {
            writer.WriteLine("Or the smallest on the board:");
            writer.WriteLine($"  {flash} {Settings(plans.MinBy(plan => plan.ArenaBytes)!)}");
        }
    }

    private string[] Row(ArenaPlan plan, IReadOnlyList<string> assumptions) =>
    [
        CollectorNames.Of(plan.Collector),
        $"{plan.ArenaBytes} ({plan.ArenaBytes / 1024.0:0.##} KiB)",
        $"{plan.SliceUnits}",
        $"{plan.ReserveBytes}",
        FormatMicroseconds(plan.PauseMicroseconds),
        FormatMicroseconds(plan.CycleSlices * demands.PeriodMicroseconds),
        $"{Math.Ceiling(Math.Round(plan.CpuShare * 1000, 6)) / 10:0.0}%",
        assumptions is [] ? "for any data" : $"assuming that {string.Join(" and ", assumptions)}",
    ];

    private IEnumerable<string> Assumptions()
    {
        IEnumerable<string> costs = verdicts.Select(verdict => verdict.Costs).Distinct().Select(
            cost => $"{FormatMicroseconds(cost.UnitNanoseconds / 1000)} a unit, {FormatMicroseconds(cost.SliceNanoseconds / 1000)} for a slice of one");
        yield return $"{costSource} costs: {string.Join("; ", costs)} (--unit-cost, --slice-cost); storage writes are not counted";
        yield return $"objects of {demands.SmallestBytes} to {demands.LargestBytes} bytes, with {(demands.Slots is { } slots ? $"up to {slots}" : "any number of")} slots (--smallest, --largest, --slots)";
        yield return $"allocation runs at most {FormatSize(demands.BurstBytes)} ahead of its rate (--burst)";
        if (demands.OpenTransactions != OpenTransactions.Large)
        {
            yield return demands.OpenTransactions == OpenTransactions.None
                ? "a persistent heap commits before each Idle() (--uncommitted)"
                : "each transaction fits the undo log (--uncommitted)";
        }

        yield return $"locals and ordinary objects hold at most {demands.Handles:N0} references to [InArena] objects (--handles)";
        if (!demands.CannotFragment && demands.FragmentationPercent is null && verdicts.Any(verdict => verdict.Collector != CollectorKind.Copying))
        {
            yield return "a steady mix: the program does not turn from small objects to large ones; if it may, use copying or give --fragmentation 100";
        }
    }
}
