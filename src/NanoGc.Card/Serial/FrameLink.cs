namespace NanoGc.Card.Serial;

/// <summary>What a frame asks for. A reply has its request's type with <see cref="Reply"/> set, and the same sequence number.</summary>
internal enum FrameType
{
    /// <summary>A command APDU; the reply is the response.</summary>
    Apdu = 0x01,

    /// <summary>Resets the card; the reply is the ATR.</summary>
    Reset = 0x02,

    /// <summary>The reply is the text of <see cref="SmartCard.Problem"/>, in ASCII.</summary>
    Problem = 0x03,

    /// <summary>Only ever a reply: the card is not running. The payload says why, in ASCII.</summary>
    Stopped = 0x7C,

    /// <summary>Only ever a reply: a frame was damaged, and nothing was done.</summary>
    Damaged = 0x7F,

    Reply = 0x80,
}

internal enum LinkEvent
{
    /// <summary>No bytes have arrived.</summary>
    Silence,
    Partial,
    Frame,
    Damaged,
}

/// <summary>
/// Frames on a byte stream, for both ends: type, sequence number, payload and CRC-16, between 7E bytes. A 7E or 7D within
/// is sent as 7D and the byte XOR 20, so after any noise the next frame is found without a timeout.
/// </summary>
internal sealed class FrameLink(ISerialPort port, int maxPayload)
{
    private const int Flag = 0x7E;
    private const int Escape = 0x7D;
    private const int EscapeMask = 0x20;
    private const int HeaderBytes = 2;
    private const int ChecksumBytes = 2;
    private const int InitialChecksum = 0xFFFF;

    private readonly byte[] _input = new byte[64];
    private readonly byte[] _output = new byte[64];
    private int _inputAt;
    private int _inputCount;
    private int _outputCount;
    private int _received;
    private int _receivedChecksum = InitialChecksum;
    private int _sentChecksum;
    private bool _isEscaped;

    /// <summary>The payload of the frame just received, until the next <see cref="Receive"/>.</summary>
    public byte[] Payload { get; } = new byte[maxPayload + ChecksumBytes];

    /// <summary>The payload's length, or -1 if it was longer than this end can hold.</summary>
    public int Length { get; private set; }

    public FrameType Type { get; private set; }

    public int Sequence { get; private set; }

    /// <summary>Takes the bytes that have arrived, up to the end of a frame.</summary>
    public LinkEvent Receive()
    {
        if (_inputAt == _inputCount)
        {
            _inputAt = 0;
            _inputCount = port.Read(_input, 0, _input.Length);
            if (_inputCount == 0)
            {
                return LinkEvent.Silence;
            }
        }

        while (_inputAt < _inputCount)
        {
            int next = _input[_inputAt++];
            if (next == Flag && (_received > 0 || _isEscaped))
            {
                return EndFrame();
            }

            if (next != Flag && next != Escape)
            {
                Take(_isEscaped ? next ^ EscapeMask : next);
            }

            _isEscaped = next == Escape;
        }

        return LinkEvent.Partial;
    }

    public void Send(FrameType type, int sequence, byte[] payload, int length)
    {
        _sentChecksum = InitialChecksum;
        Emit(Flag);
        Put((int)type);
        Put(sequence);
        for (int i = 0; i < length; i++)
        {
            Put(payload[i]);
        }

        int checksum = _sentChecksum;
        Put(checksum >> 8);
        Put(checksum & 0xFF);
        Emit(Flag);
        Flush();
    }

    // CRC-16/CCITT-FALSE, a byte at a time without a table. Over a frame and its own checksum it gives 0.
    private static int Accumulate(int checksum, int next)
    {
        int top = (checksum >> 8) ^ next;
        top ^= top >> 4;
        return ((checksum << 8) ^ (top << 12) ^ (top << 5) ^ top) & 0xFFFF;
    }

    private void Take(int next)
    {
        _receivedChecksum = Accumulate(_receivedChecksum, next);
        if (_received == 0)
        {
            Type = (FrameType)next;
        }
        else if (_received == 1)
        {
            Sequence = next;
        }
        else if (_received - HeaderBytes < Payload.Length)
        {
            Payload[_received - HeaderBytes] = (byte)next;
        }

        _received = Bytes.Min(_received, HeaderBytes + Payload.Length) + 1;
    }

    private LinkEvent EndFrame()
    {
        int length = _received - HeaderBytes - ChecksumBytes;
        bool isWhole = length >= 0 && _receivedChecksum == 0 && !_isEscaped;
        Length = length <= maxPayload ? length : -1;
        _received = 0;
        _receivedChecksum = InitialChecksum;
        _isEscaped = false;
        return isWhole ? LinkEvent.Frame : LinkEvent.Damaged;
    }

    private void Put(int next)
    {
        _sentChecksum = Accumulate(_sentChecksum, next);
        if (next == Flag || next == Escape)
        {
            Emit(Escape);
            next ^= EscapeMask;
        }

        Emit(next);
    }

    private void Emit(int next)
    {
        if (_outputCount == _output.Length)
        {
            Flush();
        }

        _output[_outputCount++] = (byte)next;
    }

    private void Flush()
    {
        int count = _outputCount;
        _outputCount = 0;
        port.Write(_output, 0, count);
    }
}
