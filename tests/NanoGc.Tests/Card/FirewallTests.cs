using NanoGc.CardTools.Readers;

namespace NanoGc.Tests.Card;

public class FirewallTests
{
    internal static TestCard WithClient(CardSettings settings = null) => new TestCard(settings).With(Applets.Client, Applets.Server, Applets.Library).Selecting(Applets.ClientAid);

    [Theory]
    [MemberData(nameof(TestCard.Collectors), MemberType = typeof(TestCard))]
    public void A_shared_interface_runs_as_its_owner(CollectorKind collector)
    {
        TestCard card = WithClient(new CardSettings { ArenaBytes = 16 * 1024, Collector = collector });
        for (int deposit = 1; deposit <= 150; deposit++)
        {
            Assert.Equal($"{200 * deposit:X4}9000", card.Send("80010000"));
        }

        Assert.True(card.Card.Heap.Statistics.Cycles > 0);
        Assert.Equal("75309000", card.PowerUp().Selecting(Applets.ServerAid).Send("80000000")[^8..]);
    }

    [Theory]
    [InlineData("80020000", "13019000")]
    [InlineData("80030000", "00079000")]
    [InlineData("80040000", "6A84")]
    [InlineData("80010100", "6A82")]
    public void The_server_knows_its_caller_and_both_use_the_library(string command, string response) => Assert.Equal(response, WithClient().Send(command));

    [Fact]
    public void Applets_of_one_package_share_their_objects_and_a_static_field_keeps_one_from_deletion()
    {
        TestCard card = new TestCard().With(Applets.Read("pair"));

        Assert.Equal("F06E616E6F1501" + "11" + "9000", card.Send(Applets.Select("F06E616E6F1502")));
        card.Reset();
        Assert.Equal(["6985", "009000", "009000"], new[] { "80E40000094F07F06E616E6F1501", "80E40000094F07F06E616E6F1502", "80E40080084F06F06E616E6F15" }.Select(card.Send));
    }

    [Fact]
    public void The_server_cannot_take_the_clients_APDU() => Assert.Equal(["6A82", "00C89000"], new[] { "80010200", "80010300" }.Select(WithClient().Send));

    [Fact]
    public void Nothing_else_of_the_servers_can_be_used()
    {
        TestCard card = WithClient();
        for (int instruction = 0x10; instruction <= 0x1A; instruction++)
        {
            Assert.Equal((instruction, "6982"), (instruction, card.Send($"80{instruction:X2}0000")));
        }

        Assert.Equal("00C89000", card.Send("80010000"));
    }
}
