using NanoGc.Captures.Analysis;

namespace NanoGc.Captures.Formats;

/// <summary>A sigrok .sr file: a zip of INI metadata and packed samples.</summary>
internal sealed class SigrokSession : Capture
{
    public const string MetadataName = "metadata";

    private readonly SessionZip _zip;
    private readonly IReadOnlyList<string> _chunks;
    private readonly int _sampleBytes;

    public SigrokSession(SessionZip zip)
        : base(zip.File)
    {
        _zip = zip;
        IniSection device = zip.ReadSection(MetadataName, "[device");
        string chunkName = device.Text("capturefile") ?? throw Error($"the capture has no logic channel, only analogue ones; {ForeignFormats.ExportLevels}");
        _sampleBytes = device.Number("unitsize") is >= 1 and <= SampleScanner.MaxSampleBytes and long bytes
            ? (int)bytes
            : throw Error($"its metadata must give a unitsize of 1 to {SampleScanner.MaxSampleBytes}");
        SampleRate = Captures.SampleRate.TryParse(device.Text("samplerate") ?? "");
        Channels.AddRange(device.Numbered("probe").Where(probe => probe.Number > 0).Select(probe => new Channel(probe.Name, probe.Number - 1)
        {
            Unusable = probe.Number > _sampleBytes * 8 ? "is not in the stored samples" : null,
        }));
        Channels.AddRange(device.Numbered("analog").Select(analogue => new Channel(analogue.Name, ~analogue.Number) { Unusable = "is analogue" }));
        string prefix = chunkName + "-";
        _chunks = zip.Has(chunkName) ? [chunkName] : [.. Enumerable.Range(1, Math.Max(1, zip.CountOf(prefix))).Select(number => prefix + number)];
    }

    public override string Format => "sigrok session";

    public override void Read(IReadOnlyList<Probe> probes, PauseAnalyzer analyzer)
    {
        using var samples = new ChunkReader(_zip, _chunks);
        ReadPacked(samples, _sampleBytes, probes, analyzer);
    }
}
