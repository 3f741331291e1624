using CsCheck;
using NanoGc.Captures;
using NanoGc.Captures.Analysis;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Captures;

public class StatisticsTests
{
    [Fact]
    public void Utilisation_equals_that_of_trying_every_window() =>
        Gen.Select(Gen.Int[0, 12].Array[1, 60], Gen.Int[1, 150].Array[1, 4]).SampleSeeded(drawn => AssertUtilisation(drawn.Item1, drawn.Item2), count: 500);

    [Fact]
    public void Utilisation_stays_exact_as_its_ring_grows()
    {
        var random = new Random(1);
        AssertUtilisation([.. Enumerable.Range(0, 12_000).Select(run => random.Next(1, run < 5000 ? 9 : 3))], [50, 4000, 9000]);
    }

    [Fact]
    public void A_window_of_too_many_pauses_is_given_up_and_the_rest_stay_right()
    {
        var meter = new UtilisationMeter([40, 500], maxPauses: 8);
        for (int start = 0; start < 1000; start += 10)
        {
            meter.Add(start, start + 1);
        }

        Assert.Equal([(40, 0.9)], meter.Results(0, 1000).Select(result => (result.Window, result.Share)));
    }

    [Theory]
    [InlineData(1000, 1)]
    [InlineData(3 * Distribution.ExactLengths, 1.001)]
    public void Percentiles_are_nearest_rank_and_never_too_low(int count, double slack)
    {
        var lengths = new Distribution();
        for (long length = count; length > 0; length--)
        {
            lengths.Add(length);
        }

        Assert.All([50m, 99m, 99.9m], percent => Assert.InRange(lengths.Percentile(percent) / (double)(count * percent / 100), 1, slack));
        Assert.Equal(count, lengths.Percentile(100));
        Assert.InRange(lengths.Ascending.Count(), 1, Distribution.ExactLengths);
    }

    [Fact]
    public void A_full_lane_keeps_its_count_and_its_peak()
    {
        var lane = new Lane(capacity: 100);
        for (int time = 0; time < 50_000; time++)
        {
            lane.Add(time * 10, (time * 10) + 5, time == 31_337 ? 9 : 5);
        }

        Assert.InRange(lane.Stretches.Count, 25, 100);
        Assert.Equal(50_000, lane.Stretches.Sum(stretch => stretch.Count));
        Stretch peak = Assert.Single(lane.Stretches, stretch => stretch.Greatest == 9);
        Assert.InRange(313_370, peak.Start, peak.End);
    }

    [Fact]
    public void Misses_past_the_list_are_still_counted()
    {
        var analyzer = new PauseAnalyzer(new Criteria(Budget: 1));
        for (int edge = 0; edge <= 2 * (MissList.MaxListed + 5); edge++)
        {
            analyzer.Change(edge * 2, edge % 2 * Wire.Slice.Bit(), unknown: 0);
        }

        Assert.Equal((MissList.MaxListed + 5, MissList.MaxListed), (analyzer.Misses.Count, analyzer.Misses.Listed.Count));
    }

    /// <summary>The runs are low and high by turns.</summary>
    private static void AssertUtilisation(int[] runs, int[] windows)
    {
        var meter = new UtilisationMeter(windows.Select(window => (long)window));
        List<int> freeBefore = [0];
        foreach ((int run, int length) in runs.Index())
        {
            if (run % 2 == 1)
            {
                meter.Add(freeBefore.Count - 1, freeBefore.Count - 1 + length);
            }

            for (int tick = 0; tick < length; tick++)
            {
                freeBefore.Add(freeBefore[^1] + 1 - (run % 2));
            }
        }

        int end = freeBefore.Count - 1;
        double ShareFrom(long start, long window) => (double)(freeBefore[(int)(start + window)] - freeBefore[(int)start]) / window;
        IReadOnlyList<Utilisation> results = meter.Results(0, end);

        Assert.Equal(
            windows.Distinct().Order().Where(window => window <= end).Select(window => Enumerable.Range(0, end - window + 1).Min(start => ShareFrom(start, window))),
            results.Select(result => result.Share));
        Assert.All(results, result => Assert.Equal(result.Share, ShareFrom(result.Start, result.Window)));
    }
}
