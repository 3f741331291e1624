using System.CommandLine;
using System.Diagnostics;
using NanoGc.Benchmarks;
using NanoGc.Benchmarks.Classes;
using NanoGc.Cli.Common;
using NanoGc.Devices.Interpreter;
using NanoGc.Host;

namespace NanoGc.Cli.Bench;

internal sealed class BenchCommand : ISubcommand
{
    /// <summary>The project whose device assemblies this command carries.</summary>
    internal const string Carried = "NanoGc.Benchmarks.Classes";

    private readonly Option<string?> _on = QuantityOptions.Choice("--on", "Where to run (default: both, or .NET where nanoCLR is not installed).", ["dotnet", "nanoclr"]);
    private readonly Option<string?> _workload = QuantityOptions.Choice("--workload", "Only this workload.", WholeSuite.Workloads);
    private readonly Option<CollectorKind?> _collector = QuantityOptions.Collector("Only this collector, beside the platform's heap.");
    private readonly Option<int?> _sliceUnits = new("--slice-units")
    {
        Description = $"The work units in a slice (default: {Suite.InterpretedSliceUnits}, or {Suite.NativeSliceUnits} with the native kernel).",
        HelpName = "N",
    };

    private readonly Option<int?> _spread = new("--allocations-per-slice")
    {
        Description = $"The allocations between two slices (default: 1, or {Suite.NativeAllocationsPerSlice} with the native kernel).",
        HelpName = "N",
    };

    private readonly Option<int> _rounds = new("--rounds") { Description = "Each figure is the best of so many rounds.", HelpName = "N", DefaultValueFactory = _ => 5 };
    private readonly Option<string> _json = new("--json") { Description = "Write every measurement.", HelpName = "FILE" };

    public Command Create(Terminal terminal)
    {
        var command = new Command("bench", "Measure every collector beside the platform's own heap, on .NET and on nanoCLR.")
        {
            _on, _workload, _collector, _sliceUnits, _spread, _rounds, _json,
        };
        command.SetAction(parsed => Run(parsed, terminal));
        return command;
    }

    internal static KernelState KernelOf(NanoClr interpreter) =>
        Enum.Parse<KernelState>(interpreter.Run(new DeviceCall(DeviceAssembly.Carried(Carried, "NanoGc.Benchmarks"), $"{typeof(Suite).FullName}.{nameof(Suite.Kernel)}"))[^1]);

    private int Run(ParseResult parsed, Terminal terminal)
    {
        (string? on, string? json, int rounds) = (parsed.GetValue(_on), parsed.GetValue(_json), parsed.GetValue(_rounds));
        (int? units, int? spread) = (parsed.GetValue(_sliceUnits), parsed.GetValue(_spread));
        if (units is < 1 or > 100_000 || spread is < 1 or > 4096 || rounds is < 1 or > 1000)
        {
            throw new InputException("--slice-units is 1 to 100000, --allocations-per-slice 1 to 4096, and --rounds 1 to 1000");
        }

        ResultFile.CheckTargets([], json);
        string workload = parsed.GetValue(_workload) ?? "";
        string collector = parsed.GetValue(_collector) is { } kind ? CollectorNames.Of(kind) : "";
        NanoClr? interpreter = on == "nanoclr" || (on is null && NanoClr.Missing is null) ? NanoClr.Find() : null;
        List<BenchRun> runs = [];

        void Measure(string where, KernelState kernel, Action<BenchRun, Action<string>> measure)
        {
            BenchRun run = kernel == KernelState.Native
                ? new(where, "native", units ?? Suite.NativeSliceUnits, spread ?? Suite.NativeAllocationsPerSlice, rounds, [])
                : new(where, "managed", units ?? Suite.InterpretedSliceUnits, spread ?? 1, rounds, []);
            using (var progress = new ProgressLine(terminal, () => $"{where}: {run.Measurements[^1].Workload} on {run.Measurements[^1].Heap}"))
            {
                measure(run, line =>
                {
                    run.Measurements.Add(Measurement.Parse(line));
                    progress.Tick();
                });
            }

            string apart = run.AllocationsPerSlice > 1 ? $", {run.AllocationsPerSlice} allocations apart" : "";
            terminal.Out.WriteLine($"{(runs.Count > 0 ? "\n" : "")}{where}; kernel {run.Kernel}; slices of {run.SliceUnits} units{apart}, best of {rounds} rounds");
            runs.Add(run);
            new BenchReport(run.Measurements).Write(terminal.Out);
        }

        if (on != "nanoclr")
        {
            Measure(".NET host", NativeKernel.State, (run, hear) =>
                WholeSuite.Run(new StopwatchClock(), HostChecksum.Instance, run.SliceUnits, run.AllocationsPerSlice, rounds, workload, collector, hear.Invoke));
        }

        if (interpreter is not null)
        {
            KernelState kernel = KernelOf(interpreter);
            if (kernel == KernelState.OtherBuild)
            {
                terminal.Error.WriteLine("This nanoCLR has the native kernel of another build of nanoGc, which is not used; nanogc native writes this build's.");
            }

            Measure("nanoCLR on a PC", kernel, (run, hear) => interpreter.Run(
                new DeviceCall(DeviceAssembly.Carried(Carried), $"{typeof(WholeSuite).FullName}.{nameof(WholeSuite.RunOnInterpreter)}", run.SliceUnits, run.AllocationsPerSlice, rounds, workload, collector)
                {
                    Limit = TimeSpan.FromMinutes(10 * rounds),
                    OnLine = hear,
                }));
        }
        else if (on is null)
        {
            terminal.Error.WriteLine($"nanoCLR was left out: {NanoClr.Missing}");
        }

        if (json is not null)
        {
            ResultFile.WriteJson(json, runs);
        }

        return ExitStatus.Success;
    }

    private sealed record BenchRun(string RanOn, string Kernel, int SliceUnits, int AllocationsPerSlice, int Rounds, List<Measurement> Measurements);

    private sealed class StopwatchClock : IClock
    {
        private readonly long _origin = Stopwatch.GetTimestamp();

        public long Nanoseconds => (long)((Stopwatch.GetTimestamp() - _origin) * (1e9 / Stopwatch.Frequency));
    }
}
