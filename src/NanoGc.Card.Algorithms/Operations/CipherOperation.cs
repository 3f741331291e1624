using Org.BouncyCastle.Security;

namespace NanoGc.Card.Algorithms.Operations;

/// <summary>What init was given beside the key and the mode: an initial vector, a nonce or the like, and for AEAD the lengths in bytes.</summary>
internal sealed record Setup(byte[] Bytes, int AssociatedBytes = -1, int MessageBytes = -1, int TagBytes = -1);

/// <summary>A cipher part way through a message. Each call returns the output that is ready.</summary>
internal abstract class CipherOperation
{
    public static bool Exists(Parts parts) => (CipherKind)parts.Cipher switch
    {
        CipherKind.AesGcm or CipherKind.AesCcm => parts.Padding is Padding.Null or Padding.None,
        CipherKind.AesCtr or CipherKind.AesCfb => parts.Padding == Padding.None,
        CipherKind.Rsa => parts.Padding is Padding.None or Padding.Pkcs1 or Padding.Oaep or (>= Padding.OaepSha224 and <= Padding.OaepSha3Of512),
        var kind => Enum.IsDefined(kind) && BlockCiphers.IsBlockPadding(parts.Padding),
    };

    public static CipherOperation Begin(Parts parts, KeyValue key, bool encrypts, Setup? setup, SecureRandom random) => (CipherKind)parts.Cipher switch
    {
        CipherKind.Rsa => setup is null ? new RsaCipher(parts.Padding, key, encrypts, random) : throw Refuse.Value(),
        CipherKind.AesGcm or CipherKind.AesCcm => new AeadOperation(parts.Cipher == (int)CipherKind.AesCcm, key, encrypts, setup),
        var kind => new BlockOperation(kind, parts.Padding, key, encrypts, setup?.Bytes),
    };

    public abstract byte[] Update(byte[] input);

    public abstract byte[] Finish(byte[] input);
}
