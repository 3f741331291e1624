using NanoGc.Card;
using NanoGc.Card.Api;
using NanoGc.Card.Loading;
using NanoGc.Card.Memory;
using NanoGc.CardTools.Caps;
using NanoGc.CardTools.Readers;
using NanoGc.CardTools.Running;
using NanoGc.Persistence;
using NanoGc.Testing;

namespace NanoGc.Tests.Card;

/// <summary>What a board's card lives through: new settings, and a platform heap that runs out.</summary>
public class RecoveryTests
{
    [Theory]
    [InlineData(24, CollectorKind.MarkSweep)]
    [InlineData(8, CollectorKind.Generational)]
    [InlineData(32, CollectorKind.Copying)]
    public void A_new_arena_size_or_collector_keeps_the_applets_and_their_data(int kibibytes, CollectorKind collector)
    {
        var fram = new SimulatedFram(ByteStore.BytesNeeded(64 * 1024), new PowerSupply());
        CardOptions Options(int bytes, CollectorKind kind) => new CardSettings().ToOptions(bytes, kind, null);
        LocalCard Open(int bytes, CollectorKind kind) => new(SmartCard.OpenOrUpgrade(new ByteStore(fram), Options(bytes, kind)), new Explainer([]));
        static string Send(LocalCard card, string command) => Convert.ToHexString(card.Transmit(Convert.FromHexString(command)));
        LocalCard old = Open(16 * 1024, CollectorKind.MarkSweep);
        new Provisioner(old, TextWriter.Null).Apply(new Deployment(Applets.Purse, []));
        Assert.Equal("90009000", Send(old, Applets.Select(Applets.PurseAid)) + Send(old, "80300000020064"));

        Assert.Throws<StoreException>(() => SmartCard.Open(new ByteStore(fram), Options(kibibytes * 1024, collector)));
        LocalCard moved = Open(kibibytes * 1024, collector);

        Assert.Equal(["9000", "9000", "00C89000"], new[] { Applets.Select(Applets.PurseAid), "80300000020064", "80500000" }.Select(command => Send(moved, command)));
    }

    [Fact]
    public void A_load_that_fills_the_platforms_heap_is_answered_and_leaves_nothing()
    {
        var starver = new Starver();
        var card = new TestCard(adjust: options => options.Api = starver);
        int free = card.FreeAfterCollection;

        starver.IsFull = true;
        Assert.Equal("6A84", card.SendAll(ManagementApdus.Load(Applets.Purse)));
        Assert.Contains("the platform's own heap is full", card.Problem());

        starver.IsFull = false;
        Assert.Equal(free, card.FreeAfterCollection);
        Assert.Equal("00009000", card.With(Applets.Purse).Selecting(Applets.PurseAid).Send("80500000"));
    }

    [Fact]
    public void A_command_that_fills_the_platforms_heap_is_undone_and_the_card_is_reset()
    {
        TestCard card = TestCard.WithLab();
        card.Send("80110000");
        card.Card.Machine.Memory.UseObserver = new Starver { IsFull = true };

        // Its first write to the APDU buffer comes after writes to fields.
        Assert.Equal(["6A84", "6999"], new[] { "80110000", "80100000" }.Select(card.Send));
        Assert.StartsWith("0101", card.PowerUp().Selecting(Applets.LabAid).Send("80100000"));
    }

    private sealed class Starver : IApiExtension, IUseObserver
    {
        public bool IsFull { get; set; }

        public int ClassCount(int slot) => Allocate();

        public CardClass Define(int classId, ClassTable classes) => null;

        public ApiGroup GroupOf(int classId, JavaCardMachine machine) => null;

        public void Observe(Use use, int start, int count) => _ = use == Use.Write ? Allocate() : 0;

        private int Allocate() => IsFull ? throw new InsufficientMemoryException() : 0;
    }
}
