using System.Numerics;
using System.Security.Cryptography;
using NanoGc.Card.Algorithms.Operations;
using static NanoGc.Tests.Card.Algorithms.Workbench;

namespace NanoGc.Tests.Card.Algorithms;

public class RsaTests
{
    private const int PublicType = 4, PrivateType = 5, CrtType = 6;
    private const int Raw = 12;

    private static readonly RSA Reference = RSA.Create(1280);
    private static readonly RSAParameters Numbers = Reference.ExportParameters(includePrivateParameters: true);

    private readonly Workbench _bench = new();

    [Theory]
    [InlineData(10, "SHA1", false)]
    [InlineData(11, "MD5", false)]
    [InlineData(40, "SHA256", false)]
    [InlineData(41, "SHA384", false)]
    [InlineData(42, "SHA512", false)]
    [InlineData(21, "SHA1", true)]
    [InlineData(22, "MD5", true)]
    [InlineData(44, "SHA256", true)]
    [InlineData(45, "SHA384", true)]
    [InlineData(46, "SHA512", true)]
    public void The_card_and_the_platform_verify_each_others_signatures(int algorithm, string hashName, bool isPss)
    {
        (HashAlgorithmName hash, RSASignaturePadding padding) = (new(hashName), isPss ? RSASignaturePadding.Pss : RSASignaturePadding.Pkcs1);
        byte[] theirs = Reference.SignData(Message, hash, padding);
        byte[] hashed = CryptographicOperations.HashData(hash, Message);
        Import(isCrt: algorithm % 2 == 0).New(Make.Signature, algorithm).Init(Private, Sign);

        Assert.True(Reference.VerifyData(Message, _bench.Run(Message), hash, padding));
        Assert.True(Reference.VerifyData(Message, _bench.Do(Step.SignHash, hashed), hash, padding));
        Assert.True(_bench.Init(Public, Verify).Verifies(Message, theirs));
        Assert.True(_bench.Verifies(hashed, theirs, Step.VerifyHash));
        Assert.All([theirs[1..], [.. theirs.Select(_ => (byte)0xFF)], [], [.. theirs[..^1], (byte)~theirs[^1]]], wrong => Assert.False(_bench.Verifies(Message, wrong)));
        Assert.False(_bench.Verifies(Message[1..], theirs));
    }

    // RFC 8017's and TeleTrusT's DigestInfo prefixes; RFC 2409 has none.
    [Theory]
    [InlineData(39, 7, "302D300D06096086480165030402040500041C")]
    [InlineData(13, 3, "3021300906052B2403020105000414")]
    [InlineData(15, 1, "")]
    public void A_PKCS1_block_names_its_digest(int algorithm, int digest, string prefix)
    {
        byte[] hash = _bench.New(Make.Digest, digest).Run(Message);
        byte[] block = Open(Import().New(Make.Signature, algorithm).Init(Private, Sign).Run(Message));

        Assert.Matches($"^01(FF)+00{prefix}{Convert.ToHexString(hash)}$", Convert.ToHexString(block));
    }

    [Theory]
    [InlineData(30)]
    [InlineData(200)]
    public void An_ISO_9796_signature_carries_as_much_of_the_message_as_fits(int length)
    {
        byte[] message = [.. Enumerable.Range(1, length).Select(i => (byte)i)];
        int carried = Math.Min(length, Numbers.Modulus.Length - 22);
        byte[] answer = Import().New(Make.Signature, 30).Init(Private, Sign).Do(Step.SignRecoverably, message);
        string hash = Convert.ToHexString(CryptographicOperations.HashData(HashAlgorithmName.SHA1, message));

        Assert.Equal(Word(carried), answer[^2..]);
        Assert.Matches($"^{(carried < length ? "6A" : "4B(BB)*BA")}{Convert.ToHexString(message[..carried])}{hash}BC$", Convert.ToHexString(Open(answer[..^2])));
        Assert.Equal(message[..carried], _bench.Init(Public, Verify).Do(Step.Recover, answer[..^2]));
        Assert.Equal([1], _bench.Do(Step.VerifyRecovered, message[carried..]));
        _bench.Do(Step.Recover, answer[..^2]);
        Assert.Equal([0], _bench.Do(Step.VerifyRecovered, [9, .. message[carried..]]));
        Assert.True(_bench.New(Make.Signature, 9).Init(Public, Verify).Verifies(message, answer[..^2]));
    }

    [Theory]
    [InlineData(7, null)]
    [InlineData(9, "SHA1")]
    [InlineData(14, "SHA256")]
    [InlineData(15, "SHA384")]
    public void The_card_and_the_platform_decrypt_each_others_messages(int padding, string? hash)
    {
        RSAEncryptionPadding theirs = hash is null ? RSAEncryptionPadding.Pkcs1 : RSAEncryptionPadding.CreateOaep(new HashAlgorithmName(hash));
        Import().New(Make.CipherOfParts, 7, padding);

        Assert.Equal(Message, Reference.Decrypt(_bench.Init(Public, Encrypt).Run(Message), theirs));
        Assert.Equal(Message, _bench.Init(Private, Decrypt).Run(Reference.Encrypt(Message, theirs)));
        Refuses(IllegalUse, () => _bench.Run([.. new byte[Numbers.Modulus.Length - 1], 1]));
    }

    [Theory]
    [InlineData("02", 0xFF, 64)]
    [InlineData("01", 0xFE, 64)]
    [InlineData("00", 0xFF, 64)]
    [InlineData("FEDCBA98765432100123456789ABCDEFFEDCBA9876543210", 0xC0, 64)]
    [InlineData("0002", 0xF1, 32)]
    public void Raw_RSA_is_exponentiation_with_any_numbers(string exponent, byte modulusByte, int modulusBytes)
    {
        byte[] modulus = [.. Enumerable.Repeat(modulusByte, modulusBytes)];
        byte[] input = [0, .. Message.Concat(Message).Take(modulusBytes - 1)];
        foreach ((int type, int mode) in new[] { (PublicType, Encrypt), (PrivateType, Decrypt) })
        {
            _bench.NewKey(Private, type, 512).Set(Private, KeyPart.Modulus, modulus).Set(Private, KeyPart.Value, Bytes(exponent)).New(Make.Cipher, Raw);
            byte[] power = _bench.Init(Private, mode).Run(input);

            Assert.Equal((modulusBytes, BigInteger.ModPow(Number(input), Number(Bytes(exponent)), Number(modulus))), (power.Length, Number(power)));
            Refuses(IllegalUse, () => _bench.Run(modulus));
            Refuses(IllegalUse, () => _bench.Run(input[1..]));
        }
    }

    [Fact]
    public void A_key_of_4096_bits_is_the_largest()
    {
        byte[] modulus = [.. Enumerable.Repeat((byte)0xFF, 512)];
        _bench.NewKey(Public, PublicType, 4096).Set(Public, KeyPart.Modulus, [0, .. modulus]).Set(Public, KeyPart.Value, [3]).New(Make.Cipher, Raw);

        Assert.Equal([.. new byte[511], 27], _bench.Init(Public, Encrypt).Run([.. new byte[511], 3]));
        Refuses(IllegalValue, () => _bench.Set(Public, KeyPart.Modulus, [1, .. modulus]));
        Refuses(NoSuchAlgorithm, () => _bench.NewKey(Public, PublicType, 4104));
    }

    [Theory]
    [InlineData(1, 512, "010001")]
    [InlineData(2, 736, "03")]
    [InlineData(2, 1024, "010001")]
    public void A_generated_pair_signs_after_a_restart(int algorithm, int bits, string exponent)
    {
        _bench.New(Make.Pair, algorithm, size: bits);
        if (exponent != "010001")
        {
            Refuses(IllegalValue, () => _bench.Set(Public, KeyPart.Value, [4]).Generate());
            _bench.Set(Public, KeyPart.Value, Bytes(exponent));
        }

        _bench.Generate().New(Make.Signature, 40).Init(Private, Sign).PowerUp();
        using var outside = RSA.Create(new RSAParameters { Modulus = _bench.Get(Public, KeyPart.Modulus), Exponent = _bench.Get(Public) });

        Assert.Equal((bits, exponent), (outside.KeySize, Convert.ToHexString(_bench.Get(Public))));
        Assert.True(outside.VerifyData(Message, _bench.Run(Message), HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1));
    }

    private static BigInteger Number(byte[] bytes) => new(bytes, isUnsigned: true, isBigEndian: true);

    private static byte[] Open(byte[] signature) =>
        BigInteger.ModPow(Number(signature), Number(Numbers.Exponent), Number(Numbers.Modulus)).ToByteArray(isUnsigned: true, isBigEndian: true);

    private Workbench Import(bool isCrt = true)
    {
        _bench.NewKey(Public, PublicType, Reference.KeySize).Set(Public, KeyPart.Modulus, Numbers.Modulus).Set(Public, KeyPart.Value, Numbers.Exponent);
        return isCrt
            ? _bench.NewKey(Private, CrtType, Reference.KeySize).Set(Private, KeyPart.P, Numbers.P).Set(Private, KeyPart.Q, Numbers.Q)
                .Set(Private, KeyPart.DP, Numbers.DP).Set(Private, KeyPart.DQ, Numbers.DQ).Set(Private, KeyPart.InverseQ, Numbers.InverseQ)
            : _bench.NewKey(Private, PrivateType, Reference.KeySize).Set(Private, KeyPart.Modulus, Numbers.Modulus).Set(Private, KeyPart.Value, Numbers.D);
    }
}
