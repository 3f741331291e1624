using NanoGc.Card;
using NanoGc.Card.Api;
using NanoGc.Card.Loading;
using NanoGc.Card.Management;
using NanoGc.Card.Memory;

namespace NanoGc.CardTools.GlobalPlatform;

/// <summary>
/// The issuer security domain: it unwraps secured commands for the card manager, and keeps privileges and life cycles.
/// Outside a session the card manager takes plain commands, as on a board.
/// </summary>
internal sealed class SecurityDomain : ISecurityDomain
{
    public const int Installed = 0x03;
    public const int AppletLocked = 0x80;
    public const int Terminated = 0xFF;

    private const int SecureMessaging = 0x04;

    private readonly JavaCardMachine _machine;
    private readonly ScpVersion _factoryProtocol;
    private readonly SecureChannel[] _channels;
    private readonly DomainCommands _commands;

    public SecurityDomain(JavaCardMachine machine, ScpVersion factoryProtocol)
    {
        (_machine, _factoryProtocol) = (machine, factoryProtocol);
        Record = new DomainRecord(machine);
        _channels = [.. Enumerable.Range(0, Channels.Count).Select(_ => new SecureChannel(machine, this))];
        _commands = new DomainCommands(machine, this);
    }

    public DomainRecord Record { get; }

    /// <summary>The ATR that the user has chosen, which no applet can change.</summary>
    public byte[]? FixedAtr { get; init; }

    public KeySet Keys => Record.Keys ?? KeySet.Factory(_factoryProtocol);

    public SecureChannel Channel => _channels[_machine.Channels.Assigned];

    /// <summary>How the last submission of the global PIN since the reset went; null if there was none.</summary>
    public bool? IsCvmVerified { get; set; }

    public int DefaultApplet => Applets.FirstOrDefault(applet => Record.Holds(applet, Privileges.CardReset) && IsSelectable(applet));

    public IEnumerable<int> Applets => Enumerable.Range(1, AppletTable.Slots - 1).Where(_machine.Applets.Exists);

    public static SecurityDomain Of(JavaCardMachine machine) => (SecurityDomain)machine.Domain!;

    public int StateOf(int applet) => Record.StateOf(applet) is int state && applet == 0 && state != Terminated && _machine.Label.IsLocked ? CardManager.Locked : state;

    public bool IsSelectable(int applet) => (Record.StateOf(applet) & (AppletLocked | StatusList.Selectable)) == StatusList.Selectable && Record.StateOf(0) != Terminated;

    /// <summary>Moves an applet to a state of its own, or locks or unlocks it. Returns false if that is not allowed.</summary>
    public bool TrySetState(int applet, int state, bool mayUnlock)
    {
        int old = Record.StateOf(applet);
        int? next = state >= AppletLocked ? old | AppletLocked
            : old >= AppletLocked ? (mayUnlock ? old & ~AppletLocked : null)
            : (state & old & StatusList.Selectable) == StatusList.Selectable ? state
            : null;
        if (next is { } allowed)
        {
            Record.SetState(applet, allowed);
        }

        return next is not null;
    }

    public void Lock()
    {
        _machine.Label.IsLocked = true;
        _machine.Memory.Wrote(WriteKind.Management);
    }

    public void Terminate()
    {
        Record.SetState(0, Terminated);
        Lock();
    }

    public int Process(CardManager manager, byte[] response)
    {
        CommandApdu command = _machine.Command;
        int cla = SecureChannel.OnBasicChannel(command.Cla);
        manager.Status = StatusWord.Success;
        byte[] answer;

        // Applets use these instruction bytes too, and a command for one that is not selected must still say so.
        if ((cla, command.Ins, command.DataLength) is (CardManager.Cla, SecureChannel.InsInitializeUpdate, >= ScpSession.ChallengeBytes)
            or (CardManager.Cla | SecureMessaging, SecureChannel.InsExternalAuthenticate, _))
        {
            _commands.EndSession();
            answer = Channel.Authenticate(command);
        }
        else
        {
            if (Channel.IsInUse || cla == (CardManager.Cla | SecureMessaging))
            {
                byte[] data = Channel.Unwrap(command);
                byte[] plain = [(byte)(cla & ~SecureMessaging), .. command.Buffer[1..4], .. data.Length is > 0 and <= byte.MaxValue ? Tlv.Counted(data) : []];
                command.Parse(plain, data.Length <= byte.MaxValue ? plain.Length : throw new CardFault(StatusWord.WrongLength, "the card manager takes up to 255 bytes in a secured command"));
            }

            answer = _commands.Run(manager, command) ?? response[..manager.Process(command, response)];
            answer = Channel.Wrap(answer, manager.Status);
        }

        answer.CopyTo(response, 0);
        return answer.Length;
    }

    public void Installing(int applet, byte[] privileges)
    {
        Record.Forget(DomainRecord.FirstEntrySlot + applet);
        Record.SetEntry(applet, _machine.Command.P1 == CardManager.ForInstall ? Installed : StatusList.Selectable, privileges);
        if (_machine.Packages[_machine.Firewall.ContextOf(applet)]!.Imports.Contains((byte)ApiPackages.GlobalPlatform))
        {
            // Now, so that the applet can open a secure channel in a full card.
            Record.Lend(DomainRecord.ChannelSlot, GlobalPlatformApi.ChannelObject);
            Record.Lend(DomainRecord.CvmSlot, GlobalPlatformApi.CvmObject);
        }
    }

    public void EndSession()
    {
        Channel.Reset();
        if (_machine.Firewall.Selected == Firewall.Runtime)
        {
            _commands.EndSession();
        }
    }

    public void Reset()
    {
        Array.ForEach(_channels, channel => channel.Reset());
        _commands.EndSession();
        IsCvmVerified = null;
    }

    /// <summary>The card's usual ATR, with the historical bytes that an applet has set.</summary>
    public byte[] Atr()
    {
        byte[] historical = Record.Historical;
        byte[] atr = [.. SmartCard.GetAtr()[..^1], .. historical];
        atr[1] |= (byte)historical.Length;
        return FixedAtr ?? [.. atr, atr.Skip(1).Aggregate((check, next) => (byte)(check ^ next))];
    }
}
