using NanoGc.Card;
using NanoGc.CardTools.Caps;
using NanoGc.CardTools.GlobalPlatform;
using NanoGc.CardTools.Running;

namespace NanoGc.CardTools.Readers;

/// <summary>A card that runs in this process.</summary>
internal class LocalCard(SmartCard card, Explainer explainer) : ICardReader
{
    private readonly byte[] _response = new byte[SmartCard.MaxResponseBytes];
    private readonly RefusalLog _refusals = new();

    public SmartCard Card { get; protected set; } = card;

    public Explainer Explainer => explainer;

    public byte[] Reset()
    {
        Card.Reset();
        return SecurityDomain.Of(Card.Machine).Atr();
    }

    public virtual byte[] Transmit(byte[] command)
    {
        _refusals.Watch(Card);
        return _response[..Card.Transmit(command, command.Length, _response)];
    }

    public virtual string? Problem() => explainer.Problem(Card);

    public IEnumerable<CardWarning> TakeWarnings()
    {
        string At(int location) => location == CardFault.None ? "" : $", {explainer.Place(Card, location)}";
        return
        [
            .. _refusals.Take().Select(refusal => new CardWarning($"the card refused {refusal.What}{At(refusal.Location)}", refusal.What + At(refusal.Location), IsHazard: false)),
            .. ((UseChecker)Card.Machine.Memory.UseObserver!).Take().Select(hazard => new CardWarning(hazard.What + At(hazard.Location), hazard.Use + At(hazard.Location), IsHazard: true)),
        ];
    }

    public void Rest()
    {
        while (Card.Idle())
        {
        }
    }

    public virtual void Dispose()
    {
    }
}
