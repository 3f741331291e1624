using NanoGc.Captures.Analysis;
using NanoGc.Captures.Formats;
using NanoGc.Host;

namespace NanoGc.Captures;

/// <summary>A capture file and what to ask of it. A sample rate replaces the file's own.</summary>
internal sealed record AnalysisRequest(string File, IReadOnlyDictionary<Wire, string> Channels, Criteria Criteria, double? SampleRate, bool IsInverted)
{
    public PauseReport Run()
    {
        using FileStream stream = TextFile.Open(File);
        Capture capture = CaptureFormats.Open(File, stream);
        capture.SampleRate = SampleRate ?? capture.SampleRate;
        IReadOnlyList<Probe> probes = ChannelChoice.Resolve(capture, Channels);
        var analyzer = new PauseAnalyzer(Criteria) { InvertedWires = IsInverted ? probes.Sum(probe => probe.Wire.Bit()) : 0 };
        capture.Read(probes, analyzer);
        analyzer.Finish();
        var source = new Source(Path.GetFileName(File), capture.Format, Printable.Of(ChannelChoice.NameOf(capture, probes[0].Channel)), capture.SampleRate)
        {
            Tick = capture.Tick,
            IsSimulated = capture.IsSimulated,
        };
        return new PauseReport(source, analyzer);
    }
}
