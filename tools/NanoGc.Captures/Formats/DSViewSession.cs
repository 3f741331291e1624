using NanoGc.Captures.Analysis;

namespace NanoGc.Captures.Formats;

/// <summary>A DSView .dsl file. Version 1 packs 16 channels in each sample; later ones keep channel N in the blocks <c>L-N/0</c>, <c>L-N/1</c> and so on.</summary>
internal sealed class DSViewSession : Capture
{
    public const string HeaderName = "header";

    private const string PackedName = "data";
    private const int PackedSampleBytes = 2;
    private const int MaxChannels = 128;

    private readonly SessionZip _zip;
    private readonly IniSection _header;
    private readonly bool _isPacked;

    public DSViewSession(SessionZip zip)
        : base(zip.File)
    {
        _zip = zip;
        _header = zip.ReadSection(HeaderName, "[header");
        if (_header.Number("device mode") > 0)
        {
            throw Error("this DSView session holds an oscilloscope's or data logger's volts; capture the pin in Logic Analyzer mode");
        }

        SampleRate = Captures.SampleRate.TryParse(_header.Text("samplerate") ?? "");
        _isPacked = zip.Has(PackedName);
        List<(int Number, string Name)> probes = [.. _header.Numbered("probe")];
        if (_isPacked)
        {
            Channels.AddRange(probes.Where(probe => probe.Number < PackedSampleBytes * 8).Select(probe => new Channel(probe.Name, probe.Number)));
            return;
        }

        // Some versions number the probes without the disabled ones, so they pair with the stored channels in order, as in DSView.
        int[] stored = [.. Enumerable.Range(0, MaxChannels).Where(channel => zip.Has(BlockName(channel, 0)))];
        if (stored.Length != probes.Count)
        {
            throw Error($"the file is damaged: its header names {probes.Count} channel(s), and it holds samples of {stored.Length}");
        }

        Channels.AddRange(probes.Zip(stored, (probe, channel) => new Channel(probe.Name, channel)));
    }

    public override string Format => "DSView session";

    public override void Read(IReadOnlyList<Probe> probes, PauseAnalyzer analyzer)
    {
        if (_isPacked)
        {
            using var samples = new ChunkReader(_zip, [PackedName]);
            ReadPacked(samples, PackedSampleBytes, probes, analyzer);
            return;
        }

        int blocks = (int)Math.Clamp(_header.Number("total blocks") ?? _zip.CountOf($"L-{probes[0].Channel.Index}/"), 1, int.MaxValue);
        ChunkReader[] planes = [.. probes.Select(probe => new ChunkReader(_zip, Enumerable.Range(0, blocks).Select(block => BlockName(probe.Channel.Index, block))))];
        try
        {
            ReadPlanes(planes, probes, analyzer);
        }
        finally
        {
            Array.ForEach(planes, plane => plane.Dispose());
        }
    }

    private static string BlockName(int channel, int block) => $"L-{channel}/{block}";

    private void ReadPlanes(ChunkReader[] planes, IReadOnlyList<Probe> probes, PauseAnalyzer analyzer)
    {
        double rate = RequireSampleRate();

        // A range saved between cursors keeps the whole capture's total, so fewer samples are no fault. More are padding.
        long total = _header.Number("total samples") ?? long.MaxValue;
        var scanner = new PlaneScanner(probes, (sample, high) => analyzer.Change(TimeOfSample(sample, rate), high, unknown: 0));
        int bytes;
        do
        {
            int[] counts = [.. planes.Zip(scanner.Blocks, (plane, block) => plane.Fill(block))];
            bytes = counts.Distinct().Count() == 1 ? counts[0] : throw Error("the file is damaged: its channels differ in length");
            scanner.Scan((int)Math.Min(bytes * 8, total - scanner.Samples));
        }
        while (bytes > 0);

        scanner.Finish();
    }
}
