using System.Buffers.Binary;
using NanoGc.Card;
using Org.BouncyCastle.Crypto.Engines;
using Org.BouncyCastle.Crypto.Macs;
using Org.BouncyCastle.Crypto.Parameters;
using Org.BouncyCastle.Security;

namespace NanoGc.CardTools.GlobalPlatform;

/// <summary>SCP03 with option i = 60: a random challenge, MACs of eight bytes, and responses that can be authenticated and encrypted.</summary>
internal sealed class Scp03Session : ScpSession
{
    public const byte Option = 0x60;

    private const int Block = 16;
    private const byte CardCryptogram = 0x00;
    private const byte HostsCryptogram = 0x01;
    private const byte EncKey = 0x04;
    private const byte MacKey = 0x06;
    private const byte ResponseMacKey = 0x07;

    private readonly byte[] _enc;
    private readonly byte[] _mac;
    private readonly byte[] _responseMac;
    private readonly byte[] _dek;
    private byte[] _chain = new byte[Block];
    private long _commands;

    public Scp03Session(KeySet keys, byte[] hostChallenge, byte[] cardChallenge)
    {
        // NIST SP 800-108 in counter mode, with the counter between the length and the context.
        byte[] Derive(byte[] key, byte purpose, int length) =>
        [
            .. Enumerable.Range(1, 2)
                .SelectMany(round => Cmac(key, [.. new byte[11], purpose, 0, (byte)(length >> 5), (byte)(length << 3), (byte)round, .. hostChallenge, .. cardChallenge]))
                .Take(length),
        ];

        (_enc, _mac, _responseMac, _dek) = (Derive(keys.Enc, EncKey, keys.Enc.Length), Derive(keys.Mac, MacKey, keys.Mac.Length), Derive(keys.Mac, ResponseMacKey, keys.Mac.Length), keys.Dek);
        Greeting = [(byte)ScpVersion.Scp03, Option, .. cardChallenge, .. Derive(_mac, CardCryptogram, MacBytes)];
        HostCryptogram = Derive(_mac, HostsCryptogram, MacBytes);
    }

    public override int BlockBytes => Block;

    public override SecurityLevel Offers => SecurityLevel.CommandMac | SecurityLevel.CommandEncryption | SecurityLevel.ResponseMac | SecurityLevel.ResponseEncryption;

    public override byte[]? Unwrap(byte[] header, byte[] data, byte[] mac, SecurityLevel level)
    {
        _chain = Cmac(_mac, [.. _chain, .. header, .. data]);
        _commands += level == SecurityLevel.None ? 0 : 1;
        return !_chain.AsSpan().StartsWith(mac) ? null
            : level.HasFlag(SecurityLevel.CommandEncryption) && data.Length > 0 ? DecryptPadded(new AesEngine(), _enc, Vector(0x00), data)
            : data;
    }

    // An error carries no MAC.
    public override byte[] Wrap(byte[] data, int status, SecurityLevel level)
    {
        if (!level.HasFlag(SecurityLevel.ResponseMac) || StatusWord.Aborts(status))
        {
            return data;
        }

        byte[] sent = level.HasFlag(SecurityLevel.ResponseEncryption) && data.Length > 0 ? Cbc(new AesEngine(), _enc, Vector(0x80), Pad(data), encrypts: true) : data;
        return [.. sent, .. Cmac(_responseMac, [.. _chain, .. sent, (byte)(status >> 8), (byte)status])[..MacBytes]];
    }

    public override byte[] CryptSensitive(byte[] data, bool encrypts) => Cbc(new AesEngine(), _dek, new byte[Block], data, encrypts);

    private static byte[] Cmac(byte[] key, byte[] data)
    {
        var mac = new CMac(new AesEngine());
        mac.Init(new KeyParameter(key));
        return MacUtilities.DoFinal(mac, data);
    }

    private byte[] Vector(byte direction)
    {
        byte[] block = [direction, .. new byte[Block - 1]];
        BinaryPrimitives.WriteInt64BigEndian(block.AsSpan(Block - sizeof(long)), _commands);
        return Ecb(new AesEngine(), _enc, block, encrypts: true);
    }
}
