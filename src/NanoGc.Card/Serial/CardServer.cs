using System;

namespace NanoGc.Card.Serial;

/// <summary>
/// Serves a card over a serial port, and collects while the line is silent. A request that repeats the last one's sequence
/// number gets the same reply again and is not run twice, so the host may resend whenever a frame is lost.
/// </summary>
public sealed class CardServer
{
    // The longest short command: a header, Lc, 255 bytes and Le.
    private const int MinApduBytes = 261;
    private const int NoRequest = -1;

    private readonly SmartCard _card;
    private readonly FrameLink _link;
    private readonly ICommandPin? _pin;
    private readonly byte[] _atr = SmartCard.GetAtr();
    private readonly byte[] _response;
    private int _responseLength;
    private int _lastSequence = NoRequest;

    /// <summary>Allocates all that serving needs.</summary>
    /// <param name="card">The card.</param>
    /// <param name="port">The line to the host.</param>
    /// <param name="pin">Shows the command in progress, if not null.</param>
    /// <param name="maxApduBytes">The longest command and response, from 261 up. Each takes a buffer of this size.</param>
    public CardServer(SmartCard card, ISerialPort port, ICommandPin? pin, int maxApduBytes)
    {
        if (maxApduBytes < MinApduBytes)
        {
            throw new ArgumentException("maxApduBytes must be at least 261");
        }

        _card = card;
        _link = new FrameLink(port, maxApduBytes);
        _pin = pin;
        _response = new byte[maxApduBytes];
    }

    /// <summary>Reads what has arrived and answers a whole frame; or, if nothing has, runs one collector slice.</summary>
    /// <returns>False if there was nothing to do, so that the caller may sleep.</returns>
    public bool Poll()
    {
        switch (_link.Receive())
        {
            case LinkEvent.Silence:
                return _card.Idle();
            case LinkEvent.Damaged:
                _link.Send(FrameType.Damaged | FrameType.Reply, 0, _response, 0);
                break;
            case LinkEvent.Frame:
                Answer(_link.Type, _link.Sequence);
                break;
        }

        return true;
    }

    private void Answer(FrameType type, int sequence)
    {
        FrameType reply = type | FrameType.Reply;
        switch (type)
        {
            case FrameType.Apdu:
                if (sequence != _lastSequence)
                {
                    Run();
                    _lastSequence = sequence;
                }

                _link.Send(reply, sequence, _response, _responseLength);
                break;
            case FrameType.Reset:
                _card.Reset();
                _lastSequence = NoRequest;
                _link.Send(reply, sequence, _atr, _atr.Length);
                break;
            case FrameType.Problem:
                byte[] text = Bytes.Ascii(_card.Problem ?? string.Empty);
                _link.Send(reply, sequence, text, text.Length);
                break;
        }
    }

    private void Run()
    {
        _pin?.Raise();
        try
        {
            // A command too long for the buffer is passed on as an empty one, which the card answers with 6700.
            _responseLength = _card.Transmit(_link.Payload, Bytes.Max(0, _link.Length), _response);
        }
        finally
        {
            _pin?.Lower();
        }
    }
}
