namespace NanoGc.Captures.Analysis;

/// <summary>What the pauses are judged by. Times are nanoseconds.</summary>
internal sealed record Criteria(long? Budget)
{
    public const long DefaultWindow = 100_000_000;
    public const long DefaultGlitch = 100;

    /// <summary>The lengths of time over which the user wants the program's share.</summary>
    public IReadOnlyList<long> Windows { get; init; } = [];

    /// <summary>The least share of any such window that the program must get, from 0 to 1.</summary>
    public double? MinShare { get; init; }

    /// <summary>A low time shorter than this is noise, and the pulses on either side are one pause to the program.</summary>
    public long Glitch { get; init; } = DefaultGlitch;
}
