using NanoGc.Card;
using NanoGc.Card.Api;
using NanoGc.Card.Memory;

namespace NanoGc.CardTools.GlobalPlatform;

/// <summary>org.globalplatform.SecureChannel, under the card manager's keys. A refusal reaches the applet as an ISOException.</summary>
internal sealed class SecureChannelApi(JavaCardMachine machine) : ApiGroup(machine)
{
    private const int DataAt = 5;

    private enum Method
    {
        ProcessSecurity = 1,
        Wrap,
        Unwrap,
        DecryptData,
        EncryptData,
        ResetSecurity,
        GetSecurityLevel,
    }

    private SecureChannel Channel => SecurityDomain.Of(Machine).Channel;

    public override long Invoke(int classId, int member)
    {
        try
        {
            return (Method)member switch
            {
                Method.ProcessSecurity => Authenticate(),
                Method.Wrap => Replace(Wrap),
                Method.Unwrap => Replace(Unwrap),
                Method.DecryptData or Method.EncryptData => Replace(data => Crypt(data, (Method)member == Method.EncryptData)),
                Method.GetSecurityLevel => (sbyte)Channel.Level,
                _ => Reset(),
            };
        }
        catch (CardFault refusal) when (refusal.Status != StatusWord.Unknown)
        {
            throw Refusal(refusal.Status);
        }
    }

    private static JavaException Refusal(int status) => new(ClassId.IsoException, status);

    private long Reset()
    {
        Channel.Reset();
        return Nothing;
    }

    private int Authenticate()
    {
        CommandApdu command = Machine.Command;
        if (command.Cla < 0x80 || command.Ins is not (SecureChannel.InsInitializeUpdate or SecureChannel.InsExternalAuthenticate))
        {
            throw Refusal(command.Cla < 0x80 ? StatusWord.ClassNotSupported : StatusWord.InstructionNotSupported);
        }

        Machine.Interpreter.Natives.Apdu.EnsureReceived();
        byte[] answer = Channel.Authenticate(command);
        Arrays.Write(Machine.Runtime.Buffer, DataAt, answer, 0, answer.Length, WriteKind.AtomicCopy);
        return answer.Length;
    }

    private int Replace(Func<byte[], byte[]> change)
    {
        int at = Range(1);
        byte[] result = change(Bytes.Slice(Arrays.Data, at, Short(3)));
        return Output(1, result, 0, result.Length);
    }

    // The applet puts the status word that it means to answer after the data.
    private byte[] Wrap(byte[] response) => response.Length >= 2 ? Channel.Wrap(response[..^2], Bytes.U16(response, response.Length - 2)) : throw Refusal(StatusWord.WrongLength);

    private byte[] Unwrap(byte[] bytes)
    {
        var command = new CommandApdu();
        byte[] data = command.Parse(bytes, bytes.Length) ? Channel.Unwrap(command) : throw Refusal(StatusWord.WrongLength);
        return !SecureChannel.IsSecured(command.Cla) ? bytes : [.. bytes[..4], .. command.IsExtended ? [0, (byte)(data.Length >> 8)] : (byte[])[], (byte)data.Length, .. data];
    }

    private byte[] Crypt(byte[] data, bool encrypts) =>
        Channel.Level == SecurityLevel.None ? throw Refusal(StatusWord.ConditionsNotSatisfied)
        : data.Length % Channel.Session.BlockBytes != 0 ? throw Refusal(StatusWord.WrongLength)
        : Channel.Session.CryptSensitive(data, encrypts);
}
