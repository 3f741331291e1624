using NanoGc.Card.Api;
using NanoGc.Card.Loading;
using NanoGc.CardTools.Caps;
using NanoGc.CardTools.Readers;

namespace NanoGc.Tests.Card;

public class ApiTests
{
    public const int SelfCheckGroups = 8;

    [Theory]
    [MemberData(nameof(TestCard.Collectors), MemberType = typeof(TestCard))]
    public void The_applets_own_checks_of_the_language_and_the_API_hold(CollectorKind collector)
    {
        TestCard card = TestCard.WithLab(new CardSettings { Collector = collector });

        // Often enough for collections to fall within the API's methods.
        for (int run = 0; run < 100 * SelfCheckGroups; run++)
        {
            Assert.Equal("9000", card.Send($"8002{run % SelfCheckGroups:X2}00"));
        }

        Assert.True(card.Card.Heap.Statistics.Cycles > 2);
    }

    [Fact]
    public void Each_API_class_has_the_shape_that_the_token_list_gives()
    {
        var classes = new ClassTable();
        for (int slot = 1; slot <= ApiPackages.LastSlot; slot++)
        {
            ApiPackageName package = ApiNames.Find(ApiPackages.AidOf(slot));
            Assert.Equal(package.Classes.Count, ApiPackages.ClassCount(slot));
            foreach ((int token, ApiClassName named) in package.Classes)
            {
                CardClass type = classes.Get((slot << 8) | token);
                Assert.Equal((named.Name, named.IsInterface), (named.Name, type.IsInterface));
                foreach ((int member, ApiMethodName method) in named.Methods.Where(pair => !named.IsInterface && ApiClasses.ArgumentsOf(type, pair.Key) >= 0))
                {
                    Assert.Equal((named.Name, method), (named.Name, method with { ArgumentWords = ApiClasses.ArgumentsOf(type, member) }));
                }
            }
        }
    }

    [Theory]
    [InlineData("80010000", "9000")]
    [InlineData("8001000000", "9000")]
    [InlineData("8001000002AABB", "AABB9000")]
    [InlineData("8001000002AABB00", "AABB9000")]
    [InlineData("80010000000002AABB", "AABB9000")]
    [InlineData("80010000000002AABB0000", "AABB9000")]
    [InlineData("8007000010", "00109000")]
    [InlineData("8007000000", "01009000")]
    [InlineData("80070000000400", "04009000")]
    [InlineData("80070000000000", "7FFF9000")]
    [InlineData("8001000002AA", "6700")]
    [InlineData("8001000002AABBCCDD", "6700")]
    [InlineData("800100000000", "6700")]
    [InlineData("80010000000002AABB00", "6700")]
    [InlineData("800100000000000000", "6700")]
    [InlineData("800100", "6700")]
    [InlineData("80066310", "80066310")]
    [InlineData("80066A80", "6A80")]
    [InlineData("0070000001", "019000")]
    [InlineData("8301000002AABB", "AABB9000")]
    [InlineData("E001000002AABB", "AABB9000")]
    public void Commands_of_each_case_are_read_and_answered(string command, string response) => Assert.Equal(response, TestCard.WithLab().Send(command));

    [Theory]
    [InlineData(255)]
    [InlineData(254 + 261)]
    [InlineData(32767)]
    public void An_extended_command_arrives_and_returns_whole(int length)
    {
        string data = Convert.ToHexString([.. Enumerable.Range(0, length).Select(i => (byte)(i % 251))]);

        Assert.Equal(data + "9000", TestCard.WithLab(new CardSettings { ArenaBytes = 64 * 1024 }).Send($"8001000000{length:X4}{data}0000"));
    }

    [Fact]
    public void An_applet_without_ExtendedLength_gets_no_extended_command() =>
        Assert.Equal("6700", new TestCard().With(Applets.Purse).Selecting(Applets.PurseAid).Send("803000000000020001"));

    [Fact]
    public void Selection_follows_the_AID_and_a_reset_undoes_it()
    {
        TestCard card = new TestCard().With(Applets.Purse, Applets.Lab);
        Assert.Equal("6999", card.Send("80040000"));
        Assert.Equal("6A82", card.Send(Applets.Select("F06E616E6F99")));

        // By the start of an AID: the first applet, then the next.
        Assert.Equal("00009000", card.Selecting("F06E616E6F").Send("80500000"));
        Assert.Equal("9000", card.Send("00A4040205F06E616E6F"));
        Assert.Equal(Applets.LabAid + "9000", card.Send("80040000"));

        // An unknown AID is the selected applet's business.
        Assert.Equal("6D00", card.Send(Applets.Select("F06E616E6F99")));
        Assert.Equal(Applets.LabAid + "9000", card.Send("80040000"));

        Assert.Equal("3B80800101", Convert.ToHexString(card.Reset()));
        Assert.Equal("6999", card.Send("80040000"));
    }

    [Fact]
    public void An_applet_that_refuses_selection_leaves_none_selected()
    {
        TestCard card = TestCard.WithLab();
        card.Send("80050000");

        Assert.Equal("6999", card.Send(Applets.Select(Applets.LabAid)));
        Assert.Equal("6999", card.Send("80040000"));
    }

    [Theory]
    [MemberData(nameof(TestCard.Collectors), MemberType = typeof(TestCard))]
    public void The_status_word_comes_from_an_exceptions_own_getReason(CollectorKind collector)
    {
        TestCard card = new TestCard(new() { Collector = collector }).With(Applets.Read("refuser")).Selecting(Applets.RefuserAid);

        Assert.Equal(["6A81", "6A82", "6F00", "6F00", "6A80"], new[] { 1, 2, 3, 4, 0 }.Select(mode => card.Send($"80{mode:X2}0000")));
    }

    [Theory]
    [InlineData("80530000", "javacard.framework.SensitiveArrays.isIntegritySensitiveArraysSupported, which the card lacks")]
    [InlineData("80520800", "uncaught java.lang.ArrayIndexOutOfBoundsException, in Lab.dispatch (Lab.java:")]
    [InlineData("80500000", "past the limit of 1000000 steps")]
    [InlineData("80500100", "past the limit of 1000000 steps")]
    [InlineData("80510000", "overflowed the card's stack, in Lab.recurse")]
    public void A_command_that_is_abandoned_says_why(string command, string cause)
    {
        TestCard card = TestCard.WithLab();

        Assert.Equal("6F00", card.Send(command));
        Assert.Contains(cause, card.Problem());
        Assert.Equal("9000", card.Send("80020100"));
        Assert.Null(card.Problem());
    }
}
