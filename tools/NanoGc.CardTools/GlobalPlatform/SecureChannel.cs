using NanoGc.Card;

namespace NanoGc.CardTools.GlobalPlatform;

/// <summary>The secure channel of one logical channel, for the card manager or an applet. A refusal is a <see cref="CardFault"/>.</summary>
internal sealed class SecureChannel(JavaCardMachine machine, SecurityDomain domain)
{
    public const int InsInitializeUpdate = 0x50;
    public const int InsExternalAuthenticate = 0x82;
    public const int DiversificationBytes = 10;

    private const int AuthenticationFailed = 0x6300;

    private ScpSession? _session;

    // A bad MAC shuts out every later command, until the next session or selection.
    private bool _isAborted;

    public SecurityLevel Level { get; private set; }

    /// <summary>Whether a session has been begun, so that commands must pass through <see cref="Unwrap"/>.</summary>
    public bool IsInUse => _session is not null || _isAborted;

    public ScpSession Session => Level != SecurityLevel.None ? _session! : throw new CardFault(StatusWord.SecurityNotSatisfied, "the command needs a secure channel");

    /// <summary>The class without its channel, in the first of its two encodings.</summary>
    public static int OnBasicChannel(int cla) => (cla & 0x40) == 0 ? cla & ~0x03 : (cla & 0x90) | ((cla & 0x20) >> 3);

    public static bool IsSecured(int cla) => (OnBasicChannel(cla) & 0x0C) != 0;

    public void Reset() => (_session, _isAborted, Level) = (null, false, SecurityLevel.None);

    /// <summary>Answers INITIALIZE UPDATE or EXTERNAL AUTHENTICATE.</summary>
    public byte[] Authenticate(CommandApdu command) => command.Ins == InsInitializeUpdate ? Begin(command) : Finish(command);

    /// <summary>Returns a command's plain data.</summary>
    public byte[] Unwrap(CommandApdu command)
    {
        if (_isAborted)
        {
            throw new CardFault(StatusWord.SecurityNotSatisfied, "the secure channel has failed; select the application or authenticate again");
        }

        if (!IsSecured(command.Cla))
        {
            return !Level.HasFlag(SecurityLevel.CommandMac) ? command.CopyData() : throw Abort("the session asks for a MAC on each command, and this one has none");
        }

        return Verify(Session, command);
    }

    public byte[] Wrap(byte[] data, int status) => Level == SecurityLevel.None ? data : Session.Wrap(data, status, Level);

    private byte[] Begin(CommandApdu command)
    {
        Reset();
        KeySet keys = domain.Keys;
        if (command.DataLength != ScpSession.ChallengeBytes)
        {
            throw new CardFault(StatusWord.WrongLength, "INITIALIZE UPDATE takes a challenge of 8 bytes");
        }

        if (command.P1 != 0 && command.P1 != keys.Version)
        {
            throw new CardFault(StatusWord.DataNotFound, $"the card's keys have version {keys.Version:X2}, not {command.P1:X2}");
        }

        byte[] random = new byte[ScpSession.ChallengeBytes];
        machine.Crypto.FillRandom(random);
        _session = keys.Protocol == ScpVersion.Scp02 ? new Scp02Session(keys, domain.Record.Counter, command.CopyData(), random) : new Scp03Session(keys, command.CopyData(), random);
        return [.. new byte[DiversificationBytes], (byte)keys.Version, .. _session.Greeting];
    }

    private byte[] Finish(CommandApdu command)
    {
        ScpSession? session = Level == SecurityLevel.None ? _session : null;
        Reset();
        if (session is null || !IsSecured(command.Cla))
        {
            throw new CardFault(StatusWord.ConditionsNotSatisfied, "EXTERNAL AUTHENTICATE must follow INITIALIZE UPDATE, and have a MAC");
        }

        var level = (SecurityLevel)command.P1;
        if (command.P1 is not (0x00 or 0x01 or 0x03 or 0x11 or 0x13 or 0x33) || !session.Offers.HasFlag(level))
        {
            throw new CardFault(StatusWord.WrongParameters, $"the protocol does not offer the security level {command.P1:X2}");
        }

        if (!Verify(session, command).SequenceEqual(session.HostCryptogram))
        {
            throw new CardFault(AuthenticationFailed, "the host's cryptogram is wrong");
        }

        (_session, Level) = (session, level | SecurityLevel.Authenticated);
        if (session is Scp02Session)
        {
            CountSession();
        }

        return [];
    }

    private void CountSession()
    {
        try
        {
            domain.Record.Counter++;
        }
        catch (CardFault full) when (full.Status == StatusWord.NotEnoughMemory)
        {
            // A full card must still let its owner in, to delete something.
        }
    }

    private byte[] Verify(ScpSession session, CommandApdu command)
    {
        byte[] data = command.CopyData();
        byte[]? plain = data.Length < ScpSession.MacBytes
            ? null
            : session.Unwrap([(byte)OnBasicChannel(command.Cla), .. command.Buffer[1..command.DataOffset]], data[..^ScpSession.MacBytes], data[^ScpSession.MacBytes..], Level);
        return plain ?? throw Abort("the command's MAC or padding is wrong");
    }

    private CardFault Abort(string cause)
    {
        Reset();
        _isAborted = true;
        return new CardFault(StatusWord.SecurityNotSatisfied, cause);
    }
}
