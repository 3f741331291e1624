using Org.BouncyCastle.Asn1;
using Org.BouncyCastle.Asn1.X509;
using Org.BouncyCastle.Crypto;
using Org.BouncyCastle.Crypto.Digests;
using Org.BouncyCastle.Crypto.Macs;
using Org.BouncyCastle.Crypto.Parameters;
using Org.BouncyCastle.Crypto.Signers;
using Org.BouncyCastle.Math;
using Org.BouncyCastle.Security;
using Org.BouncyCastle.Utilities;

namespace NanoGc.Card.Algorithms.Operations;

/// <summary>Which signatures and MACs there are, and how each is put together.</summary>
internal static class Signers
{
    public static bool Exists(Parts parts) => (SignatureKind)parts.Cipher switch
    {
        SignatureKind.DesMac4 or SignatureKind.DesMac8 => parts is { Hash: Hash.Null, Padding: >= Padding.None and <= Padding.Pkcs5 },
        SignatureKind.AesMac or SignatureKind.SeedMac or SignatureKind.Sm4Mac => parts.Hash == Hash.Null && BlockCiphers.IsBlockPadding(parts.Padding),
        SignatureKind.AesCmac => parts is { Hash: Hash.Null, Padding: Padding.Method2 or Padding.Null },
        SignatureKind.Hmac => Digests.Exists(parts.Hash) && parts.Padding == Padding.Null,
        SignatureKind.Dsa or SignatureKind.Ecdsa or SignatureKind.EcdsaPlain => Enum.IsDefined(parts.Hash) && parts.Padding == Padding.Null,
        SignatureKind.Rsa => parts.Padding switch
        {
            Padding.Pkcs1 => Enum.IsDefined(parts.Hash),
            Padding.Pss or Padding.Rfc2409 or Padding.Iso9796 or Padding.Iso9796Recovery => Digests.Exists(parts.Hash),
            _ => false,
        },
        >= SignatureKind.Eddsa and <= SignatureKind.Ed448Prehashed => parts is { Hash: Hash.Null, Padding: Padding.Null },
        _ => false,
    };

    public static bool IsMac(Parts parts) =>
        (SignatureKind)parts.Cipher is not (SignatureKind.Rsa or SignatureKind.Dsa or SignatureKind.Ecdsa or SignatureKind.EcdsaPlain or >= SignatureKind.Eddsa);

    /// <summary>Starts one. The parameter is a MAC's initial vector, PSS's salt length or EdDSA's context.</summary>
    public static Signer Begin(Parts parts, KeyValue key, bool signs, byte[]? parameter, SecureRandom random)
    {
        var kind = (SignatureKind)parts.Cipher;
        bool takesParameter = kind >= SignatureKind.Eddsa || parts.Padding == Padding.Pss || (IsMac(parts) && kind is not (SignatureKind.Hmac or SignatureKind.AesCmac));
        if ((parameter is not null && !takesParameter) || (!IsMac(parts) && signs != key.IsPrivate))
        {
            throw Refuse.Value();
        }

        return kind switch
        {
            SignatureKind.Rsa => Rsa(parts, new RsaEngine(key), signs, parameter, random),
            SignatureKind.Dsa => Dsa(parts.Hash, key.Require(KeyAlgorithm.DsaPublic, KeyAlgorithm.DsaPrivate), random),
            SignatureKind.Ecdsa or SignatureKind.EcdsaPlain => Ecdsa(parts.Hash, key, kind == SignatureKind.EcdsaPlain, random),
            >= SignatureKind.Eddsa => Eddsa(kind, key, parameter ?? []),
            SignatureKind.Hmac => Keyed(new HMac(Digests.Create(parts.Hash)), key.Require(KeyAlgorithm.Hmac)),
            SignatureKind.AesCmac => Keyed(new CMac(BlockCiphers.Engine(KeyAlgorithm.Aes, key)), key),
            _ => CbcMac(kind, parts.Padding, key, parameter),
        };
    }

    private static MacSigner Keyed(IMac mac, KeyValue key)
    {
        mac.Init(new KeyParameter(key.Bytes));
        return new MacSigner(mac);
    }

    private static MacSigner CbcMac(SignatureKind kind, Padding padding, KeyValue key, byte[]? vector)
    {
        IBlockCipher engine = BlockCiphers.Engine(
            kind switch { SignatureKind.AesMac => KeyAlgorithm.Aes, SignatureKind.SeedMac => KeyAlgorithm.Seed, SignatureKind.Sm4Mac => KeyAlgorithm.Sm4, _ => KeyAlgorithm.Des },
            key);
        int block = engine.GetBlockSize();
        int bits = kind == SignatureKind.DesMac4 ? 32 : 8 * block;
        IMac mac = padding is Padding.RetailMethod1 or Padding.RetailMethod2
            ? new ISO9797Alg3Mac(BlockCiphers.Engine(KeyAlgorithm.Des, block), bits, BlockCiphers.Padder(padding))
            : new CbcBlockCipherMac(engine, bits, BlockCiphers.Padder(padding));
        mac.Init(BlockCiphers.WithVector(key, vector, block));
        return new MacSigner(mac, padding == Padding.None ? block : 0);
    }

    private static Signer Rsa(Parts parts, RsaEngine engine, bool signs, byte[]? saltLength, SecureRandom random)
    {
        IDigest digest = Digests.Create(parts.Hash);
        if (parts.Padding is Padding.Pkcs1 or Padding.Rfc2409)
        {
            byte[] Block(byte[] hash) => parts.Padding == Padding.Rfc2409 || parts.Hash == Hash.Null
                ? hash
                : new DigestInfo(new AlgorithmIdentifier(DigestUtilities.GetObjectIdentifier(digest.AlgorithmName), DerNull.Instance), hash).GetDerEncoded();
            byte[] Process(byte[] block) => engine.Encoded(Padding.Pkcs1, signs, random).ProcessBlock(block, 0, block.Length);
            return new HashSigner(parts.Hash, engine.Length, hash => Process(Block(hash)), (hash, signature) => Arrays.FixedTimeEquals(Process(signature), Block(hash)));
        }

        // These signers read only the modulus's size from their key. The engine has the exponent.
        var size = new RsaKeyParameters(signs, engine.Modulus, BigInteger.Three);
        if (parts.Padding == Padding.Pss)
        {
            int salt = saltLength switch { null => digest.GetDigestSize(), [< 0x80 and var high, var low] => (high << 8) | low, _ => throw Refuse.Value() };
            PssSigner pss = PssSigner.CreateRawSigner(engine, digest, Digests.Create(parts.Hash), salt, PssSigner.TrailerImplicit);
            pss.Init(signs, new ParametersWithRandom(size, random));
            return HashSigner.Of(parts.Hash, pss, engine.Length);
        }

        var iso = new Iso9796d2Signer(engine, digest, isImplicit: true);
        iso.Init(signs, size);
        return new RecoverySigner(iso, engine.Length, digest.GetDigestSize());
    }

    private static HashSigner Dsa(Hash hash, KeyValue key, SecureRandom random)
    {
        var group = new DsaParameters(key[KeyPart.Field], Curves.OrderOf(key), key[KeyPart.Generator]);
        AsymmetricKeyParameter own = key.IsPrivate ? new DsaPrivateKeyParameters(key[KeyPart.Value], group) : new DsaPublicKeyParameters(key[KeyPart.Value], group);
        return OfPair(hash, new DsaSigner(), StandardDsaEncoding.Instance, own, random);
    }

    private static HashSigner Ecdsa(Hash hash, KeyValue key, bool isPlain, SecureRandom random)
    {
        ECDomainParameters domain = Curves.DomainOf(key);
        AsymmetricKeyParameter own = key.IsPrivate
            ? new ECPrivateKeyParameters(key[KeyPart.Value].Mod(domain.N), domain)
            : new ECPublicKeyParameters(domain.Curve.DecodePoint(key.Bytes), domain);
        return OfPair(hash, new ECDsaSigner(), isPlain ? PlainDsaEncoding.Instance : StandardDsaEncoding.Instance, own, random);
    }

    private static HashSigner OfPair(Hash hash, IDsa scheme, IDsaEncoding encoding, AsymmetricKeyParameter key, SecureRandom random)
    {
        var signer = new DsaDigestSigner(scheme, new NullDigest(), encoding);
        signer.Init(key.IsPrivate, key.IsPrivate ? new ParametersWithRandom(key, random) : key);
        return HashSigner.Of(hash, signer, signer.GetMaxSignatureSize());
    }

    private static MessageSigner Eddsa(SignatureKind kind, KeyValue key, byte[] context)
    {
        bool isPrehashed = kind is SignatureKind.EddsaPrehashed or >= SignatureKind.Ed25519Prehashed;
        (ISigner signer, ICipherParameters own) = key.Name switch
        {
            NamedCurve.Ed25519 when kind is not (SignatureKind.Ed448 or SignatureKind.Ed448Prehashed) => (
                isPrehashed ? new Ed25519phSigner(context) : context.Length > 0 ? new Ed25519ctxSigner(context) : (ISigner)new Ed25519Signer(),
                key.IsPrivate ? new Ed25519PrivateKeyParameters(key.Bytes) : (ICipherParameters)new Ed25519PublicKeyParameters(key.Bytes)),
            NamedCurve.Ed448 when kind is not (SignatureKind.Ed25519 or SignatureKind.Ed25519Prehashed) => (
                isPrehashed ? new Ed448phSigner(context) : new Ed448Signer(context),
                key.IsPrivate ? new Ed448PrivateKeyParameters(key.Bytes) : new Ed448PublicKeyParameters(key.Bytes)),
            _ => throw Refuse.Value(),
        };
        signer.Init(key.IsPrivate, own);
        return new MessageSigner(signer, signer.GetMaxSignatureSize());
    }
}
