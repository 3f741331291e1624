using Org.BouncyCastle.Crypto;
using Org.BouncyCastle.Crypto.Modes;
using Org.BouncyCastle.Crypto.Parameters;

namespace NanoGc.CardTools.GlobalPlatform;

/// <summary>The bits of a session's security level, as EXTERNAL AUTHENTICATE's P1 and SecureChannel give them.</summary>
[Flags]
internal enum SecurityLevel
{
    None = 0,
    CommandMac = 0x01,
    CommandEncryption = 0x02,
    ResponseMac = 0x10,
    ResponseEncryption = 0x20,
    Authenticated = 0x80,
}

/// <summary>The card's side of one session of a secure channel protocol: its keys, and its chain of MACs.</summary>
internal abstract class ScpSession
{
    public const int ChallengeBytes = 8;
    public const int MacBytes = 8;

    private const byte PaddingStart = 0x80;

    /// <summary>What follows the key version in the answer to INITIALIZE UPDATE.</summary>
    public byte[] Greeting { get; protected init; } = [];

    public byte[] HostCryptogram { get; protected init; } = [];

    public abstract int BlockBytes { get; }

    /// <summary>The most that a session can ask for.</summary>
    public abstract SecurityLevel Offers { get; }

    /// <summary>Checks a command's MAC and returns its plain data; null if it is not authentic.</summary>
    /// <param name="header">The header and Lc, with the class as the basic channel would have it.</param>
    /// <param name="data">The data field, without the MAC.</param>
    /// <param name="mac">The MAC.</param>
    /// <param name="level">The session's level.</param>
    public abstract byte[]? Unwrap(byte[] header, byte[] data, byte[] mac, SecurityLevel level);

    /// <summary>Returns a response's data as it is to be sent.</summary>
    public virtual byte[] Wrap(byte[] data, int status, SecurityLevel level) => data;

    /// <summary>Encrypts or decrypts keys and other sensitive data, in whole blocks.</summary>
    public abstract byte[] CryptSensitive(byte[] data, bool encrypts);

    protected static byte[] Cbc(IBlockCipher engine, byte[] key, byte[] vector, byte[] data, bool encrypts) =>
        Crypt(new CbcBlockCipher(engine), new ParametersWithIV(new KeyParameter(key), vector), data, encrypts);

    public static byte[] Ecb(IBlockCipher engine, byte[] key, byte[] data, bool encrypts) => Crypt(new EcbBlockCipher(engine), new KeyParameter(key), data, encrypts);

    protected byte[] Pad(byte[] data) => [.. data, PaddingStart, .. new byte[BlockBytes - 1 - (data.Length % BlockBytes)]];

    /// <summary>Null unless the data is whole blocks that decrypt to something padded.</summary>
    protected byte[]? DecryptPadded(IBlockCipher engine, byte[] key, byte[] vector, byte[] data)
    {
        byte[] plain = data.Length % BlockBytes == 0 ? Cbc(engine, key, vector, data, encrypts: false) : [];
        int end = plain.AsSpan().LastIndexOfAnyExcept((byte)0);
        return end >= 0 && end >= plain.Length - BlockBytes && plain[end] == PaddingStart ? plain[..end] : null;
    }

    private static byte[] Crypt(IBlockCipherMode mode, ICipherParameters parameters, byte[] data, bool encrypts)
    {
        var cipher = new BufferedBlockCipher(mode);
        cipher.Init(encrypts, parameters);
        return cipher.DoFinal(data);
    }
}
