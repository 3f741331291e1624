using NanoGc.Card.Loading;
using NanoGc.Card.Memory;

namespace NanoGc.Card.Api;

/// <summary>javacard.framework.Applet.</summary>
internal sealed class AppletApi(JavaCardMachine machine) : ApiGroup(machine)
{
    public const int Deselect = 4;
    public const int GetShareableInterfaceObject = 5;
    public const int Select = 6;
    public const int Process = 7;

    private const int Register = 1;
    private const int RegisterWithAid = 2;
    private const int SelectingApplet = 3;
    private const int Install = Static + 1;
    private const int ReSelectingApplet = Static + 2;

    /// <summary>The instance's AID while an applet is being installed; otherwise null.</summary>
    public byte[]? InstallingAid { get; set; }

    public bool IsSelecting { get; set; }

    public bool IsReselecting { get; set; }

    public override long Invoke(int classId, int member) => member switch
    {
        Register => RegisterAs(InstallingAid),
        RegisterWithAid => RegisterAs(AidArgument()),
        SelectingApplet => Boolean(IsSelecting && This == Machine.Applets.InstanceOf(Machine.Firewall.Selected)),
        ReSelectingApplet => Boolean(IsReselecting && Machine.Firewall.Owner == Machine.Firewall.Selected),
        Select => Boolean(true),
        GetShareableInterfaceObject => 0,
        Install => throw new JavaException(ClassId.IsoException, StatusWord.FunctionNotSupported),
        Process => throw CardFault.BadBytecode("it called an abstract method"),
        _ => Nothing,
    };

    private byte[] AidArgument()
    {
        int length = Byte(3);
        if (length < FieldReader.MinAidLength || length > FieldReader.MaxAidLength)
        {
            throw JavaException.System(SystemReason.IllegalValue);
        }

        int at = Arrays.Range(Word(1), Short(2), length);
        return Bytes.Slice(Arrays.Data, at, length);
    }

    private long RegisterAs(byte[]? aid)
    {
        Firewall firewall = Machine.Firewall;
        AppletTable applets = Machine.Applets;
        if (aid == null || InstallingAid == null || firewall.Owner != firewall.Selected || Objects.OwnerOf(This) != firewall.Owner
            || applets.Exists(firewall.Owner) || applets.Find(aid, 0, aid.Length) != 0)
        {
            throw JavaException.System(SystemReason.IllegalAid);
        }

        applets.Register(aid, Stack, First);
        return Nothing;
    }
}
