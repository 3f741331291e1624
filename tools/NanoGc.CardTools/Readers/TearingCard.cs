using NanoGc.Card.Memory;
using NanoGc.CardTools.Caps;

namespace NanoGc.CardTools.Readers;

/// <summary>A card that loses power once, after a chosen persistent write. It answers that command with 6F00, and has then been reset.</summary>
internal sealed class TearingCard : SimulatedCard
{
    private readonly Fuse _fuse;
    private string? _tear;

    public TearingCard(CardSettings settings, Explainer explainer)
        : this(settings, explainer, new Fuse())
    {
    }

    private TearingCard(CardSettings settings, Explainer explainer, Fuse fuse)
        : base(settings, explainer, fuse) => _fuse = fuse;

    /// <summary>The writes still to come before the cut; 0 once it is made.</summary>
    public int WritesLeft => _fuse.WritesLeft;

    /// <summary>Counts from now.</summary>
    public void TearAfter(int writes) => _fuse.WritesLeft = writes;

    public override byte[] Transmit(byte[] command)
    {
        _tear = null;
        try
        {
            return base.Transmit(command);
        }
        catch (OperationCanceledException)
        {
            _tear = $"power was cut after a write {Explainer.Place(Card, Card.Machine.Interpreter.Location)}";
            PowerUp();
            return [0x6F, 0x00];
        }
    }

    public override string? Problem() => _tear ?? base.Problem();

    private sealed class Fuse : IWriteObserver
    {
        public int WritesLeft { get; set; }

        public void Wrote(WriteKind kind)
        {
            if (kind != WriteKind.Deletion && WritesLeft > 0 && --WritesLeft == 0)
            {
                throw new OperationCanceledException();
            }
        }
    }
}
