using System.CommandLine;
using System.Globalization;
using NanoGc.Board;
using NanoGc.Cli.Common;
using NanoGc.Devices.Profiles;
using NanoGc.Host;
using NanoGc.Planning;
using NanoGc.Simulation;

namespace NanoGc.Cli.Plan;

internal sealed class PlanCommand : ISubcommand
{
    private readonly LoadOptions _load = new();
    private readonly Option<double?> _budget = QuantityOptions.Microseconds("--budget", "The longest that pause may be (default: the board's).");
    private readonly Option<string> _board = new("--board") { Description = "The arena must fit this board profile, or its file.", HelpName = "NAME" };
    private readonly Option<string> _store = new("--store") { Description = "With --board: the store that must hold the arena.", HelpName = "fram|flash" };
    private readonly Option<CollectorKind?> _collector = QuantityOptions.Collector("Plan for this collector alone; cheney has no plan.");
    private readonly Option<int?> _arena = QuantityOptions.Size("--arena", "Plan for this arena, not the smallest. A larger one takes less of the CPU.");
    private readonly Option<int?> _burst = QuantityOptions.Size("--burst", "How far allocation may run ahead of its rate (default: the largest object).");
    private readonly Option<int?> _fragmentation = Count(
        "--fragmentation", "PERCENT", "Free space in holes too small to use, as a percentage of --live (default: what a steady mix of sizes leaves).");
    private readonly Option<int?> _passes = Count("--passes", "N", "ben-ari: the longest chain of objects, and so the most marking passes (default: every object).");
    private readonly Option<OpenTransactions?> _transactions = QuantityOptions.Parsed(
        "--uncommitted", "none|small|large", "What may be uncommitted at Idle(): nothing (the default), what the undo log holds, or more.", ParseTransactions);
    private readonly Option<int?> _handles = Count("--handles", "N", $"The most references that locals and ordinary objects hold to [InArena] objects (default {Demands.DefaultHandles}).");
    private readonly Option<string> _json = ResultFile.JsonOption("Write the figures.");

    public Command Create(Terminal terminal)
    {
        var command = new Command("plan", "Find each incremental collector's smallest safe arena, its pacing and its share of the CPU.");
        foreach (Option option in _load.All.Concat([_budget, _board, _store, _collector, _arena, _burst, _fragmentation, _passes, _transactions, _handles, _json]))
        {
            command.Add(option);
        }

        command.SetAction(parsed => Run(parsed, terminal));
        return command;
    }

    private static OpenTransactions? ParseTransactions(string text) => text.ToLowerInvariant() switch
    {
        "none" => OpenTransactions.None,
        "small" => OpenTransactions.Small,
        "large" => OpenTransactions.Large,
        _ => throw new InputException($"'{text}' is not a choice; write none, small or large"),
    };

    private static Option<int?> Count(string name, string helpName, string description) => QuantityOptions.Parsed<int?>(name, helpName, description, text =>
        int.TryParse(helpName == "PERCENT" ? text.TrimEnd('%') : text, NumberStyles.None, CultureInfo.InvariantCulture, out int count)
            ? count
            : throw new InputException($"'{text}' is not a whole number from 0 to {int.MaxValue}"));

    private int Run(ParseResult parsed, Terminal terminal)
    {
        (string? boardName, string? json, int? arena) = (parsed.GetValue(_board), parsed.GetValue(_json), parsed.GetValue(_arena));
        ResultFile.CheckTargets([boardName], json);
        var store = new Setting("store", parsed.GetValue(_store), _store.Name);
        if (boardName is null && store.Text is not null)
        {
            throw new InputException("--store needs --board");
        }

        BoardProfile? board = boardName is null ? null : Boards.Load(boardName, store, ArenaLimit.Arena(arena ?? HeapOptions.MinArenaBytes));
        ArenaLimit limit = arena is { } bytes ? ArenaLimit.Exactly(bytes) : boardName is null ? ArenaLimit.None : ArenaLimit.Of(boardName, store);
        Load load = _load.Read(parsed, board?.PeriodMicroseconds);
        Demands demands = ReadDemands(parsed, load, board);
        Verdict[] verdicts = [.. ChooseCollectors(parsed).Select(collector => new Planner(collector, demands, _load.Costs(parsed)).Decide(limit))];
        string budget = $"--budget {Quantity.AsOption(demands.BudgetMicroseconds)}";
        var commands = new TrialCommands(
            $"nanogc run periodic {_load.AsTyped(parsed, load)} {budget}",
            boardName is null ? null : $"nanogc flash --board {(boardName.Contains(' ', StringComparison.Ordinal) ? $"\"{boardName}\"" : boardName)}"
                + $"{(store.Text is null ? "" : $" --store {store.Text}")} --period {Quantity.AsOption(load.PeriodMicroseconds)} {budget}");
        var report = new PlanReport(demands, board?.Name, _load.CostSource(parsed), commands, verdicts);
        report.Write(terminal.Out);
        if (json is not null)
        {
            ResultFile.WriteJson(json, report.Figures());
        }

        if (verdicts.Any(verdict => verdict.Plan is not null))
        {
            return ExitStatus.Success;
        }

        terminal.Error.WriteLine("nanogc: the demands cannot be met");
        return ExitStatus.CheckFailed;
    }

    private IReadOnlyList<CollectorKind> ChooseCollectors(ParseResult parsed) => parsed.GetValue(_collector) switch
    {
        null => Planner.Collectors,
        CollectorKind.Cheney => throw new InputException("--collector: cheney stops the program for a whole cycle, so it has no plan"),
        { } collector => [collector],
    };

    private Demands ReadDemands(ParseResult parsed, Load load, BoardProfile? board)
    {
        double budget = parsed.GetValue(_budget) ?? board?.BudgetMicroseconds ?? throw LoadOptions.Missing(parsed, _budget);
        var demands = new Demands(load.LiveBytes, load.BytesPerSecond, load.PeriodMicroseconds, budget)
        {
            SmallestBytes = load.SmallestBytes,
            LargestBytes = load.LargestBytes,
            Slots = load.Slots,
            Handles = parsed.GetValue(_handles) ?? Demands.DefaultHandles,
            BurstBytes = parsed.GetValue(_burst) ?? 0,
            FragmentationPercent = parsed.GetValue(_fragmentation),
            Passes = parsed.GetValue(_passes),
            OpenTransactions = parsed.GetValue(_transactions) ?? OpenTransactions.None,
        };
        demands.Check();
        return demands;
    }
}
