using NanoGc.Captures.Analysis;
using static System.FormattableString;

namespace NanoGc.Captures.Report;

/// <summary>The report for a terminal or a build log.</summary>
internal static class TextReport
{
    private const int MaxMissLines = 100;

    public static void Write(TextWriter text, PauseReport report)
    {
        text.WriteLine($"{report.Verdict.ToUpperInvariant()}: {report.Reason}");
        text.WriteLine($"{Printable.Of(report.Source.Title)}: {report.Origin}");
        if (report.Longest is not { } worst)
        {
            return;
        }

        text.WriteLine(report.ShareText);
        text.WriteLine();
        foreach ((string name, string value) in report.Figures())
        {
            text.WriteLine($"  {name,-12} {value}");
        }

        text.WriteLine($"  {"worst at",-12} {Nanoseconds.FormatMoment(worst.Start)}{(worst.Phases.Any() ? $" ({worst.PhaseText})" : "")}");
        WriteSection(text, "The program's least share (minimum mutator utilisation)", report.ChosenUtilisations.Select(result =>
            $"{ProgramShare.Percent(result.Share),7} of any {Nanoseconds.Format(result.Window)}, worst from {Nanoseconds.FormatMoment(result.Start)}"));
        WriteSection(text, "Budget misses", report.Misses.Take(MaxMissLines).Select(miss =>
            $"at {Nanoseconds.FormatMoment(miss.Start),12}  {miss.LengthText,11}  phase {miss.PhaseText}  {miss.Remark}".TrimEnd()));
        if (report.MissCount > MaxMissLines)
        {
            text.WriteLine(Invariant($"  and {report.MissCount - MaxMissLines:N0} more; --json lists up to {MissList.MaxListed:N0}"));
        }
    }

    private static void WriteSection(TextWriter text, string heading, IEnumerable<string> lines)
    {
        if (lines.Any())
        {
            text.WriteLine();
            text.WriteLine(heading);
        }

        foreach (string line in lines)
        {
            text.WriteLine("  " + line);
        }
    }
}
