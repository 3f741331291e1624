using NanoGc.Card;
using NanoGc.Card.Api;
using NanoGc.Card.Loading;
using NanoGc.Card.Management;
using NanoGc.Card.Memory;
using Org.BouncyCastle.Crypto.Engines;

namespace NanoGc.CardTools.GlobalPlatform;

/// <summary>The commands that the security domain adds to the card manager's.</summary>
internal sealed class DomainCommands(JavaCardMachine machine, SecurityDomain domain)
{
    private const int InsGetData = 0xCA;
    private const int InsPutKey = 0xD8;
    private const int InsStoreData = 0xE2;
    private const int ForMakeSelectable = 0x08;
    private const int ForPersonalization = 0x20;
    private const int Secured = 0x0F;
    private const int CheckValueBytes = 3;

    private static readonly byte[] GlobalPlatformOid = [0x2A, 0x86, 0x48, 0x86, 0xFC, 0x6B];

    private readonly Registry _registry = new(machine, domain);

    // The applet that STORE DATA goes to.
    private byte[]? _personalizing;

    public void EndSession() => _personalizing = null;

    /// <summary>Returns the response's data, or null if the command is the card manager's.</summary>
    public byte[]? Run(CardManager manager, CommandApdu command)
    {
        bool isInSession = domain.Channel.Level != SecurityLevel.None;
        if (SecureChannel.OnBasicChannel(command.Cla) != CardManager.Cla)
        {
            return isInSession ? throw new CardFault(StatusWord.ClassNotSupported, "the card manager's commands have the class 80") : null;
        }

        Func<byte[]>? change = (command.Ins, command.P1) switch
        {
            (InsPutKey, _) when isInSession => () => PutKeys(command),
            (InsStoreData, _) when isInSession || _personalizing is not null => () => StoreData(manager, command),
            (CardManager.InsInstall, ForMakeSelectable or ForPersonalization) => () => Install(command),
            (CardManager.InsSetStatus, StatusList.Applets) => () => SetAppletState(command),
            (CardManager.InsSetStatus, CardManager.WholeCard) when command.P2 != CardManager.Locked => () => SetCardState(command.P2),
            _ => null,
        };
        if (change is not null)
        {
            manager.CancelLoad();
            manager.RequireUnlocked();
            return change();
        }

        return command.Ins switch
        {
            InsGetData => GetData((command.P1 << 8) | command.P2),
            CardManager.InsGetStatus when isInSession || command.P1 == Registry.PackagesWithApplets => _registry.List(manager, command),
            _ when isInSession && !CardManager.Knows(command.Ins) => throw new CardFault(StatusWord.InstructionNotSupported, $"the card manager has no instruction {command.Ins:X2}"),
            _ => null,
        };
    }

    private static byte[] Oid(params byte[] tail) => Tlv.Of(0x06, [.. GlobalPlatformOid, .. tail]);

    private byte[] GetData(int tag)
    {
        KeySet keys = domain.Keys;
        byte option = keys.Protocol == ScpVersion.Scp02 ? Scp02Session.Option : Scp03Session.Option;
        byte[] Number(int value) => [(byte)(value >> 24), (byte)(value >> 16), (byte)(value >> 8), (byte)value];
        return Tlv.Of(tag, tag switch
        {
            // The card's recognition data: GlobalPlatform 2.2.1, and the protocol.
            0x66 => Tlv.Of(0x73, [.. Oid(1), .. Tlv.Of(0x60, Oid(2, 2, 2, 1)), .. Tlv.Of(0x63, Oid(3)), .. Tlv.Of(0x64, Oid(4, (byte)keys.Protocol, option))]),
            0xC1 when keys.Protocol == ScpVersion.Scp02 => Number(domain.Record.Counter)[2..],
            0xCF => new byte[SecureChannel.DiversificationBytes],
            0xE0 => [.. Enumerable.Range(1, 3).SelectMany(id => Tlv.Of(0xC0, (byte)id, (byte)keys.Version, keys.Type, (byte)keys.Enc.Length))],

            // The applets, the free persistent memory and the free RAM.
            0xFF21 => [.. Tlv.Of(0x81, (byte)domain.Applets.Count()), .. Tlv.Of(0x82, Number(machine.Memory.Heap.FreeBytes)), .. Tlv.Of(0x83, Number(machine.Transient.Available()))],
            _ => throw new CardFault(StatusWord.DataNotFound, $"no applet is selected, and the card manager has no data with the tag {tag:X2}"),
        });
    }

    // The card has one key set, so new keys always take the place of the old.
    private byte[] PutKeys(CommandApdu command)
    {
        if (command.P1 != 0 && command.P1 != domain.Keys.Version)
        {
            throw new CardFault(StatusWord.DataNotFound, $"the card has no keys of version {command.P1:X2}");
        }

        var data = new FieldReader(command.CopyData(), "PUT KEY");
        int version = data.U1();
        (int Type, byte[] Value, byte[] Check)[] keys = [.. Enumerable.Range(0, 3).Select(_ => ReadKey(data))];
        data.ExpectEnd();
        if (version is 0 or > 0x7F || keys.DistinctBy(key => (key.Type, key.Value.Length)).Count() > 1)
        {
            throw data.Fault("takes a version from 01 to 7F, and three keys of one type and length");
        }

        domain.Record.Keys = new KeySet(version, keys[0].Type == KeySet.DesType ? ScpVersion.Scp02 : ScpVersion.Scp03, keys[0].Value, keys[1].Value, keys[2].Value);
        return [(byte)version, .. keys.SelectMany(key => key.Check)];
    }

    private (int Type, byte[] Value, byte[] Check) ReadKey(FieldReader data)
    {
        int type = data.U1();
        byte[] field = data.Counted();

        // An AES key comes with its length, because it may be padded.
        (int length, byte[] encrypted) = type == KeySet.AesType && field.Length % 2 == 1 ? (field[0], field[1..]) : (field.Length, field);
        if ((type, length) is not ((KeySet.DesType, 16) or (KeySet.AesType, 16 or 24 or 32)) || length > encrypted.Length || encrypted.Length % domain.Channel.Session.BlockBytes != 0)
        {
            throw data.Fault("takes two-key triple DES keys, of type 80, or AES keys, of type 88");
        }

        byte[] key = domain.Channel.Session.CryptSensitive(encrypted, encrypts: false)[..length];
        byte[] check = (type == KeySet.DesType
            ? ScpSession.Ecb(new DesEdeEngine(), key, new byte[8], encrypts: true)
            : ScpSession.Ecb(new AesEngine(), key, [.. Enumerable.Repeat((byte)1, 16)], encrypts: true))[..CheckValueBytes];
        return data.Counted() is var given && (given.Length == 0 || given.SequenceEqual(check)) ? (type, key, check) : throw data.Fault("has a key whose check value is wrong");
    }

    private byte[] Install(CommandApdu command)
    {
        var data = new FieldReader(command.CopyData(), "the command's data");
        data.Counted();
        data.Counted();
        byte[] aid = data.Aid();
        int applet = Find(aid);
        if (command.P1 == ForPersonalization)
        {
            _personalizing = aid;
            return [0];
        }

        // Of the privileges, only Card Reset can be given afterwards.
        byte[] privileges = domain.Record.PrivilegesOf(applet);
        privileges[0] |= (byte)(data.Counted().FirstOrDefault() & (int)Privileges.CardReset);
        domain.Record.SetEntry(applet, domain.StateOf(applet) | StatusList.Selectable, privileges);
        return [0];
    }

    private byte[] StoreData(CardManager manager, CommandApdu command)
    {
        int applet = Find(_personalizing ?? throw new CardFault(StatusWord.ConditionsNotSatisfied, "STORE DATA must follow INSTALL [for personalization]"));
        int withAnswer = machine.InterfaceMethodOf(applet, GlobalPlatformApi.Personalization, 0);
        int method = withAnswer != MethodHandle.None ? withAnswer : machine.InterfaceMethodOf(applet, GlobalPlatformApi.Application, 0);
        if (method == MethodHandle.None || machine.IsBusyElsewhere(applet) || command.Length > RuntimeObjects.BufferBytes)
        {
            throw new CardFault(StatusWord.ConditionsNotSatisfied, "the applet implements neither Personalization nor Application, or is busy on another channel");
        }

        _personalizing = (command.P1 & CardManager.LastBlock) == 0 ? _personalizing : null;
        byte[] buffer = machine.Transient.Ram;
        Array.Copy(command.Buffer, buffer, command.Length);
        long[] arguments = [machine.Applets.InstanceOf(applet), machine.Runtime.Buffer, 0, command.Length, .. method == withAnswer ? [machine.Runtime.Buffer, 0] : (long[])[]];
        Array.ForEach(arguments, machine.Stack.Push);
        bool returned = machine.Interpreter.CallAs(applet, method, arguments.Length);
        int length = returned && method == withAnswer ? machine.Stack.PopShort() : 0;
        manager.Status = machine.Conclude(returned);
        byte[] answer = length is >= 0 and <= Registry.MaxAnswerBytes ? buffer[..length] : throw new CardFault(StatusWord.Unknown, $"the applet's processData returned a length of {length}");
        machine.Interpreter.Natives.Apdu.End();
        return StatusWord.Aborts(manager.Status) ? [] : answer;
    }

    private byte[] SetAppletState(CommandApdu command)
    {
        int applet = Find(command.CopyData());
        int state = domain.StateOf(applet);
        domain.Record.SetState(applet, (state & ~SecurityDomain.AppletLocked) | (command.P2 & SecurityDomain.AppletLocked));
        return [];
    }

    private byte[] SetCardState(int state)
    {
        if (state == SecurityDomain.Terminated)
        {
            domain.Terminate();
        }
        else
        {
            domain.Record.SetState(0, state == Secured || state == domain.StateOf(0) ? state : throw CardManager.WrongParameters());
        }

        return [];
    }

    private int Find(byte[] aid) => machine.Applets.Find(aid, 0, aid.Length) is not Firewall.Runtime and int applet
        ? applet
        : throw new CardFault(StatusWord.DataNotFound, $"no applet has the AID {Convert.ToHexString(aid)}");
}
