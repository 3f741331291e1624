using NanoGc.Captures.Analysis;
using static NanoGc.Captures.Nanoseconds;

namespace NanoGc.Captures.Report;

/// <summary>The figures that --json writes. Scripts rely on these names.</summary>
internal static class JsonReport
{
    public static object Of(PauseReport report)
    {
        PauseAnalyzer analysis = report.Analysis;
        Distribution lengths = analysis.Lengths;
        double? Length(Func<long> figure) => lengths.Count > 0 ? ToMicroseconds(figure()) : null;
        return new
        {
            report.Verdict,
            report.Reason,
            report.Source.Format,
            report.Source.Channel,
            Simulated = report.Source.IsSimulated,
            SampleRateHz = report.Source.SampleRate,
            StartUs = ToMicroseconds(analysis.Start),
            DurationUs = ToMicroseconds(analysis.Duration),
            BudgetUs = analysis.Budget is { } budget ? ToMicroseconds(budget) : (double?)null,
            Pulses = lengths.Count,
            MinUs = Length(() => lengths.Min),
            P50Us = Length(() => lengths.Percentile(50)),
            P90Us = Length(() => lengths.Percentile(90)),
            P99Us = Length(() => lengths.Percentile(99)),
            P999Us = Length(() => lengths.Percentile(99.9m)),
            MaxUs = Length(() => lengths.Max),
            TotalUs = ToMicroseconds(lengths.Total),
            Worst = analysis.Worst is { } worst ? Describe(worst) : null,
            PausedUs = ToMicroseconds(analysis.Paused),
            OverBudget = analysis.Misses.Count,
            JoinedOverBudget = analysis.JoinedMisses.Count,
            analysis.Criteria.MinShare,
            WorstShare = report.Shares.MinBy(share => share.Share)?.Share,
            Overruns = analysis.LaneOf(Wire.Overrun).Count,
            TaskPeriod = analysis.TaskPeriod is { } period ? new { MinUs = ToMicroseconds(period.Shortest), MaxUs = ToMicroseconds(period.Longest) } : null,
            report.Warnings,
            Utilisation = analysis.Utilisations.Select(result =>
                new { WindowUs = ToMicroseconds(result.Window), Minimum = result.Share, AtUs = ToMicroseconds(result.Start) }),
            Misses = analysis.Misses.Listed.Select(Describe),
            JoinedMisses = analysis.JoinedMisses.Listed.Select(Describe),
        };
    }

    private static object Describe(Pause pause) => new
    {
        AtUs = ToMicroseconds(pause.Start),
        LengthUs = ToMicroseconds(pause.Length),
        Phase = pause.Phases.FirstOrDefault(),
        pause.Phases,
        Complete = pause.IsComplete,
        pause.Pulses,
    };
}
