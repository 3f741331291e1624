using System.CommandLine;
using System.Globalization;
using NanoGc.Cli.Common;
using NanoGc.Host;
using NanoGc.Lambda;
using NanoGc.Lambda.Syntax;

namespace NanoGc.Cli.Lambda;

/// <summary><c>nanogc lambda</c>: runs a functional program in the arena under one of four collection rules.</summary>
internal sealed class LambdaCommand : ISubcommand
{
    private readonly Argument<string> _file = new("FILE") { Description = "The program, such as: letrec p = <1, 2> in fst p" };
    private readonly Option<Rule?> _rule = QuantityOptions.Parsed<Rule?>(
        "--gc", string.Join('|', MachineOptions.RuleNames), "The collection rule. The default is fv.", name => MachineOptions.ParseRule(name));

    private readonly Option<bool> _survivors = new("--survivors") { Description = "Collect once, and print the bindings that remain instead of the answer." };
    private readonly Option<CollectorKind?> _collector = QuantityOptions.Collector("The heap's collector under fv and infer. The default is mark-sweep.");
    private readonly Option<int?> _arena = QuantityOptions.Size("--arena", $"The arena's size. The default is {Quantity.FormatSize(MachineOptions.DefaultArenaBytes)}.");
    private readonly Option<long?> _collectEvery = Count("--collect-every", "Also collect after every N steps. At 1 the surviving bytes are exact.");
    private readonly Option<long?> _maxSteps = Count("--max-steps", $"Stop a program after N steps. The default is {MachineOptions.DefaultMaxSteps}.");
    private readonly Option<string> _json = new("--json") { Description = "Write the figures as JSON.", HelpName = "FILE" };

    public Command Create(Terminal terminal)
    {
        var command = new Command("lambda", "Run a functional program in the arena, collecting by reachability, generation, type or inference.")
        {
            _file, _rule, _survivors, _collector, _arena, _collectEvery, _maxSteps, _json,
        };
        command.SetAction(parsed => Run(parsed, terminal));
        return command;
    }

    private static Option<long?> Count(string name, string description) => QuantityOptions.Parsed<long?>(name, "N", description, text =>
        long.TryParse(text, CultureInfo.InvariantCulture, out long count) && count > 0 ? count : throw new InputException($"'{text}' is not a whole number above 0"));

    private int Run(ParseResult parsed, Terminal terminal)
    {
        var options = new MachineOptions
        {
            Rule = parsed.GetValue(_rule) ?? Rule.FreeVariable,
            Collector = parsed.GetValue(_collector),
            ArenaBytes = parsed.GetValue(_arena) ?? MachineOptions.DefaultArenaBytes,
            CollectEvery = parsed.GetValue(_collectEvery) ?? 0,
            MaxSteps = parsed.GetValue(_maxSteps) ?? MachineOptions.DefaultMaxSteps,
        };
        (string file, string? json) = (parsed.GetRequiredValue(_file), parsed.GetValue(_json));
        ResultFile.CheckTargets([file], json);

        var machine = new LambdaMachine(Parser.Parse(TextFile.Read(file, Parser.MaxFileBytes), file), options);
        Allocator memory = machine.Allocator;
        IReadOnlyList<string>? survivors = null;
        long? answer = null;
        try
        {
            terminal.Out.WriteLine(parsed.GetValue(_survivors) ? string.Join(' ', survivors = machine.Survivors()) : $"{answer = machine.Run()}");
        }
        finally
        {
            // A fallback may be the reason why the arena is full.
            if (memory.Fallbacks > 0)
            {
                terminal.Error.WriteLine($"infer falls back to fv in {memory.Fallbacks:N0} of {memory.Inferences:N0} attempts: {memory.FirstFallbackCause}");
            }
        }

        string rule = MachineOptions.RuleNames[(int)options.Rule];
        string? collector = options.HeapCollector is { } kind ? CollectorNames.Of(kind) : null;
        terminal.Error.WriteLine(
            $"{rule}: peak {memory.PeakBytes} bytes, surviving {memory.SurvivingBytes} bytes "
            + $"(steps {machine.Steps}, collections {memory.Store.Collections}, arena {Quantity.FormatSize(options.ArenaBytes)}{(collector is null ? "" : ", ")}{collector})");
        if (json is not null)
        {
            ResultFile.WriteJson(json, new
            {
                answer,
                survivors,
                rule,
                collector,
                options.ArenaBytes,
                memory.PeakBytes,
                memory.SurvivingBytes,
                machine.Steps,
                memory.Store.Collections,
                memory.Fallbacks,
                memory.FirstFallbackCause,
            });
        }

        return ExitStatus.Success;
    }
}
