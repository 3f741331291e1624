using static System.FormattableString;

namespace NanoGc.Captures.Analysis;

/// <summary>The least time that the pauses left to the program in any window, or in all of a capture that is shorter than the window.</summary>
internal sealed record ProgramShare(long Window, double Share, long Start, bool IsWholeCapture)
{
    /// <summary>One for each window that was asked for, or else for the default one. A window that the meter gave up has none.</summary>
    public static IReadOnlyList<ProgramShare> Of(PauseAnalyzer analysis) =>
    [
        .. (analysis.Criteria.Windows is [] ? [Criteria.DefaultWindow] : analysis.Criteria.Windows.Order().ToArray())
            .Select(window => window > analysis.Duration
                ? new ProgramShare(analysis.Duration, analysis.FreeShare, analysis.Start, IsWholeCapture: true)
                : analysis.Utilisations.Where(result => result.Window == window)
                    .Select(result => new ProgramShare(window, result.Share, result.Start, IsWholeCapture: false)).FirstOrDefault())
            .OfType<ProgramShare>()
            .Distinct(),
    ];

    /// <summary>Rounds down, so that a share under a minimum never reads as equal to it.</summary>
    public static string Percent(double share) => Invariant($"{Math.Floor((share * 10_000) + 1e-7) / 100:0.##}%");

    public override string ToString() => $"the program got {Percent(Share)} of the {(IsWholeCapture ? "whole" : "worst")} {Nanoseconds.Format(Window)}";
}
