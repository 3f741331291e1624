using System.Collections.Concurrent;
using Org.BouncyCastle.Crypto;
using Org.BouncyCastle.Crypto.Agreement;
using Org.BouncyCastle.Crypto.Generators;
using Org.BouncyCastle.Crypto.Parameters;
using Org.BouncyCastle.Crypto.Prng;
using Org.BouncyCastle.Math;
using Org.BouncyCastle.Security;
using Org.BouncyCastle.Utilities;
using KeyParts = System.Collections.Generic.Dictionary<NanoGc.Card.Algorithms.Operations.KeyPart, byte[]>;

namespace NanoGc.Card.Algorithms.Operations;

/// <summary>Makes the parts of key pairs. Each key takes from its dictionary the parts that it has.</summary>
internal static class KeyGeneration
{
    private const int Certainty = 100;
    private const int MaxRemembered = 64;

    // Tear testing repeats a command for each cut, with the same random data. It need not search for the same primes each time.
    private static readonly ConcurrentDictionary<(string Seed, int Bits, BigInteger Exponent), RsaPrivateCrtKeyParameters> Remembered = [];

    /// <summary>Keeps the public exponent or the domain that <paramref name="preset"/> has, and otherwise chooses one.</summary>
    public static (KeyParts Public, KeyParts Private) Generate(KeyValue preset, bool hasDomain, CardRandom random)
    {
        if (preset.Algorithm == KeyAlgorithm.RsaPublic)
        {
            return Rsa(preset, random);
        }

        KeyValue domain = hasDomain ? preset : preset with { Parts = DefaultDomain(preset, random) };
        (byte[] published, byte[] secret) = preset.Algorithm switch
        {
            KeyAlgorithm.DsaPublic or KeyAlgorithm.DhPublic => InGroup(domain, random),
            KeyAlgorithm.XecPublic when NamedCurve.Of(preset.Name).Weierstrass is null => OfBytes(preset.Name, random),
            _ => OnCurve(Curves.DomainOf(domain), random),
        };
        return (new(domain.Parts) { [KeyPart.Value] = published }, new(domain.Parts) { [KeyPart.Value] = secret });
    }

    private static (KeyParts, KeyParts) Rsa(KeyValue preset, CardRandom random)
    {
        BigInteger exponent = preset.Parts.ContainsKey(KeyPart.Value) ? preset[KeyPart.Value] : BigInteger.ValueOf(65537);
        if (!exponent.TestBit(0) || exponent.BitLength < 2 || exponent.BitLength > preset.Bits / 2)
        {
            throw Refuse.Value();
        }

        byte[] seed = SecureRandom.GetNextBytes(random, 32);
        RsaPrivateCrtKeyParameters Search()
        {
            var stream = new DigestRandomGenerator(Digests.Create(Hash.Sha256));
            stream.AddSeedMaterial(seed);
            return (RsaPrivateCrtKeyParameters)Pair(new RsaKeyPairGenerator(), new RsaKeyGenerationParameters(exponent, new SecureRandom(stream), preset.Bits, Certainty)).Private;
        }

        if (Remembered.Count >= MaxRemembered)
        {
            Remembered.Clear();
        }

        RsaPrivateCrtKeyParameters key = random.IsRepeatable ? Remembered.GetOrAdd((Convert.ToHexString(seed), preset.Bits, exponent), _ => Search()) : Search();
        byte[] Whole(BigInteger number) => BigIntegers.AsUnsignedByteArray(preset.Bits / 8, number);
        byte[] Half(BigInteger number) => BigIntegers.AsUnsignedByteArray((preset.Bits + 15) / 16, number);
        return (
            new() { [KeyPart.Modulus] = Whole(key.Modulus), [KeyPart.Value] = preset.Parts.GetValueOrDefault(KeyPart.Value) ?? exponent.ToByteArrayUnsigned() },
            new()
            {
                [KeyPart.Modulus] = Whole(key.Modulus),
                [KeyPart.Value] = Whole(key.Exponent),
                [KeyPart.P] = Half(key.P),
                [KeyPart.Q] = Half(key.Q),
                [KeyPart.DP] = Half(key.DP),
                [KeyPart.DQ] = Half(key.DQ),
                [KeyPart.InverseQ] = Half(key.QInv),
            });
    }

    private static KeyParts DefaultDomain(KeyValue preset, SecureRandom random)
    {
        static KeyParts Group(BigInteger p, BigInteger q, BigInteger g) =>
            new() { [KeyPart.Field] = p.ToByteArrayUnsigned(), [KeyPart.Order] = q.ToByteArrayUnsigned(), [KeyPart.Generator] = g.ToByteArrayUnsigned() };

        switch (preset.Algorithm)
        {
            case KeyAlgorithm.DhPublic:
                DHParameters known = preset.Bits switch { 1024 => DHStandardGroups.rfc2409_1024, 2048 => DHStandardGroups.rfc3526_2048, _ => throw Refuse.Value() };
                return Group(known.P, known.Q, known.G);
            case KeyAlgorithm.DsaPublic when preset.Bits <= 1024:
                var generator = new DsaParametersGenerator();
                generator.Init(preset.Bits, Certainty, random);
                DsaParameters made = generator.GenerateParameters();
                return Group(made.P, made.Q, made.G);
            case KeyAlgorithm.DsaPublic:
                throw Refuse.Value();
            default:
                return Curves.DefaultDomain(preset.Algorithm == KeyAlgorithm.F2mPublic, preset.Bits);
        }
    }

    private static (byte[], byte[]) InGroup(KeyValue domain, SecureRandom random)
    {
        BigInteger prime = domain[KeyPart.Field];
        BigInteger limit = domain.Parts.ContainsKey(KeyPart.Order) ? domain[KeyPart.Order] : prime.Subtract(BigInteger.One);
        BigInteger secret = BigIntegers.CreateRandomInRange(BigInteger.Two, limit.Subtract(BigInteger.One), random);
        return (AsLongAs(prime, domain[KeyPart.Generator].ModPow(secret, prime)), AsLongAs(limit, secret));
    }

    private static (byte[], byte[]) OnCurve(ECDomainParameters domain, SecureRandom random)
    {
        AsymmetricCipherKeyPair pair = Pair(new ECKeyPairGenerator(), new ECKeyGenerationParameters(domain, random));
        return (((ECPublicKeyParameters)pair.Public).Q.GetEncoded(compressed: false), AsLongAs(domain.N, ((ECPrivateKeyParameters)pair.Private).D));
    }

    private static (byte[], byte[]) OfBytes(int name, SecureRandom random) => name switch
    {
        NamedCurve.Ed25519 when new Ed25519PrivateKeyParameters(random) is var key => (key.GeneratePublicKey().GetEncoded(), key.GetEncoded()),
        NamedCurve.X25519 when new X25519PrivateKeyParameters(random) is var key => (key.GeneratePublicKey().GetEncoded(), key.GetEncoded()),
        NamedCurve.Ed448 when new Ed448PrivateKeyParameters(random) is var key => (key.GeneratePublicKey().GetEncoded(), key.GetEncoded()),
        NamedCurve.X448 when new X448PrivateKeyParameters(random) is var key => (key.GeneratePublicKey().GetEncoded(), key.GetEncoded()),
        _ => throw Refuse.Algorithm(),
    };

    private static byte[] AsLongAs(BigInteger limit, BigInteger number) => BigIntegers.AsUnsignedByteArray(BigIntegers.GetUnsignedByteLength(limit), number);

    private static AsymmetricCipherKeyPair Pair(IAsymmetricCipherKeyPairGenerator generator, KeyGenerationParameters parameters)
    {
        generator.Init(parameters);
        return generator.GenerateKeyPair();
    }
}
