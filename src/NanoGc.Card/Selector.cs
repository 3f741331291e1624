using NanoGc.Card.Api;
using NanoGc.Card.Loading;
using NanoGc.Card.Management;
using NanoGc.Card.Memory;

namespace NanoGc.Card;

/// <summary>Selects and deselects applets on the assigned channel, and opens and closes channels.</summary>
internal sealed class Selector(JavaCardMachine machine, CardManager manager)
{
    private const int OpenChannel = 0x00;
    private const int CloseChannel = 0x80;
    private const int MultiSelect = 0;
    private const int MultiDeselect = 1;

    private readonly Channels _channels = machine.Channels;
    private readonly Firewall _firewall = machine.Firewall;
    private readonly AppletApi _applet = machine.Interpreter.Natives.Applet;

    /// <summary>Replaces the channel's applet. Returns false, with none selected, if the new one refuses.</summary>
    public bool Select(int applet)
    {
        if (machine.IsBusyElsewhere(applet))
        {
            throw new CardFault(StatusWord.ConditionsNotSatisfied, "its package is selected on another channel, and the applet does not implement MultiSelectable");
        }

        _applet.IsReselecting = applet == _firewall.Selected;
        Deselect();
        _channels.Select(applet);
        _applet.IsSelecting = true;
        bool isAccepted = false;
        try
        {
            bool returned = Notify(applet, AppletApi.Select, MultiSelect);
            bool agreed = returned && machine.Stack.Pop() != 0;
            isAccepted = machine.Conclude(returned) == StatusWord.Success && agreed;
        }
        finally
        {
            if (!isAccepted)
            {
                SelectNothing();
            }
        }

        return isAccepted;
    }

    /// <summary>An applet cannot refuse to be deselected, even by faulting.</summary>
    public void Deselect()
    {
        int applet = _firewall.Selected;
        try
        {
            if (applet != Firewall.Runtime)
            {
                machine.Conclude(Notify(applet, AppletApi.Deselect, MultiDeselect));
            }
            else
            {
                manager.CancelLoad();
            }
        }
        finally
        {
            SelectNothing();
        }
    }

    /// <summary>Ends the time in which selectingApplet and reSelectingApplet are true.</summary>
    public void EndSelection() => _applet.IsSelecting = _applet.IsReselecting = false;

    /// <summary>MANAGE CHANNEL. Returns the channel that the card chose, to be sent back, or 0.</summary>
    public int Manage(CommandApdu command)
    {
        int channel = command.P2;
        if (command.P1 is not (OpenChannel or CloseChannel) || channel >= Channels.Count || (command.P1 == CloseChannel && channel == Channels.Basic))
        {
            throw new CardFault(StatusWord.FunctionNotSupported, "MANAGE CHANNEL opens, with P1 00, or closes, with P1 80, one of the channels 1 to 19");
        }

        if (command.P1 == CloseChannel)
        {
            Close(channel);
            return 0;
        }

        while (command.P2 == 0 && _channels.IsOpen(channel))
        {
            channel = channel + 1 < Channels.Count ? channel + 1 : throw new CardFault(StatusWord.FunctionNotSupported, "all 20 channels are open");
        }

        Open(channel);
        return command.P2 == 0 ? channel : 0;
    }

    // A channel that is opened from another than the basic one starts with that one's applet.
    private void Open(int channel)
    {
        if (_channels.IsOpen(channel))
        {
            throw new CardFault(StatusWord.WrongParameters, "channel " + channel + " is open already");
        }

        int applet = _channels.Origin == Channels.Basic ? Firewall.Runtime : _firewall.Selected;
        _channels.Enter(channel);
        bool isOpened = false;
        try
        {
            isOpened = applet == Firewall.Runtime || Select(applet) ? true : throw new CardFault(StatusWord.SelectFailed, "the applet refused the new channel");
        }
        finally
        {
            EndSelection();
            if (!isOpened)
            {
                _channels.Close();
            }
        }
    }

    private void Close(int channel)
    {
        if (!_channels.IsOpen(channel))
        {
            throw new CardFault(StatusWord.Warning, "channel " + channel + " is not open");
        }

        _channels.Enter(channel);
        try
        {
            Deselect();
        }
        finally
        {
            _channels.Close();
        }
    }

    // While its package is active on another channel, an applet is told through MultiSelectable instead.
    private bool Notify(int applet, int token, int multiToken)
    {
        machine.Stack.Push(machine.Applets.InstanceOf(applet));
        int method = _channels.IsContextActiveElsewhere(applet) ? machine.InterfaceMethodOf(applet, ClassId.MultiSelectable, multiToken) : MethodHandle.None;
        if (method == MethodHandle.None)
        {
            return machine.CallApplet(applet, token, 1);
        }

        machine.Stack.Push(_channels.IsActiveElsewhere(applet) ? 1 : 0);
        return machine.Interpreter.CallAs(applet, method, 2);
    }

    private void SelectNothing()
    {
        machine.Domain?.EndSession();
        _channels.Select(Firewall.Runtime);
        machine.Transient.ClearDeselected();
    }
}
