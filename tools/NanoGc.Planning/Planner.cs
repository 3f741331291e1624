using NanoGc.Host;
using NanoGc.Simulation;

namespace NanoGc.Planning;

/// <summary>Finds the smallest arena in which one collector's worst cycle, and the one after it, both have room.</summary>
internal sealed class Planner(CollectorKind collector, Demands demands, UnitCosts costs)
{
    public const int StepBytes = 256;

    private readonly int _sliceUnits = costs.UnitsFor(demands.BudgetMicroseconds);
    private readonly CycleModel[] _models =
    [
        .. (collector == CollectorKind.Copying ? [demands] : demands.SweptCases).Select(heap => CycleModel.For(collector, heap, costs.UnitsFor(demands.BudgetMicroseconds))),
    ];

    public static IReadOnlyList<CollectorKind> Collectors { get; } = [.. Enum.GetValues<CollectorKind>().Where(kind => kind != CollectorKind.Cheney)];

    /// <summary>Plans the smallest arena within a limit, or the limit itself, or explains why that cannot be done.</summary>
    public Verdict Decide(ArenaLimit limit)
    {
        if (costs.MicrosecondsFor(1) > demands.BudgetMicroseconds)
        {
            return Refuse($"its shortest slice takes {Quantity.FormatMicroseconds(costs.MicrosecondsFor(1))}, which is over the budget");
        }

        if (Within(limit) is { } plan)
        {
            return new Verdict(collector, costs, plan, null) { Assumptions = [.. Assumptions()] };
        }

        string passes = collector == CollectorKind.BenAri && demands.Passes is null
            ? ", since a list can need a pass for each object; if no chain of objects is longer than N, give --passes N"
            : "";
        string need = Smallest() is not { } smallest ? "" : $"it needs an arena of {Quantity.FormatSize(smallest.ArenaBytes)}; ";
        string arena = $"{limit.Name}, {Quantity.FormatSize(limit.Bytes)}";
        return HighestRate(limit) is { } rate
            ? Refuse($"{need}in {arena}, it keeps up with at most {Quantity.FormatSize(rate)} a second{passes}")
            : Refuse($"{need}{arena}, is too small for the live objects and the room to collect them, however slowly the program allocates{passes}");
    }

    public ArenaPlan? Smallest(int mostBytes = HeapOptions.MaxArenaBytes)
    {
        for (int bytes = HeapOptions.MinArenaBytes; bytes <= mostBytes; bytes += StepBytes)
        {
            if (At(bytes) is { } plan)
            {
                return plan;
            }
        }

        return null;
    }

    /// <summary>The plan for an arena of one size, or null if that is not safe.</summary>
    public ArenaPlan? At(int arenaBytes)
    {
        var arena = new ArenaShape(arenaBytes);
        double room = _models[0].CapacityBytes(arena) - (double)demands.LiveBytes;

        // The heap leaves the pace to the program only while a period takes at most half the reserve.
        double reserve = WholeWords(2 * demands.Allocated(1));

        // A larger reserve makes a longer sweep, which needs a larger reserve; go on until it covers itself.
        while (reserve < arenaBytes)
        {
            (double slices, double drawdown) = (0, 0);
            foreach (CycleModel model in _models)
            {
                WorstCycle cycle = model.Bound(arena, reserve);
                if (!(cycle.Allocation + cycle.Drawdown <= room))
                {
                    return null;
                }

                (slices, drawdown) = (Math.Max(slices, cycle.Slices), Math.Max(drawdown, cycle.Drawdown + model.Demands.HeadStartBytes));
            }

            // The free bytes are seen to be below the reserve up to a period late.
            double needed = WholeWords(drawdown + demands.BytesPerPeriod);
            if (needed <= reserve)
            {
                return Priced(arenaBytes, reserve, room, slices);
            }

            reserve = needed;
        }

        return null;
    }

    private static double WholeWords(double bytes) => Math.Ceiling(bytes / Demands.WordBytes) * Demands.WordBytes;

    private ArenaPlan? Within(ArenaLimit limit) => limit.IsExact ? At(limit.Bytes) : Smallest(limit.Bytes);

    private ArenaPlan Priced(int arenaBytes, double reserve, double room, double slices)
    {
        // From one cycle's start to the next, the program must use up all the room but the reserve.
        double spare = room - reserve - demands.BurstBytes;
        double periods = Math.Max(slices, spare > 0 ? spare / demands.BytesPerPeriod : 0);
        double pause = costs.MicrosecondsFor(_sliceUnits);
        return new ArenaPlan(collector, arenaBytes, _sliceUnits, (int)reserve, (long)slices, pause, slices * pause / (periods * demands.PeriodMicroseconds));
    }

    /// <summary>The highest rate below the one demanded that has a plan within a limit; null if there is none.</summary>
    private int? HighestRate(ArenaLimit limit)
    {
        int safe = -1;
        for (int tooFast = demands.BytesPerSecond; (long)tooFast - safe > 1;)
        {
            int rate = (int)(((long)safe + tooFast) / 2);
            bool isSafe = new Planner(collector, demands with { BytesPerSecond = rate }, costs).Within(limit) is not null;
            (safe, tooFast) = isSafe ? (rate, tooFast) : (safe, rate);
        }

        return safe > 0 ? safe : null;
    }

    /// <summary>What the plan takes on trust about the data, beyond the limits that the program promises.</summary>
    private IEnumerable<string> Assumptions()
    {
        if (collector != CollectorKind.Copying && !demands.CannotFragment)
        {
            yield return demands.FragmentationPercent is null ? "the mix of sizes is steady" : $"holes waste at most {Quantity.FormatSize((long)demands.UnusableBytes)}";
        }

        if (collector == CollectorKind.BenAri && demands.Passes < demands.PassesForAnyData)
        {
            yield return $"no chain is longer than {demands.Passes:N0} object(s)";
        }
    }

    private Verdict Refuse(string reason) => new(collector, costs, null, reason);
}
