namespace NanoGc.Tests.Captures;

/// <summary>Captures whose every complete pulse is short, though the program was kept waiting.</summary>
public class HiddenMissTests
{
    private const string Dipped = "#0 0sl #1000000 1sl #1800000 0sl #1800040 1sl #2600000 0sl #9000000";

    [Theory]
    [InlineData("#0 0sl #100 1sl #300 0sl #1000 1sl #30001000", 1000)]
    [InlineData("#0 1sl #30000000 0sl #30000100 1sl #30000300 0sl", 0)]
    [InlineData("#0 0sl #100 1sl #300 0sl #1000 1sl #30001000 xsl #30001100 0sl", 1000)]
    public void An_unfinished_pause_over_the_budget_is_a_miss(string changes, int atUs)
    {
        var analysed = Analysed.Text(Made.Vcd(changes), "--budget", "1ms");

        Assert.Equal((1, 1), (analysed.Result.Status, (int)analysed.Json["overBudget"]));
        Assert.Equal((1, 200, 200), analysed.Pulses);
        Assert.Equal((atUs, 30_000_000, false), analysed.Json["misses"].AsArray().Select(miss => ((int)miss["atUs"], (int)miss["lengthUs"], (bool)miss["complete"])).Single());
        Assert.Matches("^FAIL: an unfinished pause at .* lasted at least 30 s", analysed.Result.Out);
        Assert.Matches("time paused +100%", analysed.Result.Out);
    }

    [Fact]
    public void An_unfinished_pause_within_the_budget_passes() =>
        Assert.Equal(0, Analysed.Text(Made.Vcd("#0 0sl #100 1sl #300 0sl #9000 1sl #10000"), "--budget", "1ms").Result.Status);

    [Theory]
    [InlineData(1, "1ms")]
    [InlineData(1, "1ms", "--glitch", "41ns")]
    [InlineData(0, "1ms", "--glitch", "40ns")]
    [InlineData(0, "1ms", "--glitch", "0")]
    [InlineData(0, "1.6ms")]
    public void Pulses_parted_by_a_glitch_are_judged_together_and_counted_apart(int status, string budget, params string[] options)
    {
        var analysed = Analysed.Text(Made.Vcd(Dipped, timescale: "1 ns"), ["--budget", budget, .. options]);

        Assert.Equal((2, 799.96, 800), analysed.Pulses);
        Assert.Equal((status, 0, status), (analysed.Result.Status, (int)analysed.Json["overBudget"], (int)analysed.Json["joinedOverBudget"]));
        Assert.Equal(status == 1, analysed.Result.Out.Contains("add up to 1 pause over the budget of 1 ms, the worst 1.6 ms"));
    }

    [Fact]
    public void A_glitch_does_not_hide_an_unfinished_miss() =>
        Assert.Equal(1, Analysed.Text(Made.Vcd("#0 0sl #9000000 1sl #9800000 0sl #9800040 1sl #10600000", timescale: "1 ns"), "--budget", "1ms").Result.Status);

    [Theory]
    [InlineData("#0 1sl 1ma #1000 0sl 0ma #1200 1sl 1ma #9000 0sl #9100 1sl #20000", true)]
    [InlineData("#0 0sl 0ma #1000 1sl #1200 0sl #9000 1sl #9100 0sl #20000", false)]
    public void The_wrong_polarity_is_pointed_out(string changes, bool isActiveLow)
    {
        var plain = Analysed.Text(Made.Vcd(changes, "slice mark"), "--budget", "1ms");
        var inverted = Analysed.Text(Made.Vcd(changes, "slice mark"), "--budget", "1ms", "--invert");
        (Analysed right, Analysed wrong) = isActiveLow ? (inverted, plain) : (plain, inverted);

        Assert.Equal(((2, 100, 200), 0), (right.Pulses, right.Result.Status));
        Assert.Equal(isActiveLow ? "mark" : null, (string)right.Json["worst"]["phase"]);
        Assert.Empty(right.WarningCodes);
        Assert.Contains(isActiveLow ? "give --invert" : "leave out --invert", wrong.Result.Error);
    }

    [Fact]
    public void A_hang_is_not_taken_for_an_active_low_signal() =>
        Assert.Equal(["ends-in-pause"], Analysed.Text(Made.Vcd("#0 0sl #100 1sl #300 0sl #1000 1sl #30001000"), "--budget", "1ms").WarningCodes);

    [Theory]
    [InlineData(0, "The program got 10% of the worst 100 ms.")]
    [InlineData(0, "PASS", "--min-share", "10%")]
    [InlineData(1, "FAIL: the program got 10% of the worst 100 ms, under its minimum of 10.1%", "--min-share", "10.1%")]
    [InlineData(0, "The program got 55% of the worst 400 ms; its minimum is 50%.", "--min-share", "0.5", "--window", "400ms")]
    [InlineData(1, "FAIL: the program got 82% of the whole 1 s", "--min-share", "90%", "--window", "5s")]
    public void Short_pauses_that_starve_the_program_can_fail_it(int status, string text, params string[] options)
    {
        string burst = string.Concat(Enumerable.Range(1, 200).Select(pause => $"#{pause * 1000} 1sl #{(pause * 1000) + 900} 0sl "));
        var analysed = Analysed.Text(Made.Vcd($"#0 0sl {burst} #1000000"), ["--budget", "1ms", .. options]);
        Assert.Contains(text, analysed.Result.Out);
        Assert.Equal(status, analysed.Result.Status);
    }

    [Theory]
    [InlineData("50")]
    [InlineData("101%")]
    [InlineData("half")]
    public void A_share_out_of_range_is_refused(string share) => Analysed.Text(Made.Vcd(Dipped), "--min-share", share).AssertRefused($"'{share}' is not a share");
}
