using NanoGc.Card.Api;
using NanoGc.Card.Crypto;
using NanoGc.Card.Loading;
using NanoGc.CardTools.Caps;
using NanoGc.CardTools.GlobalPlatform;
using NanoGc.CardTools.Readers;
using NanoGc.CardTools.Running;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Card;

/// <summary>
/// The gp-scp files are what card serve printed while GlobalPlatformPro installed, called, personalised, locked, listed and deleted
/// the secure applet and changed the keys. That program made every command's MAC and checked the card's cryptograms.
/// </summary>
public class GlobalPlatformTests
{
    private const string Status = "80120000";

    [Theory]
    [InlineData(2, CollectorKind.MarkSweep)]
    [InlineData(3, CollectorKind.Copying)]
    public void A_session_of_GlobalPlatformPro_gets_the_same_answers(int protocol, CollectorKind collector)
    {
        TestCard card = Blank(protocol, collector);

        Assert.All(Transcript(protocol), line => Assert.Equal(line[1], card.Send(line[0])));
        Assert.Equal("6A88", card.PowerUp().Send("80F22002024F00"));
        Assert.StartsWith("E012C0040101", card.Send("80CA00E000"));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void A_changed_or_unsecured_command_ends_the_session(int protocol)
    {
        string[] commands = [.. Transcript(protocol).Select(line => line[0])];
        int secured = Array.FindIndex(commands, command => command.StartsWith("84E6", StringComparison.Ordinal));
        byte[] genuine = Convert.FromHexString(commands[secured]);
        IEnumerable<byte[]> forgeries = Enumerable.Range(1, genuine.Length - 2).Where(at => at != 4).Select(at => (byte[])[.. genuine[..at], (byte)(genuine[at] ^ 1), .. genuine[(at + 1)..]]);

        foreach (byte[] forged in forgeries.Append(Convert.FromHexString("80F22002024F00")).Append(Convert.FromHexString("84F2200200")))
        {
            TestCard card = Blank(protocol);
            Array.ForEach(commands[..secured], command => card.Send(command));
            Assert.Equal(["6982", "6982"], new[] { forged, genuine }.Select(card.Send));
        }
    }

    [Theory]
    [InlineData("8482010010" + "00000000000000000000000000000000", "6985")]
    [InlineData("84F220020A4F000000000000000000", "6982")]
    [InlineData("80500700080000000000000000", "6A88")]
    [InlineData("8050000002", "6999")]
    [InlineData("80D8008101FF", "6999")]
    public void Without_a_session_nothing_secured_is_taken(string command, string response) => Assert.Equal(response, new TestCard().Send(command));

    [Fact]
    public void A_full_card_still_opens_a_session()
    {
        TestCard card = Blank(2).With(Applets.Lab).Selecting(Applets.LabAid);
        card.Send("80300000");
        card.Reset();

        Assert.All(Transcript(2).SkipWhile(line => !line[0].StartsWith("8050", StringComparison.Ordinal)).Take(2), line => Assert.Equal(line[1], card.Send(line[0])));
    }

    [Fact]
    public void The_global_PIN_is_kept_counted_and_managed_by_privilege()
    {
        TestCard card = WithSecure(0x02);

        Assert.Equal(["009000", "FF9000", "019000", "039000"], new[] { Status, "801101000431323334", "801001000431323334", Status }.Select(card.Send));
        Assert.Equal(["009000", "539000", "FF9000", "129000"], new[] { "80110200021234", Status, "801103000431323334", Status }.Select(card.Send));
        Assert.Equal("029000", card.PowerUp().Selecting(Applets.SecureAid).Send(Status));
        Assert.Equal(["FF9000", "FF9000", "FF9000", "209000"], new[] { "801101000131", "8011010003313233", "801101000431323334", Status }.Select(card.Send));
        Assert.Equal(["019000", "009000"], new[] { "80130000", "801101000431323334" }.Select(card.Send));
        Assert.Equal("009000", WithSecure(0x00).Send("801001000431323334"));
    }

    [Fact]
    public void A_tear_cannot_save_a_try_of_the_global_PIN()
    {
        TestCard card = WithSecure(0x02);
        card.Send("801001000431323334");

        Assert.True(card.PowerUp(writesThrough: true).Selecting(Applets.SecureAid).TearAfterWrite(1, "801101000431323334"));
        Assert.Equal("029000", card.Selecting(Applets.SecureAid).Send(Status));
    }

    [Fact]
    public void An_applet_keeps_a_state_of_its_own_and_can_lock_itself()
    {
        TestCard card = WithSecure(0x00);

        Assert.Equal(["079000", "009000", "019000", "009000"], new[] { "80210000", "80200300", "80200F00", "80240000" }.Select(card.Send));
        Assert.Equal("0F9000", card.PowerUp().Selecting(Applets.SecureAid).Send("80210000"));
        Assert.Equal("019000", card.Send("80208000"));
        Assert.Equal("6A82", card.PowerUp().Send(Applets.Select(Applets.SecureAid)));
        Assert.Contains("9F70018F", card.Send("80F24002024F00"));
        Assert.Equal("9000", card.Send($"80F0400007{Applets.SecureAid}"));
        Assert.Equal("0F9000", card.Selecting(Applets.SecureAid).Send("80210000"));
    }

    [Fact]
    public void The_applet_with_Card_Reset_is_selected_by_a_reset_and_sets_the_ATR()
    {
        TestCard card = WithSecure(0x04);

        Assert.Equal(["019000", "009000", "019000"], new[] { "80220500", "80220600", "8023000002ABCD" }.Select(card.Send));
        Assert.Equal("3B828001ABCD65", Convert.ToHexString(card.PowerUp().Reset()));
        Assert.Equal("079000", card.Send("80210000"));
        Assert.Equal("00009000", card.With(Applets.Purse).Selecting(Applets.PurseAid).Send("80500000"));
    }

    [Fact]
    public void A_new_applet_inherits_nothing_from_a_deleted_one()
    {
        TestCard card = WithSecure(0x06);
        card.Send("80200F00");
        card.Selecting("A000000151000000").Send(ManagementApdus.Delete(Convert.FromHexString(Applets.SecureAid), false));
        card.With(Applets.Read("secure"));

        Assert.Equal("6999", card.Send("80210000"));
        card.Selecting(Applets.SecureAid);
        Assert.Equal(["079000", "009000"], new[] { "80210000", "80220600" }.Select(card.Send));
    }

    [Fact]
    public void The_classes_have_the_shapes_that_the_token_list_gives()
    {
        var classes = new ClassTable(new GlobalPlatformApi());
        var names = ApiNames.Find(ApiPackages.AidOf(ApiPackages.GlobalPlatform)).Classes;
        (int Id, int Token, int Shift)[] shapes = [(0x803, 3, 0), (GlobalPlatformApi.ChannelObject, 2, 1), (GlobalPlatformApi.CvmObject, 1, 1), (GlobalPlatformApi.EntryObject, 4, 1)];

        Assert.Equal(names.Count, classes.ApiClassCount(ApiPackages.GlobalPlatform));
        Assert.Equal(
            ["getCardInfo", "getCardInfoLength", "deregisterService", "registerService"],
            from shape in shapes
            from method in names[shape.Token].Methods
            where ApiClasses.ArgumentsOf(classes.Get(shape.Id), method.Key + shape.Shift) != method.Value.ArgumentWords
            select method.Value.Name);
    }

    private static string[][] Transcript(int protocol) => [.. File.ReadLines(Repository.PathOf($"tests/NanoGc.Tests/Card/gp-scp0{protocol}.txt")).Select(line => line.Split(' '))];

    private static TestCard Blank(int protocol, CollectorKind collector = CollectorKind.MarkSweep) =>
        new(new CardSettings { Protocol = (ScpVersion)protocol, Collector = collector }, options => options.Crypto = new ManagedCrypto(new Random(1)));

    private static TestCard WithSecure(byte privileges)
    {
        var card = new TestCard();
        new Provisioner(card, TextWriter.Null).Apply(new Deployment(Applets.Read("secure"), [], privileges: [privileges]));
        return card.Selecting(Applets.SecureAid);
    }
}
