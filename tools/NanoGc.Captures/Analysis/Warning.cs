using static System.FormattableString;

namespace NanoGc.Captures.Analysis;

/// <summary>A reason to doubt the verdict. Scripts match the code; people read the message.</summary>
internal sealed record Warning(string Code, string Message)
{
    private const int SamplesInBudget = 10;

    // Fewer pauses than this can share a coarse grid, or fill a capture, by chance.
    private const int PausesToShowPattern = 16;

    public static IEnumerable<Warning> For(Source source, PauseAnalyzer analysis)
    {
        if (source.Run is null && analysis.Budget is { } budget && Coarseness(source, analysis, budget) is { } coarseness)
        {
            yield return new("coarse-sample-rate", coarseness);
        }

        if (!source.IsSimulated && LooksActiveLow(analysis))
        {
            string advice = analysis.InvertedWires == 0 ? "if the signal is active-low, give --invert" : "if the signal is active-high, leave out --invert";
            yield return new("polarity", $"'{source.Channel}' shows a pause for {PauseReport.Percent(1 - analysis.FreeShare)} of the capture; {advice}");
        }

        if (analysis.OpeningPulse is { } opening)
        {
            yield return new("starts-in-pause", $"the capture starts in a pause; {Lasted(opening, analysis)}");
        }

        if (analysis.ClosingPulse is { } closing)
        {
            yield return new("ends-in-pause", closing > 0
                ? $"the capture ends in a pause; {Lasted(closing, analysis)}"
                : "the file ends at the rise of a pause, and does not say how long the capture went on; a board that hung would look like this");
        }

        if (analysis.Gaps > 0)
        {
            yield return new("gaps", Invariant($"the level is unknown in {analysis.Gaps:N0} gap(s); a pulse that touches a gap is unfinished"));
        }

        if (source.Run is null && analysis.Misses.Count == 0 && analysis.LaneOf(Wire.Overrun).Count is > 0 and long overruns)
        {
            yield return new("overruns", Invariant($"the overrun pin rose {overruns:N0} time(s): the runtime went past its own budget"));
        }

        foreach (long window in analysis.Criteria.Windows.Except(analysis.Utilisations.Select(result => result.Window)))
        {
            string cause = window > analysis.Duration
                ? "the capture is shorter than that"
                : Invariant($"one holds more than {UtilisationMeter.MaxPauses:N0} pauses");
            yield return new("window", $"no utilisation for windows of {Nanoseconds.Format(window)}: {cause}");
        }
    }

    // A signal that rests low and then sticks high is a hang, and inverting it would hide that.
    private static bool LooksActiveLow(PauseAnalyzer analysis) =>
        analysis.Paused - (analysis.StartsInPause ? 0 : analysis.ClosingPulse ?? 0) > analysis.Duration / 2.0
        && (analysis.StartsInPause || analysis.Lengths.Count >= PausesToShowPattern);

    private static string Lasted(long length, PauseAnalyzer analysis) =>
        $"it lasted at least {Nanoseconds.Format(length)}{(length > analysis.Budget ? ", which is already over the budget" : "")}";

    // Each edge is seen up to one sample late, so a measured length is within one sample of the true one.
    private static string? Coarseness(Source source, PauseAnalyzer analysis, long budget)
    {
        double? stated = new[] { Nanoseconds.PerSecond / source.SampleRate, source.Tick }.Max();
        double step = stated ?? (analysis.Lengths.Count >= PausesToShowPattern ? analysis.EdgeGrid : 0);
        string known = stated is not null
            ? $"the sample rate of {SampleRate.Format(Nanoseconds.PerSecond / step)} is too coarse for the verdict"
            : "the file gives no sample rate, and its edges suggest one too coarse for the verdict";
        if (step * SamplesInBudget > budget)
        {
            string enough = SampleRate.Format((double)SamplesInBudget * Nanoseconds.PerSecond / budget);
            return $"{known}: lengths are known to ±{Nanoseconds.Format(step)}; sample at {enough} or more";
        }

        return analysis.Worst is { } worst && Math.Abs(worst.Length - budget) < step
            ? $"{known}: the worst pause is within one sample ({Nanoseconds.Format(step)}) of the budget"
            : null;
    }
}
