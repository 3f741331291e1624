using NanoGc.Captures.Analysis;
using NanoGc.Host;

namespace NanoGc.Captures.Formats;

/// <summary>A signal in a capture. The index says where its reader finds it; aliases share one.</summary>
internal sealed record Channel(string Name, int Index)
{
    /// <summary>The dotted path of a VCD signal's scope, with a last dot.</summary>
    public string Scope { get; init; } = "";

    /// <summary>Why it cannot be read as high and low, as in "is analogue".</summary>
    public string? Unusable { get; init; }

    public string Path => Scope + Name;
}

/// <summary>The channel that shows a wire.</summary>
internal readonly record struct Probe(Wire Wire, Channel Channel);

/// <summary>A capture whose header has been read.</summary>
internal abstract class Capture(string file)
{
    public string File => file;

    public abstract string Format { get; }

    public List<Channel> Channels { get; } = [];

    /// <summary>In hertz, where the file or the user gives it.</summary>
    public double? SampleRate { get; set; }

    /// <summary>The unit that the file counts time in, in nanoseconds, where that limits its precision.</summary>
    public double? Tick { get; protected set; }

    public bool IsSimulated { get; protected set; }

    /// <summary>Streams the rest of the file to the analyser. It can be called once.</summary>
    public abstract void Read(IReadOnlyList<Probe> probes, PauseAnalyzer analyzer);

    protected InputException Error(string cause) => new($"{file}: {cause}");

    protected InputException Truncated(string evidence) => Error($"the file is truncated: {evidence}");

    protected double RequireSampleRate() => SampleRate ?? throw Error("the file gives no sample rate; name it, as in --sample-rate 24MHz");

    /// <summary>Reads samples that each hold a bit for every channel.</summary>
    protected void ReadPacked(ChunkReader samples, int sampleBytes, IReadOnlyList<Probe> probes, PauseAnalyzer analyzer)
    {
        double rate = RequireSampleRate();
        var scanner = new SampleScanner(sampleBytes, probes, (sample, high) => analyzer.Change(TimeOfSample(sample, rate), high, unknown: 0));
        for (int count; (count = samples.Fill(scanner.FreeSpace())) > 0;)
        {
            scanner.Scan(count);
        }

        if (!scanner.TryFinish())
        {
            throw Truncated("it ends within a sample");
        }
    }

    protected long TimeOfSample(long sample, double rate) =>
        Nanoseconds.FromSeconds(sample / rate) ?? throw Error($"sample {sample} is more than a century into the capture");
}
