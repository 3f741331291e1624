using System.CommandLine;
using NanoGc.Captures;
using NanoGc.Captures.Analysis;
using NanoGc.Captures.Report;
using NanoGc.Cli.Common;
using NanoGc.Host;

namespace NanoGc.Cli.Analyze;

/// <summary><c>nanogc analyze</c>: a verdict on the pauses in a logic-analyser capture.</summary>
internal sealed class AnalyzeCommand : ISubcommand
{
    private readonly Argument<string> _capture = new("CAPTURE") { Description = "A sigrok .sr, DSView .dsl, VCD, CSV or Logic 2 binary file." };
    private readonly Option<double?> _budget = QuantityOptions.Microseconds("--budget", "Fail if a pause is longer than this.");
    private readonly Option<string[]> _windows = new("--window")
    {
        Description = "Give the program's worst share of any time this long (default 100ms). It may be repeated.",
        HelpName = "TIME",
    };

    private readonly Option<double?> _minShare = QuantityOptions.MinShare();
    private readonly Option<long?> _glitch = QuantityOptions.Parsed<long?>(
        "--glitch", "TIME", "Pulses parted by less than this are judged as one pause (default 100ns); 0 judges each alone.", text => text.Trim() is "0" or "0ns" or "0us" ? 0 : ParseTime(text));

    private readonly Option<bool> _invert = new("--invert") { Description = "The pins are active-low: a pause is a low pulse." };
    private readonly Option<double?> _sampleRate =
        QuantityOptions.Parsed<double?>("--sample-rate", "RATE", "The sample rate, as in 24MHz, where the file lacks it.", text => SampleRate.Parse(text));

    private readonly Option<string> _html = new("--html") { Description = "Write the report as one offline page.", HelpName = "FILE" };
    private readonly Option<string> _json = ResultFile.JsonOption("Write the figures as JSON.");
    private readonly Dictionary<Wire, Option<string>> _channels = Wires.All.ToDictionary(wire => wire, ChannelOption);

    public Command Create(Terminal terminal)
    {
        var command = new Command("analyze", "Measure the pauses in a logic-analyser capture, and judge them by a budget.")
        {
            _capture, _channels[Wire.Slice], _budget, _minShare, _windows, _glitch, _invert, _html, _json, _sampleRate,
        };
        foreach (Wire wire in Wires.All.Where(wire => wire != Wire.Slice))
        {
            command.Add(_channels[wire]);
        }

        command.SetAction(parsed => Run(parsed, terminal));
        return command;
    }

    private static Option<string> ChannelOption(Wire wire) => wire == Wire.Slice
        ? new("--channel") { Description = "The channel that is high in a pause. By default 'slice', or the only one. NAME#2 is the second of that name.", HelpName = "NAME" }
        : new($"--{wire.Name()}") { Description = $"The channel on the {wire.Name()} pin, if it is not named '{wire.Name()}'.", HelpName = "NAME" };

    private static long ParseTime(string text) => Nanoseconds.FromMicroseconds(Quantity.ParseMicroseconds(text))!.Value;

    private static long ParseWindow(string text)
    {
        try
        {
            return ParseTime(text);
        }
        catch (InputException error)
        {
            throw new InputException($"--window: {error.Message}", error);
        }
    }

    private int Run(ParseResult parsed, Terminal terminal)
    {
        var request = new AnalysisRequest(
            parsed.GetRequiredValue(_capture),
            _channels.Where(entry => parsed.GetValue(entry.Value) is not null).ToDictionary(entry => entry.Key, entry => parsed.GetRequiredValue(entry.Value)),
            new Criteria(Nanoseconds.FromMicroseconds(parsed.GetValue(_budget)))
            {
                Windows = [.. (parsed.GetValue(_windows) ?? []).Select(ParseWindow)],
                MinShare = parsed.GetValue(_minShare),
                Glitch = parsed.GetValue(_glitch) ?? Criteria.DefaultGlitch,
            },
            parsed.GetValue(_sampleRate),
            parsed.GetValue(_invert));
        (string? html, string? json) = (parsed.GetValue(_html), parsed.GetValue(_json));
        ResultFile.CheckTargets([request.File], html, json);

        PauseReport report = request.Run();
        TextReport.Write(terminal.Out, report);
        foreach (Warning warning in report.Warnings)
        {
            terminal.Error.WriteLine($"warning: {warning.Message}");
        }

        if (json is not null)
        {
            ResultFile.WriteJson(json, JsonReport.Of(report));
        }

        if (html is not null)
        {
            HtmlReport.Write(html, report);
        }

        return report.HasFailed ? ExitStatus.CheckFailed : ExitStatus.Success;
    }
}
