using static System.FormattableString;

namespace NanoGc.Captures.Analysis;

/// <summary>What only a simulator knows.</summary>
internal sealed record SimulatedRun(int ArenaBytes, Lane ArenaUse, Lane PowerCuts, string? Failure);

/// <summary>Where the pauses came from. The sample rate is in hertz, where it is known.</summary>
internal sealed record Source(string Title, string Format, string Channel, double? SampleRate, SimulatedRun? Run = null)
{
    public bool IsSimulated { get; init; } = Run is not null;

    /// <summary>The nanoseconds in the file's unit of time, where that limits its precision.</summary>
    public double? Tick { get; init; }
}

/// <summary>The verdict on a finished analysis, in the words that the terminal and the page share.</summary>
internal sealed class PauseReport(Source source, PauseAnalyzer analysis)
{
    private static readonly long[] UsualWindows = [1_000_000, 10_000_000, 100_000_000, Nanoseconds.PerSecond];

    public Source Source => source;

    public PauseAnalyzer Analysis => analysis;

    public IReadOnlyList<Warning> Warnings { get; } = [.. Warning.For(source, analysis)];

    public IReadOnlyList<ProgramShare> Shares { get; } = ProgramShare.Of(analysis);

    public bool HasFailed => Failures().Any();

    /// <summary><c>pass</c>, <c>fail</c>, or <c>measured</c> where there is nothing to judge by, or no pause to judge.</summary>
    public string Verdict => HasFailed ? "fail" : (analysis.Budget is null && analysis.Criteria.MinShare is null) || analysis.Worst is null ? "measured" : "pass";

    public string Reason => HasFailed ? string.Join("; ", Failures()) : (analysis.Worst?.Length, analysis.Budget) switch
    {
        (null, _) => "the run had no pause, so it says nothing about the budget",
        (long worst, null) => $"{Pauses}, the worst {Nanoseconds.Format(worst)}; give --budget for a verdict{(analysis.Criteria.MinShare is null ? "" : " on their length")}",
        (long worst, long budget) => $"{Pauses} within the budget of {Nanoseconds.Format(budget)}, the worst {Nanoseconds.Format(worst)}",
    };

    /// <summary>What the pauses left to the program, as a sentence.</summary>
    public string ShareText => Shares is []
        ? "The program's share is unknown."
        : $"T{string.Join("; ", Shares)[1..]}{(analysis.Criteria.MinShare is { } least ? $"; its minimum is {Percent(least)}" : "")}.";

    /// <summary>How the program's share fails its minimum, if it has one and does.</summary>
    public string? ShareFailure => analysis.Criteria.MinShare is not { } least ? null
        : Shares.MinBy(share => share.Share) is { } smallest && smallest.Share < least ? $"{smallest}, under its minimum of {Percent(least)}"
        : analysis.Criteria.Windows.Any(window => window <= analysis.Duration && !Shares.Any(share => share.Window == window))
            ? "a window holds too many pauses for the program's share to be judged"
            : null;

    /// <summary>Every miss that is listed, in order of time.</summary>
    public IEnumerable<Pause> Misses => analysis.Misses.Listed.Concat(analysis.JoinedMisses.Listed).OrderBy(miss => miss.Start);

    public long MissCount => analysis.Misses.Count + analysis.JoinedMisses.Count;

    /// <summary>The longest pause, be it a complete pulse or a miss of another kind.</summary>
    public Pause? Longest => new[] { analysis.Worst, analysis.Misses.Worst, analysis.JoinedMisses.Worst }.MaxBy(pause => pause?.Length);

    public string Origin => string.Join(", ", new[]
    {
        source.Format,
        source.IsSimulated && source.Run is null ? "simulated" : null,
        source.Run is null ? $"channel {source.Channel}" : null,
        Nanoseconds.Format(analysis.Duration) + " long",
        source.SampleRate is { } rate ? "sampled at " + SampleRate.Format(rate) : null,
    }.OfType<string>());

    /// <summary>The windows that the user asked for, or else a few usual ones.</summary>
    public IEnumerable<Utilisation> ChosenUtilisations =>
        analysis.Utilisations.Where(result => (analysis.Criteria.Windows.Count > 0 ? analysis.Criteria.Windows : UsualWindows).Contains(result.Window));

    private string Pauses => Count(analysis.Lengths.Count);

    public static string Percent(double share) => Invariant($"{share * 100:0.##}%");

    public IEnumerable<(string Name, string Value)> Figures()
    {
        Distribution lengths = analysis.Lengths;
        yield return ("pauses", Invariant($"{lengths.Count:N0}"));
        if (lengths.Count > 0)
        {
            yield return ("shortest", Nanoseconds.Format(lengths.Min));
            foreach (decimal percent in (decimal[])[50, 90, 99, 99.9m])
            {
                yield return (Invariant($"p{percent}"), Nanoseconds.Format(lengths.Percentile(percent)));
            }
        }

        if (Longest is { } longest)
        {
            yield return ("worst", longest.LengthText);
            yield return ("time paused", Percent(1 - analysis.FreeShare));
        }

        if (analysis.LaneOf(Wire.Overrun).Count is > 0 and long overruns)
        {
            yield return ("overruns", Invariant($"{overruns:N0}"));
        }

        if (analysis.TaskPeriod is { } period)
        {
            yield return ("task period", $"{Nanoseconds.Format(period.Shortest)} to {Nanoseconds.Format(period.Longest)}");
        }

        if (source.Run is { } run)
        {
            yield return ("power cuts", Invariant($"{run.PowerCuts.Count:N0}"));
        }
    }

    private static string Count(long pauses) => Invariant($"{pauses:N0} {(pauses == 1 ? "pause" : "pauses")}");

    private static string Over(Pause worst, long budget) => worst.IsComplete ? $"{worst.LengthText} ({Nanoseconds.Format(worst.Length - budget)} over)" : worst.LengthText;

    private IEnumerable<string> Failures()
    {
        if (source.Run?.Failure is { } failure)
        {
            yield return failure;
        }

        if (analysis.Budget is { } budget && MissCount > 0)
        {
            yield return DescribeMisses(budget);
        }
        else if (source.Run is not null && analysis.LaneOf(Wire.Overrun).Count is > 0 and long overruns)
        {
            yield return Invariant($"{overruns:N0} of {Pauses} overran their units");
        }
        else if (source.Run is null && analysis.Worst is null)
        {
            // A simulator has no probe to come loose.
            yield return $"no complete pause on '{source.Channel}'; check the channel, the wiring and that the collector ran";
        }

        if (ShareFailure is { } tooLittle)
        {
            yield return tooLittle;
        }
    }

    private string DescribeMisses(long budget)
    {
        (MissList misses, MissList joined) = (analysis.Misses, analysis.JoinedMisses);
        string limit = $"the budget of {Nanoseconds.Format(budget)}";
        long unfinished = misses.Unfinished;
        string? pulses = misses.Worst is not { } worst ? null
            : misses.Count == 1 && unfinished == 1 ? $"an unfinished pause at {Nanoseconds.FormatMoment(worst.Start)} lasted {worst.LengthText}, over {limit}"
            : Invariant($"{misses.Count:N0} of {Count(analysis.Lengths.Count + unfinished)} over {limit}, the worst {Over(worst, budget)}")
                + (unfinished > 0 ? Invariant($", {unfinished:N0} of them unfinished") : "");
        string? glitches = joined.Worst is not { } longest ? null
            : Invariant($"pulses parted by less than {analysis.Criteria.Glitch:N0} ns add up to {Count(joined.Count)} over {limit}, the worst {Over(longest, budget)}");
        return string.Join("; ", new[] { pulses, glitches }.OfType<string>());
    }
}
