using NanoGc.Card.Api;
using NanoGc.Card.Management;
using NanoGc.Card.Memory;

namespace NanoGc.Card;

/// <summary>Selects applets, and sends each command to the selected one. With none selected, the card manager has it.</summary>
internal sealed class Dispatcher(JavaCardMachine machine)
{
    private const int InsSelect = 0xA4;
    private const int InsManageChannel = 0x70;
    private const int ByName = 0x04;
    private const int NextOccurrence = 0x02;

    // Of SELECT's P2, the bits that choose the response's template and the occurrence.
    private const int SelectOptions = 0x1C | NextOccurrence;

    private readonly CardManager _manager = new(machine);
    private readonly CommandApdu _command = machine.Command;
    private readonly Firewall _firewall = machine.Firewall;
    private readonly AppletApi _applet = machine.Interpreter.Natives.Applet;
    private readonly ApduApi _apdu = machine.Interpreter.Natives.Apdu;

    /// <summary>The data bytes that the last command put in the response.</summary>
    public int ResponseLength { get; private set; }

    public void Reset()
    {
        _manager.CancelLoad();
        _firewall.Selected = Firewall.Runtime;
        machine.Transient.Clear(Layout.Transient);
    }

    /// <summary>Returns the status word.</summary>
    public int Dispatch(byte[] response)
    {
        ResponseLength = 0;
        if (_command.Cla == 0 && _command.Ins == InsManageChannel)
        {
            return StatusWord.ChannelNotSupported;
        }

        if (_command.Cla == 0 && _command.Ins == InsSelect && _command.P1 == ByName && (_command.P2 & ~SelectOptions) == 0)
        {
            int applet = FindApplet();
            if (applet != Firewall.Runtime)
            {
                return Select(applet, response);
            }

            if (_manager.IsNamedBy(_command))
            {
                Deselect();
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

        ResponseLength = _manager.Process(_command, response);
        return _manager.Status;
    }

    /// <summary>Clears what a fault left half done.</summary>
    public void Recover()
    {
        _applet.IsSelecting = _applet.IsReselecting = false;
        _apdu.End();
        _manager.CancelLoad();
    }

    // The whole AID if an applet has it, and otherwise the first, or the next, that starts with these bytes.
    private int FindApplet()
    {
        if (_command.DataLength < Loading.FieldReader.MinAidLength)
        {
            return Firewall.Runtime;
        }

        bool isNext = (_command.P2 & NextOccurrence) != 0;
        int exact = isNext ? 0 : machine.Applets.Find(_command.Buffer, _command.DataOffset, _command.DataLength);
        return exact != 0 ? exact : machine.Applets.Find(_command.Buffer, _command.DataOffset, _command.DataLength, isNext ? _firewall.Selected : 0, wholeAid: false);
    }

    private int Select(int applet, byte[] response)
    {
        _applet.IsReselecting = applet == _firewall.Selected;
        Deselect();
        _firewall.Selected = applet;
        _applet.IsSelecting = true;
        bool isAccepted = false;
        try
        {
            machine.Stack.Push(machine.Applets.InstanceOf(applet));
            bool returned = machine.CallApplet(applet, AppletApi.Select, 1);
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

        int status = isAccepted ? Process(response) : StatusWord.SelectFailed;
        _applet.IsSelecting = _applet.IsReselecting = false;
        return status;
    }

    // An applet cannot refuse to be deselected, even by faulting.
    private void Deselect()
    {
        _manager.CancelLoad();
        int applet = _firewall.Selected;
        if (applet == Firewall.Runtime)
        {
            return;
        }

        try
        {
            machine.Stack.Push(machine.Applets.InstanceOf(applet));
            machine.Conclude(machine.CallApplet(applet, AppletApi.Deselect, 1));
        }
        finally
        {
            SelectNothing();
        }
    }

    private void SelectNothing()
    {
        _firewall.Selected = Firewall.Runtime;
        machine.Transient.Clear(Layout.ClearOnDeselect);
    }

    private int Process(byte[] response)
    {
        long instance = machine.Applets.InstanceOf(_firewall.Selected);
        bool allowsExtended = machine.Objects.IsInstance(instance, ClassId.ExtendedLength);
        if (_command.IsExtended && !allowsExtended)
        {
            throw new CardFault(StatusWord.WrongLength, "the APDU is extended, and the applet does not implement ExtendedLength");
        }

        _apdu.Begin(response, allowsExtended);
        machine.Stack.Push(instance);
        machine.Stack.Push(machine.Runtime.Apdu);
        int status = machine.Conclude(machine.CallApplet(_firewall.Selected, AppletApi.Process, 2));
        _apdu.End();
        ResponseLength = StatusWord.Aborts(status) ? 0 : _apdu.Sent;
        return status;
    }
}
