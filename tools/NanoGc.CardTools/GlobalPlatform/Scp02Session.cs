using Org.BouncyCastle.Crypto.Engines;
using Org.BouncyCastle.Crypto.Macs;
using Org.BouncyCastle.Crypto.Parameters;
using Org.BouncyCastle.Security;

namespace NanoGc.CardTools.GlobalPlatform;

/// <summary>SCP02 with option i = 15: three keys, explicit initiation, a random challenge, encrypted ICVs and no response MAC.</summary>
internal sealed class Scp02Session : ScpSession
{
    public const byte Option = 0x15;

    private const int Block = 8;
    private const byte MacKey = 0x01;
    private const byte DekKey = 0x81;
    private const byte EncKey = 0x82;

    private readonly byte[] _enc;
    private readonly byte[] _mac;
    private readonly byte[] _dek;
    private byte[]? _lastMac;

    public Scp02Session(KeySet keys, int counter, byte[] hostChallenge, byte[] random)
    {
        byte[] cardChallenge = [(byte)(counter >> 8), (byte)counter, .. random[2..]];
        byte[] Derive(byte[] key, byte purpose) => Encrypt(key, [0x01, purpose, .. cardChallenge[..2], .. new byte[12]]);
        (_enc, _mac, _dek) = (Derive(keys.Enc, EncKey), Derive(keys.Mac, MacKey), Derive(keys.Dek, DekKey));
        Greeting = [(byte)ScpVersion.Scp02, .. cardChallenge, .. Encrypt(_enc, Pad([.. hostChallenge, .. cardChallenge]))[^Block..]];
        HostCryptogram = Encrypt(_enc, Pad([.. cardChallenge, .. hostChallenge]))[^Block..];
    }

    public override int BlockBytes => Block;

    public override SecurityLevel Offers => SecurityLevel.CommandMac | SecurityLevel.CommandEncryption;

    // The MAC is of the plain data, under an Lc that counts no padding.
    public override byte[]? Unwrap(byte[] header, byte[] data, byte[] mac, SecurityLevel level)
    {
        byte[]? plain = level.HasFlag(SecurityLevel.CommandEncryption) && data.Length > 0 ? DecryptPadded(new DesEdeEngine(), _enc, new byte[Block], data) : data;
        if (plain is null)
        {
            return null;
        }

        var retail = new ISO9797Alg3Mac(new DesEngine());
        retail.Init(new ParametersWithIV(new KeyParameter(_mac), _lastMac is null ? new byte[Block] : Ecb(new DesEngine(), _mac[..Block], _lastMac, encrypts: true)));
        _lastMac = MacUtilities.DoFinal(retail, Pad([.. header[..4], (byte)(plain.Length + MacBytes), .. plain]));
        return _lastMac.SequenceEqual(mac) ? plain : null;
    }

    public override byte[] CryptSensitive(byte[] data, bool encrypts) => Ecb(new DesEdeEngine(), _dek, data, encrypts);

    private static byte[] Encrypt(byte[] key, byte[] data) => Cbc(new DesEdeEngine(), key, new byte[Block], data, encrypts: true);
}
