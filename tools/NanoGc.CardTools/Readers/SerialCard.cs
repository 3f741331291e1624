using System.Diagnostics;
using System.Text;
using NanoGc.Card;
using NanoGc.Card.Serial;

namespace NanoGc.CardTools.Readers;

/// <summary>A board that runs the card, at the far end of a serial line.</summary>
/// <param name="port">Its reads may wait briefly for bytes. It is disposed with the card, if it can be.</param>
/// <param name="patience">How long a command may take.</param>
internal sealed class SerialCard(ISerialPort port, string name, TimeSpan patience) : ICardReader
{
    private static readonly TimeSpan ResetPatience = TimeSpan.FromSeconds(7);

    private readonly FrameLink _link = new(port, SmartCard.MaxResponseBytes);
    private int _sequence;

    /// <summary>The first wait for a reply. Each later one is twice as long, so that a slow command is not buried in repeats.</summary>
    public TimeSpan FirstWait { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>Where it says that it is waiting, once a request has had no reply in three first waits.</summary>
    public TextWriter Notes { get; init; } = TextWriter.Null;

    /// <summary>Send one first: it also makes the board forget the sequence numbers of an earlier host.</summary>
    public byte[] Reset() => Exchange(FrameType.Reset, [], TimeSpan.FromTicks(Math.Min(patience.Ticks, ResetPatience.Ticks)));

    public byte[] Transmit(byte[] command)
    {
        _sequence = (_sequence + 1) & 0xFF;
        return Exchange(FrameType.Apdu, command, patience) is { Length: >= 2 } response ? response : throw new IOException($"{name}: the board's response has no status word");
    }

    public string? Problem() => Exchange(FrameType.Problem, [], patience) is { Length: > 0 } text ? TextOf(text) : null;

    /// <summary>The board collects by itself while the line is silent.</summary>
    public void Rest()
    {
    }

    public void Dispose() => (port as IDisposable)?.Dispose();

    private static string TextOf(byte[] ascii) => string.Concat(Encoding.ASCII.GetString(ascii).ReplaceLineEndings(" ").Where(c => !char.IsControl(c)));

    private byte[] Exchange(FrameType type, byte[] payload, TimeSpan limit)
    {
        const int MaxDamagedFrames = 8;
        var clock = Stopwatch.StartNew();
        (TimeSpan resendAt, TimeSpan wait) = (TimeSpan.Zero, FirstWait);
        bool hasSaidWaiting = false;
        for (int damaged = 0; clock.Elapsed < limit;)
        {
            if (clock.Elapsed >= resendAt)
            {
                _link.Send(type, _sequence, payload, payload.Length);
                (resendAt, wait) = (clock.Elapsed + wait, wait + wait);
            }

            if (!hasSaidWaiting && clock.Elapsed >= 3 * FirstWait)
            {
                Notes.WriteLine($"{name}: waiting for the board to answer, for up to {limit.TotalSeconds:0.#} s");
                hasSaidWaiting = true;
            }

            LinkEvent received = _link.Receive();
            if (received == LinkEvent.Frame && _link.Type == (FrameType.Stopped | FrameType.Reply) && _link.Length >= 0)
            {
                throw new IOException($"{name}: the board has stopped: {TextOf(_link.Payload[.._link.Length])}");
            }

            if (received == LinkEvent.Frame && _link.Type == (type | FrameType.Reply) && _link.Sequence == _sequence && _link.Length >= 0)
            {
                return _link.Payload[.._link.Length];
            }

            bool isDamaged = received == LinkEvent.Damaged || (received == LinkEvent.Frame && _link.Type == (FrameType.Damaged | FrameType.Reply));
            if (isDamaged && damaged++ < MaxDamagedFrames)
            {
                (resendAt, wait) = (TimeSpan.Zero, FirstWait);
            }
        }

        throw new IOException($"{name}: no answer from the board in {limit.TotalSeconds:0.#} s; check the wiring, the baud rate, and that its firmware runs as a card");
    }
}
