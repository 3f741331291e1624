using System;
using NanoGc.Card.Crypto;

namespace NanoGc.Card.Api;

/// <summary>javacard.security.Signature, for HMAC (RFC 2104) over the provider's digests.</summary>
internal sealed class HmacApi(JavaCardMachine machine, DigestSessions sessions, KeyApi keys) : SecurityGroup(machine)
{
    private const int GetAlgorithm = 1;
    private const int GetLength = 2;
    private const int Init = 3;
    private const int InitWithParameters = 4;
    private const int Sign = 5;
    private const int Update = 6;
    private const int Verify = 7;
    private const int GetMessageDigestAlgorithm = 11;
    private const int GetCipherAlgorithm = 12;
    private const int GetPaddingAlgorithm = 13;

    private const int SignMode = 1;
    private const int VerifyMode = 2;
    private const int CipherHmac = 7;
    private const int PadNull = 0;

    // ALG_HMAC_SHA_256, 384 and 512 follow, in the order of their digests. HMAC with SHA-224 has no constant.
    private const int HmacSha1 = 24;

    private readonly byte[] _block = new byte[128];
    private readonly byte[] _mac = new byte[64];

    // The engine stores its digest as its algorithm.
    private DigestKind Kind => (DigestKind)Algorithm;

    private int Length => DigestSessions.LengthOf(Kind);

    public override long Invoke(int classId, int member) => classId == ClassId.HmacObject ? InvokeEngine(member) : member switch
    {
        GetInstance => Create(Byte(0) == HmacSha1 ? (int)DigestKind.Sha1 : Byte(0) > HmacSha1 && Byte(0) <= HmacSha1 + 3 ? Byte(0) - HmacSha1 + 3 : 0, 1),
        Constructor => Nothing,
        >= Static => Create(Byte(1) == CipherHmac && Byte(2) == PadNull ? Byte(0) : 0, 3),
        _ => throw Abstract(),
    };

    private long Create(int digest, int sharedArgument) =>
        sessions.Supports(digest) ? NewEngine(ClassId.HmacObject, digest, 1, Short(sharedArgument) != 0) : throw NoSuchAlgorithm();

    private long InvokeEngine(int member)
    {
        switch (member)
        {
            case GetAlgorithm:
                return Kind == DigestKind.Sha1 ? HmacSha1 : Kind == DigestKind.Sha224 ? 0 : Algorithm + HmacSha1 - 3;
            case GetLength:
                keys.RequireValue(Key);
                return Length;
            case GetMessageDigestAlgorithm:
                return Algorithm;
            case GetCipherAlgorithm:
                return CipherHmac;
            case GetPaddingAlgorithm:
                return PadNull;
            case Init:
                Initialise(keys, ClassId.HmacKeyObject);
                sessions.Close(State);
                return Nothing;
            case InitWithParameters:
                throw JavaException.Crypto(CryptoReason.IllegalValue);
            case Update:
                Absorb();
                return Nothing;
            case Sign:
                Finish(SignMode);
                return Output(4, _mac, 0, Length);
            case Verify:
                Finish(VerifyMode);
                int at = Range(4);
                return Boolean(Short(6) == Length && Bytes.Equal(Arrays.Data, at, _mac, 0, Short(6)));
            default:
                throw JavaException.Crypto(CryptoReason.IllegalUse);
        }
    }

    private IDigest Absorb()
    {
        keys.RequireValue(Key);
        bool isStarted = sessions.IsOpen(State);
        IDigest digest = sessions.Open(State, Kind);
        if (!isStarted)
        {
            StartWithKey(digest, 0x36);
        }

        int at = Range(1);
        digest.Update(Arrays.Data, at, Short(3));
        return digest;
    }

    private void Finish(int mode)
    {
        IDigest digest = Mode == mode ? Absorb() : throw JavaException.Crypto(CryptoReason.InvalidInit);
        digest.Finish(_mac, 0);
        StartWithKey(digest, 0x5C);
        digest.Update(_mac, 0, Length);
        digest.Finish(_mac, 0);
        sessions.Close(State);
    }

    private void StartWithKey(IDigest digest, int pad)
    {
        int blockBytes = Length > 32 ? 128 : 64;
        int keyBytes = keys.RequireValue(Key);
        Array.Clear(_block, 0, blockBytes);
        if (keyBytes > blockBytes)
        {
            digest.Update(keys.Value, 0, keyBytes);
            digest.Finish(_block, 0);
        }
        else
        {
            Array.Copy(keys.Value, _block, keyBytes);
        }

        for (int i = 0; i < blockBytes; i++)
        {
            _block[i] ^= (byte)pad;
        }

        digest.Update(_block, 0, blockBytes);
        Machine.Interpreter.Charge(blockBytes);
    }
}
