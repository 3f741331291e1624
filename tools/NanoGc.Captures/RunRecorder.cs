using NanoGc.Captures.Analysis;
using NanoGc.Captures.Formats;
using NanoGc.Captures.Report;

namespace NanoGc.Captures;

/// <summary>
/// Turns a simulated run into a verdict, a VCD trace and an HTML report, in bounded memory.
/// Times are nanoseconds from the start of the run, and never go back.
/// </summary>
public sealed class RunRecorder : IDisposable
{
    private readonly string _title;
    private readonly string? _htmlPath;
    private readonly VcdWriter? _vcd;
    private readonly PauseAnalyzer _analyzer;
    private readonly Lane _arenaUse = new();
    private readonly Lane _powerCuts = new();
    private readonly int _arenaBytes;
    private int _high;

    /// <summary>Starts a recording with every pin low. A null path leaves that file out.</summary>
    public RunRecorder(string title, double? budgetMicroseconds, int arenaBytes, string? vcdPath, string? htmlPath, double? minShare = null, double? windowMicroseconds = null)
    {
        _title = title;
        _htmlPath = htmlPath;
        _arenaBytes = arenaBytes;
        _analyzer = new PauseAnalyzer(new Criteria(Nanoseconds.FromMicroseconds(budgetMicroseconds))
        {
            MinShare = minShare,
            Windows = Nanoseconds.FromMicroseconds(windowMicroseconds) is { } window ? [window] : [],
            Glitch = 0,
        });
        _analyzer.Change(0, high: 0, unknown: 0);
        _vcd = vcdPath is null ? null : new VcdWriter(File.Create(vcdPath), [.. Wires.All.Select(Wires.Name)]);
    }

    /// <summary>Drives the pin of one of the runtime's signals.</summary>
    public void Set(long nanoseconds, Signal signal, bool high) => Set(nanoseconds, WireOf(signal), high);

    /// <summary>Drives the pin of the program's periodic task.</summary>
    public void SetTask(long nanoseconds, bool high) => Set(nanoseconds, Wire.Task, high);

    /// <summary>Notes how much of the arena is in use. Call it as often as you like: samples are thinned, and peaks kept.</summary>
    public void ArenaUse(long nanoseconds, int usedBytes) => _arenaUse.Add(nanoseconds, nanoseconds, usedBytes);

    /// <summary>Notes a loss of power, which drops every pin.</summary>
    public void PowerCut(long nanoseconds)
    {
        _powerCuts.Add(nanoseconds, nanoseconds, 0);
        foreach (Wire wire in Wires.All)
        {
            Set(nanoseconds, wire, high: false);
        }
    }

    /// <inheritdoc/>
    public void Dispose() => _vcd?.Dispose();

    /// <summary>Ends the trace and writes the report.</summary>
    /// <param name="nanoseconds">When the run ended.</param>
    /// <param name="failure">Why it ended early, if it did.</param>
    internal PauseReport Finish(long nanoseconds, string? failure = null)
    {
        _vcd?.Finish(nanoseconds);
        _analyzer.Change(nanoseconds, _high, unknown: 0);
        _analyzer.Finish();
        var run = new SimulatedRun(_arenaBytes, _arenaUse, _powerCuts, failure);
        var report = new PauseReport(new Source(_title, "simulated", Wire.Slice.Name(), SampleRate: null, run), _analyzer);
        if (_htmlPath is not null)
        {
            HtmlReport.Write(_htmlPath, report);
        }

        return report;
    }

    private static Wire WireOf(Signal signal) => signal switch
    {
        Signal.Slice => Wire.Slice,
        Signal.Mark => Wire.Mark,
        Signal.Sweep => Wire.Sweep,
        Signal.StorageWrite => Wire.Storage,
        Signal.Overrun => Wire.Overrun,
        _ => throw new ArgumentOutOfRangeException(nameof(signal)),
    };

    private void Set(long nanoseconds, Wire wire, bool high)
    {
        if (high == ((_high & wire.Bit()) != 0))
        {
            return;
        }

        _high ^= wire.Bit();
        _vcd?.Toggle(nanoseconds, (int)wire);
        _analyzer.Change(nanoseconds, _high, unknown: 0);
    }
}
