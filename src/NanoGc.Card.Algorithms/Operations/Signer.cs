using NanoGc.Card.Api;
using Org.BouncyCastle.Crypto;
using Org.BouncyCastle.Crypto.Digests;
using Org.BouncyCastle.Security;

namespace NanoGc.Card.Algorithms.Operations;

/// <summary>A signature or a MAC part way through a message.</summary>
/// <param name="length">The most bytes that a signature can have.</param>
internal abstract class Signer(int length)
{
    public int Length => length;

    public abstract void Update(byte[] input);

    public abstract byte[] Sign();

    public abstract bool Verify(byte[] signature);
}

/// <summary>A MAC. Without padding, it takes only whole blocks.</summary>
internal sealed class MacSigner(IMac mac, int unpaddedBlock = 0) : Signer(mac.GetMacSize())
{
    private long _length;

    public override void Update(byte[] input)
    {
        _length += input.Length;
        mac.BlockUpdate(input, 0, input.Length);
    }

    public override byte[] Sign() => unpaddedBlock == 0 || (_length > 0 && _length % unpaddedBlock == 0) ? MacUtilities.DoFinal(mac) : throw Refuse.Use();

    public override bool Verify(byte[] signature) => Org.BouncyCastle.Utilities.Arrays.FixedTimeEquals(Sign(), signature);
}

/// <summary>A scheme that needs the message itself.</summary>
internal class MessageSigner(ISigner signer, int length) : Signer(length)
{
    public override void Update(byte[] input) => signer.BlockUpdate(input, 0, input.Length);

    public override byte[] Sign() => signer.GenerateSignature();

    public override bool Verify(byte[] signature) => signer.VerifySignature(signature);
}

/// <summary>ISO 9796-2 scheme 1, whose signature carries the start of the message.</summary>
internal sealed class RecoverySigner(ISignerWithRecovery signer, int length, int hashBytes) : MessageSigner(signer, length)
{
    private const int HeaderAndTrailer = 2;

    private long _messageBytes;
    private byte[]? _signature;

    public int RecoverableBytes => (int)Math.Min(_messageBytes, Length - hashBytes - HeaderAndTrailer);

    public override void Update(byte[] input)
    {
        _messageBytes += input.Length;
        base.Update(input);
    }

    /// <summary>Starts a verification, and returns the part of the message that the signature holds.</summary>
    public byte[] Recover(byte[] signature)
    {
        signer.UpdateWithRecoveredMessage(_signature = signature);
        return signer.GetRecoveredMessage();
    }

    public bool VerifyRecovered() => Verify(_signature ?? throw Refuse.Use());
}

/// <summary>A scheme that signs a hash, which the applet may also compute itself.</summary>
internal sealed class HashSigner(Hash hash, int length, Func<byte[], byte[]> sign, Func<byte[], byte[], bool> verify) : Signer(length)
{
    public IDigest Digest { get; } = Digests.Create(hash);

    /// <summary>With a signer that takes the hash as its message.</summary>
    public static HashSigner Of(Hash hash, ISigner raw, int length)
    {
        ISigner Fed(byte[] hashed)
        {
            raw.BlockUpdate(hashed, 0, hashed.Length);
            return raw;
        }

        return new HashSigner(hash, length, hashed => Fed(hashed).GenerateSignature(), (hashed, signature) => Fed(hashed).VerifySignature(signature));
    }

    public override void Update(byte[] input) => Digest.BlockUpdate(input, 0, input.Length);

    public override byte[] Sign() => sign(DigestUtilities.DoFinal(Digest));

    public override bool Verify(byte[] signature) => Matches(DigestUtilities.DoFinal(Digest), signature);

    public byte[] SignHash(byte[] hashed) => sign(OfDigestsSize(hashed));

    public bool VerifyHash(byte[] hashed, byte[] signature) => Matches(OfDigestsSize(hashed), signature);

    private byte[] OfDigestsSize(byte[] hashed) => Digest is NullDigest || hashed.Length == Digest.GetDigestSize() ? hashed : throw Refuse.Use();

    // A malformed signature is just a wrong one.
    private bool Matches(byte[] hashed, byte[] signature)
    {
        try
        {
            return Refuse.OnError(CryptoReason.IllegalUse, () => verify(hashed, signature));
        }
        catch (JavaException)
        {
            return false;
        }
    }
}
