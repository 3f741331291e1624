using NanoGc.Captures.Analysis;

namespace NanoGc.Captures.Report;

/// <summary>What the page's script draws. Times are nanoseconds.</summary>
internal static class ChartData
{
    private const int BinsInDecade = 16;

    public static object Of(PauseReport report)
    {
        PauseAnalyzer analysis = report.Analysis;
        SimulatedRun? run = report.Source.Run;
        return new
        {
            analysis.Start,
            analysis.End,
            analysis.Budget,
            Worst = report.Longest is { } worst ? new { worst.Start, worst.Length } : null,
            Pauses = Rows(analysis.LaneOf(Wire.Slice)),

            // The pauses that the page can jump to stay exact, however much the lane has merged.
            Landmarks = report.Misses.Take(HtmlReport.MaxMissRows).Union(report.Longest is { } longest ? [longest] : [])
                .OrderBy(pause => pause.Start).Select(pause => new[] { pause.Start, pause.Length }),
            Lanes = Wires.All
                .Where(wire => wire != Wire.Slice && analysis.LaneOf(wire).Count > 0)
                .Select(wire => new { Name = wire.Name(), Rows = Rows(analysis.LaneOf(wire)) }),
            Arena = run?.ArenaUse.Count > 0 ? new { Bytes = run.ArenaBytes, Rows = Rows(run.ArenaUse) } : null,
            Cuts = run is null ? [] : Rows(run.PowerCuts),
            Histogram = Histogram(report),
            Utilisation = analysis.Utilisations,
        };
    }

    // A lone pulse is [start, length]; anything else adds its count, least and greatest value.
    private static IEnumerable<long[]> Rows(Lane lane) => lane.Stretches.Select(stretch =>
    {
        long length = stretch.End - stretch.Start;
        return stretch.Count == 1 && stretch.Greatest == length
            ? new[] { stretch.Start, length }
            : [stretch.Start, length, stretch.Count, stretch.Least, stretch.Greatest];
    });

    // Bins are logarithmic and one edge is the budget, so that no bar mixes misses with pauses that kept it.
    private static IEnumerable<object> Histogram(PauseReport report)
    {
        PauseAnalyzer analysis = report.Analysis;
        double anchor = analysis.Budget ?? 1000;
        double Edge(int bin) => anchor * Math.Pow(10, (double)bin / BinsInDecade);
        return analysis.Lengths.Ascending
            .Concat(report.Misses.Where(miss => !miss.IsComplete || miss.Pulses > 1).Select(miss => (miss.Length, Count: 1L)))
            .OrderBy(entry => entry.Length)
            .AggregateBy(entry => (int)Math.Ceiling(Math.Log10(Math.Max(1, entry.Length) / anchor) * BinsInDecade), 0L, (count, entry) => count + entry.Count)
            .Select(bin => new { From = Edge(bin.Key - 1), To = Edge(bin.Key), Count = bin.Value });
    }
}
