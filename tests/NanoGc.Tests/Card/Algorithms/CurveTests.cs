using System.Numerics;
using System.Security.Cryptography;
using NanoGc.Card.Algorithms.Operations;
using static NanoGc.Tests.Card.Algorithms.Workbench;

namespace NanoGc.Tests.Card.Algorithms;

public class CurveTests
{
    private const DSASignatureFormat Der = DSASignatureFormat.Rfc3279DerSequence;

    private readonly Workbench _bench = new();

    [Theory]
    [InlineData("prime192v1", 17, "SHA1")]
    [InlineData("prime256v1", 33, "SHA256")]
    [InlineData("secp256k1", 33, "SHA256")]
    [InlineData("brainpoolP320r1", 38, "SHA512")]
    [InlineData("secp384r1", 34, "SHA384")]
    [InlineData("brainpoolP512r1", 33, "SHA256")]
    [InlineData("secp521r1", 38, "SHA512")]
    public void A_pair_on_a_curve_given_by_its_parameters_signs_and_agrees(string name, int algorithm, string hash)
    {
        ECCurve curve = ECCurve.CreateFromFriendlyName(name);
        using var other = ECDiffieHellman.Create(curve);
        _bench.New(Make.Pair, 5, size: other.KeySize).WithCurve(Public, other.ExportExplicitParameters(false).Curve).Generate().PowerUp();

        SignsAndAgrees(curve, algorithm, new HashAlgorithmName(hash));
    }

    [Theory]
    [InlineData(5, 224, "secp224r1")]
    [InlineData(5, 256, "prime256v1")]
    [InlineData(4, 113, "sect113r1")]
    [InlineData(4, 163, "sect163r1")]
    public void A_pair_with_no_curve_gets_the_usual_one(int algorithm, int bits, string name)
    {
        _bench.New(Make.Pair, algorithm, size: bits).Generate();

        SignsAndAgrees(ECCurve.CreateFromFriendlyName(name), 17, HashAlgorithmName.SHA1);
    }

    [Theory]
    [InlineData(0x1003, "prime256v1")]
    [InlineData(0x1005, "secp521r1")]
    [InlineData(0x2007, "brainpoolP256r1")]
    [InlineData(0x200C, "brainpoolP384t1")]
    public void A_named_curves_pair_signs_and_agrees(int constant, string name)
    {
        _bench.NewXecKey(Public, constant).NewXecKey(Private, constant).Generate().PowerUp();

        Assert.Equal(Word(constant), _bench.Send(0x10, Private, 2));
        SignsAndAgrees(ECCurve.CreateFromFriendlyName(name), 33, HashAlgorithmName.SHA256);
    }

    [Fact]
    public void Plain_ECDSA_signs_a_given_hash_with_a_key_that_shares_its_domain()
    {
        using var reference = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        ECParameters numbers = reference.ExportExplicitParameters(includePrivateParameters: true);
        _bench.New(Make.KeyInMemory, 17, size: 256, slot: 3).WithCurve(3, numbers.Curve).New(Make.SharingKey, 8, 1, 3, slot: Private).Do(Private, KeyAction.Clear);
        _bench.Set(Private, KeyPart.Value, numbers.D).New(Make.SignatureOfParts, 0, 9, 0).Init(Private, Sign);

        Assert.True(reference.VerifyHash(Message[..32], _bench.Do(Step.SignHash, Message[..32])));
        Assert.True(reference.VerifyHash(Message[..20], _bench.Run(Message[..20])));
        Assert.Equal(numbers.Curve.Order, _bench.PowerUp().Get(Private, KeyPart.Order));
        Assert.False(_bench.IsInitialized(Private));
    }

    [Fact]
    public void Agreements_multiply_and_add_points_by_any_scalar()
    {
        using var reference = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        ECCurve curve = reference.ExportExplicitParameters(false).Curve;
        byte[] Times(int scalar)
        {
            using var key = ECDsa.Create(new ECParameters { Curve = ECCurve.NamedCurves.nistP256, D = [.. new byte[31], (byte)scalar] });
            return Encode(key.ExportParameters(false).Q);
        }

        byte[] Agree(int algorithm, byte[] point) => _bench.New(Make.Agreement, algorithm).Init(Private, 0).Do(Step.Finish, point);
        _bench.NewKey(Private, 12, 256).WithCurve(Private, curve).Set(Private, KeyPart.Value, [3]);

        Assert.Equal(Times(15), Agree(6, Times(5)));
        Assert.Equal(Times(8), Agree(5, Times(5)));
        Assert.Equal(Times(15)[1..33], Agree(3, [(byte)(2 + (Times(5)[^1] & 1)), .. Times(5)[1..33]]));
        Assert.Equal(CryptographicOperations.HashData(HashAlgorithmName.SHA1, Times(15)[1..33]), Agree(1, Times(5)));
        _bench.Set(Private, KeyPart.Cofactor, [0, 2]);
        Assert.Equal(Times(30)[1..33], Agree(4, Times(5)));
        Assert.Equal(CryptographicOperations.HashData(HashAlgorithmName.SHA1, Times(30)[1..33]), Agree(2, Times(5)));
        _bench.Set(Private, KeyPart.Value, [.. curve.Order[..^1], (byte)(curve.Order[^1] + 2)]);
        Assert.Equal(Times(10), Agree(6, Times(5)));
        Assert.All([[.. Times(5)[..^1], 0], [0], [], Times(5)[..40]], (byte[] wrong) => Refuses(IllegalValue, () => Agree(3, wrong)));
    }

    [Fact]
    public void A_binary_field_is_set_by_its_exponents()
    {
        _bench.New(Make.Pair, 4, size: 163).Generate().NewKey(3, 9, 163).Do(3, KeyAction.Polynomial, 7, 6, 3);
        _bench.NewKey(4, 9, 163).Do(4, KeyAction.CopyDomain, Public);

        Assert.Equal(_bench.Get(Public, KeyPart.Field), _bench.Get(3, KeyPart.Field));
        Assert.Equal(_bench.Get(Public, KeyPart.Generator), _bench.Get(4, KeyPart.Generator));
    }

    // RFC 8032, test 2.
    [Fact]
    public void Ed25519_gives_the_published_signature()
    {
        byte[] signature = Bytes("92A009A9F0D4CAB8720E820B5F642540A2B27B5416503F8FB3762223EBDB69DA085AC1E43E15996E458F3613D0F11D8C387B2EAEB4302AEEB00D291612BB0C00");
        _bench.NewXecKey(Private, NamedCurve.Ed25519).Set(Private, KeyPart.Value, Bytes("4CCD089B28FF96DA9DB6C346EC114E0F5B8A319F35ABA624DA8CF6ED4FB8A6FB"))
            .NewXecKey(Public, NamedCurve.Ed25519).Set(Public, KeyPart.Value, Bytes("3D4017C3E843895A92B70AA74D1B7EBC9C982CCF2EC4968CC0CD55F12AF4660C"));

        Assert.Equal(signature, _bench.New(Make.SignatureOfParts, 0, 13, 0).Init(Private, Sign).Run([0x72]));
        Assert.True(_bench.Init(Public, Verify).Verifies([0x72], signature));
        Assert.False(_bench.Verifies([0x73], signature));
        Refuses(IllegalValue, () => _bench.New(Make.SignatureOfParts, 0, 16, 0).Init(Private, Sign));
    }

    [Theory]
    [InlineData(NamedCurve.Ed25519, 14, 64)]
    [InlineData(NamedCurve.Ed448, 13, 114)]
    [InlineData(NamedCurve.Ed448, 18, 114)]
    public void A_generated_Edwards_pair_signs_in_a_context(int curve, int cipher, int length)
    {
        byte[] signature = _bench.NewXecKey(Public, curve).NewXecKey(Private, curve).Generate().New(Make.SignatureOfParts, 0, cipher, 0).Init(Private, Sign, [1]).Run(Message);

        Assert.Equal(length, signature.Length);
        Assert.True(_bench.Init(Public, Verify, [1]).Verifies(Message, signature));
        Assert.False(_bench.Init(Public, Verify, [2]).Verifies(Message, signature));
    }

    // RFC 7748, 6.1.
    [Fact]
    public void X25519_gives_the_published_secret() => Assert.Equal(
        Bytes("4A5D9D5BA4CE2DE1728E3BF480350F25E07E21C947D19E3376F09B3C1E161742"),
        _bench.NewXecKey(Private, NamedCurve.X25519).Set(Private, KeyPart.Value, Bytes("77076D0A7318A57D3C16C17251B26645DF4C2F87EBC0992AB177FBA51DB92C2A"))
            .New(Make.Agreement, 8).Init(Private, 0).Do(Step.Finish, Bytes("DE9EDB7D7B7DC1B4D35B61C2ECE435373F8343C85B78674DADFC7E146F882B4F")));

    [Theory]
    [InlineData(NamedCurve.X25519, 9, 32)]
    [InlineData(NamedCurve.X448, 5, 56)]
    public void A_generated_Montgomery_key_is_its_scalar_times_the_base_point(int curve, byte basePoint, int length)
    {
        _bench.NewXecKey(Public, curve).NewXecKey(Private, curve).Generate().New(Make.Agreement, 8).Init(Private, 0);

        Assert.Equal(_bench.Get(Public), _bench.Do(Step.Finish, [basePoint, .. new byte[length - 1]]));
        Refuses(IllegalValue, () => _bench.Do(Step.Finish, new byte[length]));
    }

    [Fact]
    public void A_DSA_pair_signs_for_the_platform()
    {
        byte[] signature = _bench.New(Make.Pair, 3, size: 512).Generate().New(Make.Signature, 14).Init(Private, Sign).Run(Message);
        byte[] prime = _bench.Get(Public, KeyPart.Field);
        byte[] generator = _bench.Get(Public, KeyPart.Generator);
        using var outside = DSA.Create(new DSAParameters { P = prime, Q = _bench.Get(Public, KeyPart.Order), G = [.. new byte[prime.Length - generator.Length], .. generator], Y = _bench.Get(Public) });

        Assert.True(outside.VerifyData(Message, signature, HashAlgorithmName.SHA1, Der));
        Assert.True(_bench.Init(Public, Verify).Verifies(Message, signature));
    }

    [Fact]
    public void Diffie_Hellman_gives_both_sides_one_secret()
    {
        static BigInteger Number(byte[] bytes) => new(bytes, isUnsigned: true, isBigEndian: true);
        _bench.New(Make.Pair, 6, size: 1024).Generate().New(Make.Agreement, 7).Init(Private, 0);
        BigInteger prime = Number(_bench.Get(Public, KeyPart.Field));
        byte[] theirs = BigInteger.ModPow(Number(_bench.Get(Public, KeyPart.Generator)), Number(Message), prime).ToByteArray(isUnsigned: true, isBigEndian: true);

        Assert.Equal(BigInteger.ModPow(Number(_bench.Get(Public)), Number(Message), prime), Number(_bench.Do(Step.Finish, theirs)));
    }

    private static byte[] Encode(ECPoint point) => [4, .. point.X, .. point.Y];

    private void SignsAndAgrees(ECCurve curve, int algorithm, HashAlgorithmName hash)
    {
        byte[] point = _bench.Get(Public);
        var published = new ECParameters { Curve = curve, Q = new ECPoint { X = point[1..((point.Length + 1) / 2)], Y = point[((point.Length + 1) / 2)..] } };
        using var verifier = ECDsa.Create(published);
        using var card = ECDiffieHellman.Create(published);
        using var other = ECDiffieHellman.Create(curve);
        byte[] signature = _bench.New(Make.Signature, algorithm).Init(Private, Sign).Run(Message);

        Assert.True(verifier.VerifyData(Message, signature, hash, Der));
        Assert.True(_bench.Init(Public, Verify).Verifies(Message, signature));
        Assert.All([signature[..^1], [], [.. signature[..^1], (byte)~signature[^1]]], (byte[] wrong) => Assert.False(_bench.Verifies(Message, wrong)));
        Assert.Equal(other.DeriveRawSecretAgreement(card.PublicKey), _bench.New(Make.Agreement, 3).Init(Private, 0).Do(Step.Finish, Encode(other.ExportParameters(false).Q)));
    }
}
