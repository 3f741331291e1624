using NanoGc.Card;
using NanoGc.Card.Api;
using NanoGc.Card.Memory;

namespace NanoGc.CardTools.Running;

/// <param name="Location">The instruction that did it.</param>
internal sealed record Hazard(Use Use, string What, int Location);

/// <summary>Notices what an applet gets away with here and would not on a real card.</summary>
/// <param name="isStrict">Whether each such use also fails.</param>
internal sealed class UseChecker(JavaCardMachine machine, bool isStrict) : IUseObserver
{
    // A card with four channels leaves the classes of the further ones to its applets.
    private const int UsualChannels = 4;

    private readonly bool[] _isUnreceived = new bool[RuntimeObjects.BufferBytes];
    private readonly OrderedDictionary<(Use, int), Hazard> _found = [];
    private bool _awaitsReceive;

    /// <summary>What it has noticed since the last call, once for each instruction.</summary>
    public IReadOnlyList<Hazard> Take()
    {
        Hazard[] taken = [.. _found.Values];
        _found.Clear();
        return taken;
    }

    public void Observe(Use use, int start, int count)
    {
        switch (use)
        {
            // A real card has read a SELECT's data too, to find the applet.
            case Use.Command when count > 0 && !machine.Interpreter.Natives.Applet.IsSelecting:
                Array.Clear(_isUnreceived);
                InBuffer(start, count).Fill(true);
                _awaitsReceive = true;
                break;
            case Use.Receive:
                _awaitsReceive = false;
                break;
            case Use.Write when _awaitsReceive:
                InBuffer(start, count).Clear();
                break;
            case Use.Read when _awaitsReceive && InBuffer(start, count).Contains(true):
                Report(use, "the command's data is read before setIncomingAndReceive, when a real card's buffer may hold only the header");
                break;
            case Use.AtomicCopy when Journal.CostOf(count) > machine.Journal.Capacity && !machine.Journal.IsOpen:
                Report(use, $"an atomic write of {count:N0} bytes does not fit the commit buffer of {machine.Journal.Capacity:N0}, so a real card may throw BUFFER_FULL");
                break;
            case Use.Respond when machine.Command.Expected is > 0 and int expected && count > expected:
                Report(use, $"the response has {count:N0} bytes and Le asks for {expected:N0}, so a real card may refuse or cut it");
                break;
            case Use.ClosedChannel when start < UsualChannels && machine.Channels.HasApplet(Channels.Basic):
                Report(use, $"the class byte names channel {start}, which is not open, so a real card answers 6881");
                break;
        }
    }

    private Span<bool> InBuffer(int start, int count) => _isUnreceived.AsSpan(start, Math.Min(count, _isUnreceived.Length - start));

    private void Report(Use use, string what)
    {
        int location = machine.Interpreter.Location;
        _found.TryAdd((use, location), new Hazard(use, what, location));
        if (isStrict)
        {
            throw use switch
            {
                Use.AtomicCopy => JavaException.Transaction(TransactionReason.BufferFull),
                Use.Respond => JavaException.Apdu(ApduReason.BadLength),
                _ => new CardFault(use == Use.ClosedChannel ? StatusWord.ChannelNotSupported : StatusWord.Unknown, what),
            };
        }
    }
}
