using Org.BouncyCastle.Crypto;
using Org.BouncyCastle.Crypto.Encodings;
using Org.BouncyCastle.Crypto.Parameters;
using Org.BouncyCastle.Math;
using Org.BouncyCastle.Security;
using Org.BouncyCastle.Utilities;

namespace NanoGc.Card.Algorithms.Operations;

/// <summary>
/// Modular exponentiation with a key's numbers as they stand. BouncyCastle's own engine refuses whatever is no true RSA key,
/// such as an even exponent or a prime modulus, and applets use just those for their arithmetic.
/// </summary>
internal sealed class RsaEngine : IAsymmetricBlockCipher
{
    private readonly KeyValue _key;
    private bool _encrypts;

    public RsaEngine(KeyValue key)
    {
        _key = key.Require(KeyAlgorithm.RsaPublic, KeyAlgorithm.RsaPrivate, KeyAlgorithm.RsaCrt);
        Modulus = key.Algorithm == KeyAlgorithm.RsaCrt ? key[KeyPart.P].Multiply(key[KeyPart.Q]) : key[KeyPart.Modulus];
        Length = Modulus.SignValue > 0 ? BigIntegers.GetUnsignedByteLength(Modulus) : throw Refuse.Value();
    }

    public string AlgorithmName => "RSA";

    public BigInteger Modulus { get; }

    /// <summary>The modulus's bytes, without leading zeros.</summary>
    public int Length { get; }

    public void Init(bool forEncryption, ICipherParameters parameters) => _encrypts = forEncryption;

    public int GetInputBlockSize() => _encrypts ? Length - 1 : Length;

    public int GetOutputBlockSize() => _encrypts ? Length : Length - 1;

    public byte[] ProcessBlock(byte[] inBuf, int inOff, int inLen)
    {
        BigInteger result = Power(new BigInteger(1, inBuf, inOff, inLen));
        return _encrypts ? BigIntegers.AsUnsignedByteArray(Length, result) : result.ToByteArrayUnsigned();
    }

    /// <summary>This engine under one of the PKCS #1 encodings.</summary>
    public IAsymmetricBlockCipher Encoded(Padding padding, bool encrypts, SecureRandom random)
    {
        IAsymmetricBlockCipher encoding = padding == Padding.Pkcs1 ? new Pkcs1Encoding(this) : new OaepEncoding(this, Digests.Create(padding switch
        {
            Padding.Oaep => Hash.Sha1,
            Padding.OaepSha224 => Hash.Sha224,
            <= Padding.OaepSha512 => Hash.Sha256 + (padding - Padding.OaepSha256),
            _ => Hash.Sha3Of224 + (padding - Padding.OaepSha3Of224),
        }));
        encoding.Init(encrypts, new ParametersWithRandom(new KeySide(_key.IsPrivate), random));
        return encoding;
    }

    public BigInteger Power(BigInteger input)
    {
        if (input.CompareTo(Modulus) >= 0)
        {
            throw Refuse.Use();
        }

        if (_key.Algorithm != KeyAlgorithm.RsaCrt)
        {
            return input.ModPow(_key[KeyPart.Value], Modulus);
        }

        (BigInteger p, BigInteger q) = (_key[KeyPart.P], _key[KeyPart.Q]);
        BigInteger modQ = input.Mod(q).ModPow(_key[KeyPart.DQ], q);
        return input.Mod(p).ModPow(_key[KeyPart.DP], p).Subtract(modQ).Multiply(_key[KeyPart.InverseQ]).Mod(p).Multiply(q).Add(modQ);
    }

    // All that an encoding asks of a key is whether it is private.
    private sealed class KeySide(bool isPrivate) : AsymmetricKeyParameter(isPrivate);
}

/// <summary>RSA as a Cipher, which takes one block.</summary>
internal sealed class RsaCipher(Padding padding, KeyValue key, bool encrypts, SecureRandom random) : CipherOperation
{
    private readonly RsaEngine _engine = new(key);
    private readonly List<byte> _input = [];

    public override byte[] Update(byte[] input)
    {
        _input.AddRange(_input.Count + input.Length <= Math.Max(key.Bits / 8, _engine.Length) ? input : throw Refuse.Use());
        return [];
    }

    public override byte[] Finish(byte[] input)
    {
        Update(input);
        byte[] block = [.. _input];
        if (block.Length < _engine.Length && (padding == Padding.None || !encrypts))
        {
            throw Refuse.Use();
        }

        return padding == Padding.None
            ? BigIntegers.AsUnsignedByteArray(block.Length, _engine.Power(new BigInteger(1, block)))
            : _engine.Encoded(padding, encrypts, random).ProcessBlock(block, 0, block.Length);
    }
}
