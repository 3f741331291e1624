using System;
using NanoGc.Card.Memory;

namespace NanoGc.Card.Api;

/// <summary>javacard.framework.APDU, as on a T=1 interface.</summary>
internal sealed class ApduApi(JavaCardMachine machine) : ApiGroup(machine)
{
    private const int BlockSize = 254;
    private const int ProtocolT1 = 1;
    private const int ContactlessTypeA = sbyte.MinValue;
    private const int MaxShortResponse = 256;

    private readonly CommandApdu _command = machine.Command;
    private readonly byte[] _buffer = machine.Transient.Ram;
    private byte[] _response = new byte[0];
    private State _state;
    private bool _isActive;
    private int _received;
    private int _announced;
    private int _maxResponse;

    private enum State
    {
        Initial,
        PartialIncoming,
        FullIncoming,
        Outgoing,
        OutgoingLengthKnown,
        PartialOutgoing,
        FullOutgoing,
    }

    private enum Method
    {
        GetBuffer = 1,
        GetNad,
        ReceiveBytes,
        SendBytes,
        SendBytesLong,
        SetIncomingAndReceive,
        SetOutgoing,
        SetOutgoingAndSend,
        SetOutgoingLength,
        SetOutgoingNoChaining,
        GetCurrentState,
        IsCommandChainingCla,
        IsSecureMessagingCla,
        IsIsoInterindustryCla,
        GetIncomingLength,
        GetOffsetCdata,
        IsValidCla,
        GetLogicalChannelEncoding,
        GetInBlockSize = Static,
        GetOutBlockSize,
        GetProtocol,
        WaitExtension,
        GetCurrentApdu,
        GetCurrentApduBuffer,
        GetClaChannel,
    }

    /// <summary>The bytes that the applet has put in the response.</summary>
    public int Sent { get; private set; }

    // An applet that another has called may not help itself to that one's command.
    private bool IsCallersOwn => _isActive && Machine.Firewall.IsCurrentContext(Machine.Firewall.Selected);

    private bool IsValidCla => _command.Cla != 0xFF && (_command.Cla & 0xE0) != 0x20;

    /// <summary>Puts the current command in the buffer, for an applet's process method.</summary>
    public void Begin(byte[] response, bool allowsExtended)
    {
        _response = response;
        _maxResponse = Bytes.Min(response.Length - 2, allowsExtended ? short.MaxValue : MaxShortResponse);
        _state = State.Initial;
        _isActive = true;
        _received = 0;
        Sent = 0;
        Array.Clear(_buffer, 0, RuntimeObjects.BufferBytes);
        Array.Copy(_command.Buffer, _buffer, Bytes.Min(_command.Length, RuntimeObjects.BufferBytes));
        Machine.Memory.Note(Use.Command, _command.DataOffset, _command.DataLength);
    }

    /// <summary>Wipes the buffer, which the next applet to run could read.</summary>
    public void End()
    {
        _isActive = false;
        Machine.Memory.Note(Use.Receive, 0, 0);
        Array.Clear(_buffer, 0, RuntimeObjects.BufferBytes);
    }

    /// <summary>Receives the command's data, unless the applet has.</summary>
    public void EnsureReceived()
    {
        if (Require(State.Initial, State.FullIncoming, (int)_state) == (int)State.Initial)
        {
            Receive(_command.DataOffset);
        }
    }

    public override long Invoke(int classId, int member) => (Method)member switch
    {
        Method.GetBuffer => Machine.Runtime.Buffer,
        Method.GetCurrentApdu => IsCallersOwn ? Machine.Runtime.Apdu : throw JavaException.Of(ClassId.SecurityException),
        Method.GetCurrentApduBuffer => IsCallersOwn ? Machine.Runtime.Buffer : throw JavaException.Of(ClassId.SecurityException),
        Method.GetInBlockSize or Method.GetOutBlockSize => BlockSize,
        Method.GetProtocol => Machine.IsContactless ? ContactlessTypeA | ProtocolT1 : ProtocolT1,
        Method.GetClaChannel => Machine.Channels.Origin,
        Method.GetNad or Method.GetLogicalChannelEncoding => 0,
        Method.WaitExtension => Nothing,
        Method.GetCurrentState => (int)_state,
        Method.IsValidCla => Boolean(IsValidCla),
        Method.IsIsoInterindustryCla => Boolean(_command.Cla < 0x80),
        Method.IsCommandChainingCla => Boolean(IsValidCla && (_command.Cla & 0x10) != 0),
        Method.IsSecureMessagingCla => Boolean(IsValidCla && (_command.Cla & ((_command.Cla & 0x40) != 0 ? 0x20 : 0x0C)) != 0),
        Method.GetIncomingLength => Incoming(_command.DataLength),
        Method.GetOffsetCdata => Incoming(_command.DataOffset),
        Method.SetIncomingAndReceive => Receive(Require(State.Initial, State.Initial, _command.DataOffset)),
        Method.ReceiveBytes => Receive(Incoming(Short(1))),
        Method.SetOutgoing or Method.SetOutgoingNoChaining => SetOutgoing(),
        Method.SetOutgoingLength => Announce(Short(1)),
        Method.SendBytes => SendFromBuffer(Short(1), Short(2)),
        Method.SendBytesLong => SendLong(),
        _ => SetOutgoingAndSend(),
    };

    private int Require(State first, State last, int result) =>
        _isActive && _state >= first && _state <= last ? result : throw JavaException.Apdu(ApduReason.IllegalUse);

    private int Incoming(int result) => Require(State.PartialIncoming, State.FullIncoming, result);

    private int Receive(int offset)
    {
        int remaining = _command.DataLength - _received;
        if (offset < 0 || (remaining > 0 && offset >= RuntimeObjects.BufferBytes))
        {
            throw JavaException.Apdu(ApduReason.BufferBounds);
        }

        int count = Bytes.Max(0, Bytes.Min(remaining, RuntimeObjects.BufferBytes - offset));
        if (count > 0)
        {
            Array.Copy(_command.Buffer, _command.DataOffset + _received, _buffer, offset, count);
        }

        Machine.Memory.Note(Use.Receive, offset, count);
        _received += count;
        _state = count < remaining ? State.PartialIncoming : State.FullIncoming;
        return count;
    }

    // Scripts often leave Le out and expect data, so a missing Le asks for all that a short response holds.
    private int SetOutgoing()
    {
        int expected = Require(State.Initial, State.FullIncoming, _command.Expected);
        _state = State.Outgoing;
        return Bytes.Min(expected > 0 ? expected : _command.IsExtended ? short.MaxValue : MaxShortResponse, short.MaxValue);
    }

    private long Announce(int length)
    {
        _announced = Require(State.Outgoing, State.Outgoing, length) >= 0 && length <= _maxResponse ? length : throw JavaException.Apdu(ApduReason.BadLength);
        Machine.Memory.Note(Use.Respond, 0, length);
        _state = State.OutgoingLengthKnown;
        return Nothing;
    }

    private long SetOutgoingAndSend()
    {
        SetOutgoing();
        Announce(Short(2));
        return SendFromBuffer(Short(1), Short(2));
    }

    private long SendFromBuffer(int offset, int count)
    {
        if (offset < 0 || count < 0 || offset + count > RuntimeObjects.BufferBytes)
        {
            throw JavaException.Apdu(ApduReason.BufferBounds);
        }

        Machine.Memory.Note(Use.Read, offset, count);
        return Send(_buffer, offset, count);
    }

    private long SendLong()
    {
        int at = Range(1);
        return Send(Arrays.Data, at, Short(3));
    }

    private long Send(byte[] source, int start, int count)
    {
        if (Require(State.OutgoingLengthKnown, State.FullOutgoing, count) > _announced - Sent)
        {
            throw JavaException.Apdu(ApduReason.IllegalUse);
        }

        Array.Copy(source, start, _response, Sent, count);
        Sent += count;
        _state = Sent < _announced ? State.PartialOutgoing : State.FullOutgoing;
        return Nothing;
    }
}
