using NanoGc.Card.Api;
using NanoGc.Card.Management;
using NanoGc.Card.Memory;

namespace NanoGc.Card;

/// <summary>Sends each command to the applet that its channel has selected. With none selected, the card manager has it.</summary>
internal sealed class Dispatcher
{
    private const int InsSelect = 0xA4;
    private const int InsManageChannel = 0x70;
    private const int ByName = 0x04;
    private const int NextOccurrence = 0x02;

    // Of SELECT's P2, the bits that choose the response's template and the occurrence.
    private const int SelectOptions = 0x1C | NextOccurrence;

    private readonly JavaCardMachine _machine;
    private readonly CardManager _manager;
    private readonly Selector _selector;
    private readonly CommandApdu _command;
    private readonly Firewall _firewall;
    private readonly Channels _channels;
    private readonly ApduApi _apdu;
    private bool _isFresh = true;

    public Dispatcher(JavaCardMachine machine)
    {
        _machine = machine;
        _manager = new CardManager(machine);
        _selector = new Selector(machine, _manager);
        _command = machine.Command;
        _firewall = machine.Firewall;
        _channels = machine.Channels;
        _apdu = machine.Interpreter.Natives.Apdu;
    }

    /// <summary>The data bytes that the last command put in the response.</summary>
    public int ResponseLength { get; private set; }

    public void Reset()
    {
        _manager.CancelLoad();
        _channels.Reset();
        _machine.Transient.ClearAll();
        _machine.Domain?.Reset();
        _isFresh = true;
    }

    /// <summary>Returns the status word.</summary>
    public int Dispatch(byte[] response)
    {
        ResponseLength = 0;
        if (_isFresh)
        {
            SelectDefault();
        }

        int cla = _command.Cla;
        bool isPlainIso = cla < 4 || (cla & 0xF0) == 0x40;
        bool isSelect = isPlainIso && _command.Ins == InsSelect && _command.P1 == ByName && (_command.P2 & ~SelectOptions) == 0;
        bool managesChannel = isPlainIso && _command.Ins == InsManageChannel;
        int channel = Channels.NamedBy(cla);
        if (!isSelect && !_channels.IsOpen(channel))
        {
            // Applets that know nothing of channels use these bits of the class for their own ends.
            _machine.Memory.Note(Use.ClosedChannel, channel, 0);
            channel = !managesChannel ? Channels.Basic : throw new CardFault(StatusWord.ChannelNotSupported, "channel " + channel + " is not open");
        }

        _channels.Enter(_channels.Origin = channel);
        if (managesChannel)
        {
            response[0] = (byte)_selector.Manage(_command);
            ResponseLength = response[0] != 0 ? 1 : 0;
            return StatusWord.Success;
        }

        if (isSelect)
        {
            int applet = FindApplet();
            if (applet != Firewall.Runtime)
            {
                int status = _selector.Select(applet) ? Process(response) : StatusWord.SelectFailed;
                _selector.EndSelection();
                return status;
            }

            if (_manager.IsNamedBy(_command))
            {
                _selector.Deselect();
                ResponseLength = _manager.Describe(response);
                return StatusWord.Success;
            }

            if (_firewall.Selected == Firewall.Runtime)
            {
                throw new CardFault(StatusWord.FileNotFound, "no applet has the AID " + Bytes.Hex(_command.CopyData()));
            }
        }

        if (_firewall.Selected != Firewall.Runtime)
        {
            return Process(response);
        }

        ResponseLength = _machine.Domain is { } domain ? domain.Process(_manager, response) : _manager.Process(_command, response);
        return _manager.Status;
    }

    /// <summary>Clears what a fault left half done.</summary>
    public void Recover()
    {
        _selector.EndSelection();
        _apdu.End();
        _manager.CancelLoad();
    }

    // It waits for the first command after a reset, so that what the applet writes is committed with that.
    private void SelectDefault()
    {
        _isFresh = false;
        int applet = _machine.Domain is { } domain ? domain.DefaultApplet : Firewall.Runtime;
        if (applet != Firewall.Runtime)
        {
            _selector.Select(applet);
            _selector.EndSelection();
        }
    }

    // The whole AID if an applet has it, and otherwise the first, or the next, that starts with these bytes.
    private int FindApplet()
    {
        if (_command.DataLength < Loading.FieldReader.MinAidLength)
        {
            return Firewall.Runtime;
        }

        bool isNext = (_command.P2 & NextOccurrence) != 0;
        int applet = isNext ? 0 : _machine.Applets.Find(_command.Buffer, _command.DataOffset, _command.DataLength);
        if (applet != 0 && IsSelectable(applet))
        {
            return applet;
        }

        applet = isNext ? _firewall.Selected : 0;
        do
        {
            applet = _machine.Applets.Find(_command.Buffer, _command.DataOffset, _command.DataLength, applet, wholeAid: false);
        }
        while (applet != 0 && !IsSelectable(applet));
        return applet;
    }

    private bool IsSelectable(int applet) => _machine.Domain == null || _machine.Domain.IsSelectable(applet);

    private int Process(byte[] response)
    {
        long instance = _machine.Applets.InstanceOf(_firewall.Selected);
        bool allowsExtended = _machine.Objects.IsInstance(instance, ClassId.ExtendedLength);
        if (_command.IsExtended && !allowsExtended)
        {
            throw new CardFault(StatusWord.WrongLength, "the APDU is extended, and the applet does not implement ExtendedLength");
        }

        _apdu.Begin(response, allowsExtended);
        _machine.Stack.Push(instance);
        _machine.Stack.Push(_machine.Runtime.Apdu);
        int status = _machine.Conclude(_machine.CallApplet(_firewall.Selected, AppletApi.Process, 2));
        _apdu.End();
        ResponseLength = StatusWord.Aborts(status) ? 0 : _apdu.Sent;
        return status;
    }
}
