using System.CommandLine;
using System.Globalization;
using NanoGc.Board;
using NanoGc.Captures;
using NanoGc.Captures.Analysis;
using NanoGc.Cli.Common;
using NanoGc.Devices.Profiles;
using NanoGc.Host;
using NanoGc.Simulation;
using NanoGc.Simulation.Queue;
using NanoGc.Simulation.Scripts;

namespace NanoGc.Cli.Run;

internal sealed class RunCommand : ISubcommand
{
    private const double DefaultBudgetMicroseconds = 1000;

    private readonly Argument<string> _program = new("queue|trees|periodic|FILE") { Description = "The queue sample, the binary-trees benchmark, a task that tries a plan, or a heap script." };
    private readonly Option<string> _input = new("--input") { Description = "queue: the file whose lines pass through the queue.", HelpName = "FILE" };
    private readonly Option<int?> _cutEvery = QuantityOptions.Size("--cut-every", "queue: lose power after about every so many bytes written, reboot and go on.");
    private readonly Option<int?> _depth = WholeNumber("--depth", "trees: the depth of the long-lived tree (default 10).");
    private readonly LoadOptions _load = new("periodic: ");
    private readonly Option<CollectorKind?> _collector = QuantityOptions.Collector("The collector (default: the image's, or mark-sweep).");
    private readonly Option<int?> _arena = QuantityOptions.Size("--arena", "The arena, 1k to 512k (default: the image's, or 64k; more for deep trees).");
    private readonly Option<double?> _budget = QuantityOptions.Microseconds("--budget", "The longest pause allowed; a miss gives status 1. Without it, slices are sized for 1ms.");
    private readonly Option<double?> _minShare = QuantityOptions.MinShare();
    private readonly Option<double?> _window = QuantityOptions.Microseconds("--window", "Give the program's worst share of any time this long (default 100ms).");
    private readonly Option<int?> _reserve = QuantityOptions.Size("--reserve", "Start a cycle in idle time when this much is free; nanogc plan gives it.");
    private readonly Option<string> _board = new("--board") { Description = "Take arena, reserve, collector, store and budget from a board profile or its file.", HelpName = "NAME" };
    private readonly Option<StoreKind?> _store = QuantityOptions.Store("The simulated storage (default: the image's, or fram).");
    private readonly Option<string> _image = new("--image") { Description = "Keep the storage in this file; a later run recovers from it.", HelpName = "FILE" };
    private readonly Option<int?> _seed = WholeNumber("--seed", "The same seed gives the same run (default 1).");
    private readonly Option<string> _vcd = new("--vcd") { Description = "Write the pin trace.", HelpName = "FILE" };
    private readonly Option<string> _html = new("--html") { Description = "Write the report as one offline page.", HelpName = "FILE" };
    private readonly Option<string> _json = ResultFile.JsonOption("Write the figures.");

    public Command Create(Terminal terminal)
    {
        var command = new Command("run", "Run a program on a simulated board, and report its pauses.")
        {
            _program, _input, _cutEvery, _depth, _collector, _arena, _reserve, _budget, _minShare, _window, _board, _store, _image, _seed, _vcd, _html, _json,
        };
        foreach (Option option in _load.All)
        {
            command.Add(option);
        }

        command.SetAction(parsed => Run(parsed, terminal));
        return command;
    }

    private static Option<int?> WholeNumber(string name, string description) => QuantityOptions.Parsed<int?>(name, "N", description, text =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : throw new InputException($"'{text}' is not a whole number of at most {int.MaxValue}"));

    private int Run(ParseResult parsed, Terminal terminal)
    {
        BoardProfile? board = LoadBoard(parsed);
        using IWorkload workload = ChooseWorkload(parsed, board, terminal);
        double? checkedBudget = parsed.GetValue(_budget) ?? board?.BudgetMicroseconds;
        double budget = checkedBudget ?? DefaultBudgetMicroseconds;
        (string? image, string? vcd, string? html, string? json) = (parsed.GetValue(_image), parsed.GetValue(_vcd), parsed.GetValue(_html), parsed.GetValue(_json));
        ResultFile.CheckTargets([workload is ScriptRun ? parsed.GetValue(_program) : parsed.GetValue(_input), parsed.GetValue(_board)], image, vcd, html, json);

        StoreKind? store = board is null ? parsed.GetValue(_store) : board.Store == BoardStore.Fram ? StoreKind.Fram : StoreKind.Flash;
        using var storage = new SimulatedStorage(
            image, store, board?.ArenaBytes ?? parsed.GetValue(_arena), board?.Collector ?? parsed.GetValue(_collector), workload.DefaultArenaBytes);
        string title = string.Join(", ", new[] { workload.Name, CollectorNames.Of(storage.Collector), board?.Name }.OfType<string>());
        int reserve = board?.ReserveBytes ?? parsed.GetValue(_reserve) ?? 0;
        if (reserve > HeapOptions.MaxArenaBytes)
        {
            throw new InputException($"--reserve: {Quantity.FormatSize(reserve)} is more than the largest arena, {Quantity.FormatSize(HeapOptions.MaxArenaBytes)}");
        }

        using var recorder = new RunRecorder(title, budget, storage.ArenaBytes, vcd, html, parsed.GetValue(_minShare), parsed.GetValue(_window));
        var machine = new SimulatedMachine(storage, budget, _load.Costs(parsed), recorder);
        machine.Options.ReserveBytes = reserve;

        int Report(string? failure)
        {
            PauseReport report = recorder.Finish(storage.Clock.Nanoseconds, failure);
            RunFigures figures = workload.AddTo(machine.Figures()) with
            {
                MinShare = report.Analysis.Criteria.MinShare,
                WorstShare = report.Shares is [var worst] ? worst.Share : null,
                ShareWindowUs = report.Shares is [var only] ? Nanoseconds.ToMicroseconds(only.Window) : null,
            };
            if (json is not null)
            {
                ResultFile.WriteJson(json, figures);
            }

            var summary = new RunSummary(figures, report, checkedBudget is not null);
            summary.Write(terminal.Error, workload is QueueRun);
            return summary.HasFailed ? ExitStatus.CheckFailed : ExitStatus.Success;
        }

        try
        {
            using var progress = new ProgressLine(terminal, () => $"{workload.Name}: {workload.Progress}, {machine.Cycles:N0} cycles, {machine.Cuts:N0} cuts");
            machine.Pins.Heartbeat = progress.Tick;
            workload.Run(machine);
        }
        catch (ArenaFullException)
        {
            // The figures show how the arena filled.
            Report("the program ran out of room");
            throw;
        }

        return Report(workload.Failure);
    }

    private IWorkload ChooseWorkload(ParseResult parsed, BoardProfile? board, Terminal terminal)
    {
        string program = parsed.GetRequiredValue(_program);
        var ownOptions = new Dictionary<string, IReadOnlyList<Option>> { ["queue"] = [_input, _cutEvery], ["trees"] = [_depth], ["periodic"] = _load.OfTask };
        string name = program.ToLowerInvariant();
        if (!ownOptions.ContainsKey(name) && !Path.Exists(program) && Spelling.Suggest(program, ownOptions.Keys) is [_, ..] suggestion)
        {
            throw new InputException($"{program}: no such file.{suggestion}");
        }

        foreach ((string owner, IReadOnlyList<Option> options) in ownOptions)
        {
            if (owner != name && options.FirstOrDefault(option => parsed.GetResult(option) is not null) is { } stray)
            {
                throw new InputException($"{stray.Name} belongs to 'nanogc run {owner}'");
            }
        }

        return name switch
        {
            "queue" => Queue(parsed, terminal),
            "trees" => new TreesRun(parsed.GetValue(_depth) ?? 10, terminal.Out),
            "periodic" when parsed.GetValue(_image) is not null => throw new InputException("periodic keeps nothing, so it takes no --image"),
            "periodic" => new PeriodicRun(_load.Read(parsed, board?.PeriodMicroseconds), parsed.GetValue(_seed) ?? 1),
            _ => new ScriptRun(program, terminal.Out),
        };
    }

    private QueueRun Queue(ParseResult parsed, Terminal terminal)
    {
        string input = parsed.GetValue(_input) ?? throw new InputException("queue needs --input FILE");
        int? cutEvery = parsed.GetValue(_cutEvery);

        // An image forgets each line that is printed, so printing to nobody must stop the run.
        Stream output = parsed.GetValue(_image) is null ? terminal.RawOut : terminal.CheckedOut;
        return cutEvery is 0
            ? throw new InputException("--cut-every 0 is too small for any progress")
            : new QueueRun(new LineSensor(input), cutEvery, parsed.GetValue(_seed) ?? 1, output, terminal.Error);
    }

    /// <summary>Options replace the profile's settings, and are checked against the board with them.</summary>
    private BoardProfile? LoadBoard(ParseResult parsed) => parsed.GetValue(_board) is { } name
        ? Boards.Load(name, new Option[] { _arena, _reserve, _collector, _store }.Select(
            option => new Setting(option.Name[2..], parsed.GetResult(option)?.Tokens[^1].Value, option.Name)))
        : null;
}
