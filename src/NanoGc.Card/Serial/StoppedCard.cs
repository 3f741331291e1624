namespace NanoGc.Card.Serial;

/// <summary>Stands in for a card that could not start or go on: it answers every request with the reason.</summary>
/// <param name="port">The line to the host.</param>
/// <param name="reason">What the host shows, in ASCII.</param>
public sealed class StoppedCard(ISerialPort port, string reason)
{
    private readonly FrameLink _link = new(port, 0);
    private readonly byte[] _reason = Bytes.Ascii(reason);

    /// <summary>Reads what has arrived, and answers a whole frame.</summary>
    /// <returns>False if nothing had arrived, so that the caller may sleep.</returns>
    public bool Poll()
    {
        LinkEvent received = _link.Receive();
        if (received == LinkEvent.Frame)
        {
            _link.Send(FrameType.Stopped | FrameType.Reply, _link.Sequence, _reason, _reason.Length);
        }

        return received != LinkEvent.Silence;
    }
}
