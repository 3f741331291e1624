using NanoGc.CardTools.Running;

namespace NanoGc.Tests.Card;

public class ChannelTests
{
    private const string SecondAid = "F06E616E6F3102";
    private const string Log = "80010000";

    [Fact]
    public void Each_channel_has_its_own_applet()
    {
        TestCard card = new TestCard().With(Applets.Purse, Applets.Lab).Selecting(Applets.PurseAid);

        Assert.Equal(["019000", "6999", "9000"], new[] { "0070000001", "81500000", On(1, Applets.LabAid) }.Select(card.Send));
        Assert.Equal(["00009000", Applets.LabAid + "9000"], new[] { "80500000", "81040000" }.Select(card.Send));

        // The card manager works on a channel of its own, and leaves alone what is selected elsewhere.
        Assert.EndsWith("9000", card.Send(On(19, "A000000151000000")));
        Assert.Equal("6985", card.Send("CFE40080084F06F06E616E6F10"));
        Assert.Equal(["9000", "009000", "00009000"], new[] { "00708001", "CFE40080084F06F06E616E6F10", "80500000" }.Select(card.Send));
    }

    [Theory]
    [InlineData("00700005", "9000")]
    [InlineData("00700001", "6A86")]
    [InlineData("00700014", "6A81")]
    [InlineData("00708000", "6A81")]
    [InlineData("00704001", "6A81")]
    [InlineData("00708002", "6200")]
    [InlineData("0270000001", "6881")]
    [InlineData("0170000001", "029000")]
    [InlineData("01708001", "9000")]
    public void MANAGE_CHANNEL_answers_as_specified(string command, string response)
    {
        var card = new TestCard();
        card.Send("0070000001");

        Assert.Equal(response, card.Send(command));
    }

    [Fact]
    public void There_are_20_channels_and_a_reset_closes_them()
    {
        var card = new TestCard();

        Assert.Equal([.. Enumerable.Range(1, 19).Select(channel => $"{channel:X2}9000"), "6A81"], Enumerable.Repeat("0070000001", 20).Select(card.Send));
        card.Reset();
        Assert.Equal("019000", card.Send("0070000001"));
    }

    [Fact]
    public void An_applet_that_is_not_multiselectable_serves_one_channel()
    {
        TestCard card = new TestCard().With(Applets.Purse, Applets.Lab);
        card.Send(On(1, Applets.PurseAid));

        Assert.Equal("6985", card.Selecting(Applets.LabAid).Send(Applets.Select(Applets.PurseAid)));
        Assert.Equal(Applets.LabAid + "9000", card.Send("80040000"));
        Assert.Equal(["6985", "6200"], new[] { "0170000001", "00708002" }.Select(card.Send));
    }

    [Fact]
    public void A_multiselectable_applet_hears_what_else_is_active()
    {
        TestCard card = WithTwoInstances().Selecting(Applets.MultiAid);

        Assert.Equal(["9000", "029000", "9000", "9000"], new[] { On(1, SecondAid), "0170000001", "00708001", "00708002" }.Select(card.Send));
        Assert.Equal("10" + "31" + "52" + "61" + "42" + "9000", card.Send(Log));
        Assert.Equal("20109000", card.Selecting(SecondAid).Send(Log));
    }

    [Fact]
    public void A_refused_channel_stays_closed()
    {
        TestCard card = WithTwoInstances();

        Assert.Equal(["9000", "9000", "6999", "6200"], new[] { On(1, SecondAid), "81030000", "0170000001", "00708002" }.Select(card.Send));
    }

    [Fact]
    public void CLEAR_ON_DESELECT_memory_lasts_until_the_last_applet_of_its_package_is_deselected()
    {
        TestCard card = WithTwoInstances().Selecting(Applets.MultiAid);
        card.Send(On(4, SecondAid));

        Assert.Equal(["00019000", "04019000", "019000"], new[] { "80020000", "C0020000", $"8004000007{SecondAid}" }.Select(card.Send));
        Assert.Equal("04029000", card.Selecting(Applets.PurseAid).Send("C0020000"));
        Assert.Equal("00029000", card.Selecting(Applets.MultiAid).Send("80020000"));
        Assert.Equal(["9000", "009000"], new[] { "00708004", $"8004000007{SecondAid}" }.Select(card.Send));
        Assert.Equal("00019000", card.Selecting(Applets.PurseAid).Selecting(Applets.MultiAid).Send("80020000"));
    }

    [Fact]
    public void A_server_that_is_busy_on_another_channel_cannot_be_called()
    {
        TestCard card = FirewallTests.WithClient();
        card.Send(On(1, Applets.ServerAid));

        Assert.NotEqual("00C89000", card.Send("80010000"));
        Assert.Equal(["9000", "00C89000"], new[] { "00708001", "80010000" }.Select(card.Send));
    }

    private static string On(int channel, string aid) => $"{(channel < 4 ? channel : 0x3C + channel):X2}{Applets.Select(aid)[2..]}";

    private static TestCard WithTwoInstances()
    {
        var multi = Applets.Read("multi");
        TestCard card = new TestCard().With(Applets.Purse, multi);
        Assert.Equal("009000", card.Send(ManagementApdus.Install(multi.Aid, multi.Applets[0].Aid, Convert.FromHexString(SecondAid), [])));
        return card;
    }
}
