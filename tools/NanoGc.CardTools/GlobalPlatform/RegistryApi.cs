using NanoGc.Card;
using NanoGc.Card.Api;
using NanoGc.Card.Loading;
using NanoGc.Card.Management;

namespace NanoGc.CardTools.GlobalPlatform;

/// <summary>org.globalplatform.GPSystem, and the GPRegistryEntry objects that it gives out.</summary>
internal sealed class RegistryApi(JavaCardMachine machine) : ApiGroup(machine)
{
    private const int GlobalPin = 0x11;
    private const int GlobalLock = 12;
    private const int GlobalRegistry = 13;
    private const int IllegalUse = 6;

    private enum Method
    {
        GetAid = 2,
        GetPrivileges,
        GetState,
        IsAssociated,
        IsPrivileged,
        SetState = 8,
        Constructor = Static,
        GetCardContentState,
        GetCardState,
        GetCvm,
        GetSecureChannel,
        LockCard,
        TerminateCard,
        SetAtrHistBytes,
        SetCardContentState,
        GetRegistryEntry,
        GetService,
    }

    private SecurityDomain Domain => SecurityDomain.Of(Machine);

    private int Caller => Machine.Firewall.Owner;

    // The applet of the entry that is being called. A deleted applet's entry is of no more use.
    private int Subject => Domain.Applets.Append(Caller).FirstOrDefault(applet => Domain.Record.ObjectAt(DomainRecord.FirstEntrySlot + applet) == This) is not 0 and int subject
        ? subject
        : throw new JavaException(ClassId.SystemException, IllegalUse);

    public override long Invoke(int classId, int member) => (Method)member switch
    {
        Method.GetCardContentState => (sbyte)Domain.StateOf(Caller),
        Method.GetCardState => (sbyte)Domain.StateOf(0),
        Method.GetCvm => Byte(0) == GlobalPin ? Domain.Record.Lend(DomainRecord.CvmSlot, GlobalPlatformApi.CvmObject) : 0,
        Method.GetSecureChannel => Domain.Record.Lend(DomainRecord.ChannelSlot, GlobalPlatformApi.ChannelObject),
        Method.LockCard => IfHeld(Privileges.CardLock, Domain.Lock),
        Method.TerminateCard => IfHeld(Privileges.CardTerminate, Domain.Terminate),
        Method.SetAtrHistBytes => Byte(2) is >= 0 and <= DomainRecord.MaxHistoricalBytes ? IfHeld(Privileges.CardReset, SetHistorical) : 0,
        Method.SetCardContentState => Boolean(Domain.TrySetState(Caller, Byte(0) & 0xFF, mayUnlock: false)),
        Method.GetRegistryEntry => EntryOf(Word(0) == 0 ? Caller : Machine.Applets.Find(Word(0))),
        Method.GetService => 0,
        Method.GetAid => Machine.Applets.AidOf(Subject),
        Method.GetPrivileges => Short(2) + Output(1, Domain.Record.PrivilegesOf(Subject), 0, DomainRecord.PrivilegeBytes),
        Method.GetState => (sbyte)Domain.StateOf(Subject),
        Method.IsAssociated => Boolean(Word(1) != 0 && Bytes.Hex(Machine.Applets.BytesOf(Word(1))) == CardManager.Aid),
        Method.IsPrivileged => Boolean(Holds(Subject, Byte(1))),
        Method.SetState => Boolean(SetState(Subject, Byte(1) & 0xFF)),
        _ => Nothing,
    };

    private bool Holds(int applet, int privilege) => privilege is >= 0 and < 8 * DomainRecord.PrivilegeBytes
        ? (Domain.Record.PrivilegesOf(applet)[privilege >> 3] & (0x80 >> (privilege & 7))) != 0
        : throw JavaException.System(SystemReason.IllegalValue);

    private long IfHeld(Privileges privilege, Action action)
    {
        bool isHeld = Domain.Record.Holds(Caller, privilege);
        if (isHeld)
        {
            action();
        }

        return Boolean(isHeld);
    }

    private void SetHistorical()
    {
        int at = Arrays.Range(Word(0), Short(1), Byte(2));
        Domain.Record.Historical = Bytes.Slice(Arrays.Data, at, Byte(2));
    }

    private long EntryOf(int applet) => applet is > 0 and < AppletTable.Slots && (applet == Caller || Holds(Caller, GlobalRegistry))
        ? Domain.Record.Lend(DomainRecord.FirstEntrySlot + applet, GlobalPlatformApi.EntryObject)
        : 0;

    // Another applet can only be locked or unlocked.
    private bool SetState(int applet, int state) => applet == Caller
        ? Domain.TrySetState(applet, state, Holds(Caller, GlobalLock))
        : Holds(Caller, GlobalLock) && (state | Domain.StateOf(applet)) >= SecurityDomain.AppletLocked && Domain.TrySetState(applet, state, mayUnlock: true);
}
