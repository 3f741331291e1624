using System.Security.Cryptography;
using NanoGc.Card.Crypto;
using NanoGc.Card.Loading;
using NanoGc.CardTools.Caps;

namespace NanoGc.Tests.Card;

public class SecurityTests
{
    private const string NoSuchAlgorithm = "6543";
    private const string IllegalUse = "6545";

    private static readonly byte[] Key = Pattern(32, 7);
    private static readonly byte[] Vector = [.. Pattern(14, 3), 0xFF, 0xFF];

    private readonly TestCard _card = TestCard.WithLab();

    [Theory]
    [InlineData(1, "SHA1")]
    [InlineData(4, "SHA256")]
    [InlineData(5, "SHA384")]
    [InlineData(6, "SHA512")]
    public void A_digest_in_two_parts_is_that_of_the_whole(int algorithm, string name) =>
        Assert.Equal(Answer(CryptographicOperations.HashData(new HashAlgorithmName(name), Pattern(200, 1))), Send(0x40, algorithm, 70, Pattern(200, 1)));

    [Fact]
    public void SHA_224_gives_the_standards_example() => Assert.Equal("23097D223405D8228642A477BDA255B32AADBCE4BDA0B3F7E36C9DA79000", _card.Send("8040070103616263"));

    [Theory]
    [InlineData(DigestKind.Sha1, "SHA1")]
    [InlineData(DigestKind.Sha256, "SHA256")]
    public void The_boards_digests_agree_with_the_platforms_at_every_length(DigestKind kind, string name)
    {
        IDigest digest = new ManagedCrypto(new Random(0)).CreateDigest(kind);
        for (int length = 0; length < 200; length++)
        {
            byte[] message = Pattern(length, 5);
            byte[] expected = CryptographicOperations.HashData(new HashAlgorithmName(name), message);
            byte[] hash = new byte[expected.Length];
            digest.Update(message, 0, length / 3);
            digest.Update(message, length / 3, length - (length / 3));
            digest.Finish(hash, 0);
            Assert.Equal(expected, hash);
        }
    }

    [Theory]
    [InlineData(24, "SHA1", 20)]
    [InlineData(24, "SHA1", 80)]
    [InlineData(25, "SHA256", 64)]
    [InlineData(26, "SHA384", 100)]
    [InlineData(27, "SHA512", 128)]
    public void HMAC_agrees_with_the_platforms(int algorithm, string name, int keyBytes) => Assert.Equal(
        Answer(CryptographicOperations.HmacData(new HashAlgorithmName(name), Pattern(keyBytes, 9), Pattern(90, 1))),
        Send(0x41, algorithm, 0, [(byte)keyBytes, .. Pattern(keyBytes, 9), .. Pattern(90, 1)]));

    [Theory]
    [InlineData(13, 16, 48, PaddingMode.None)]
    [InlineData(13, 32, 16, PaddingMode.None)]
    [InlineData(14, 24, 64, PaddingMode.None)]
    [InlineData(22, 16, 37, PaddingMode.Zeros)]
    [InlineData(22, 16, 32, PaddingMode.Zeros)]
    [InlineData(24, 16, 32, PaddingMode.PKCS7)]
    [InlineData(27, 32, 45, PaddingMode.PKCS7)]
    public void AES_agrees_with_the_platforms(int algorithm, int keyBytes, int length, PaddingMode padding)
    {
        using var aes = Aes.Create();
        aes.Key = Key[..keyBytes];
        bool isEcb = algorithm is 14 or 27;
        byte[] text = Pattern(length, 1);
        byte[] secret = isEcb ? aes.EncryptEcb(text, padding) : aes.EncryptCbc(text, Vector, padding);
        byte[] start = [(byte)keyBytes, .. aes.Key, .. isEcb ? [] : Vector];

        // Split between update and doFinal, and then with nothing left for doFinal.
        foreach (int split in new[] { 0, 16 })
        {
            Assert.Equal(Answer(secret), Send(0x42, algorithm, 2 + split, [.. start, .. text]));
            Assert.Equal(Answer([.. text, .. new byte[padding == PaddingMode.Zeros ? secret.Length - length : 0]]), Send(0x42, algorithm, 1 + split, [.. start, .. secret]));
        }
    }

    [Fact]
    public void Padding_method_2_and_counter_mode_follow_their_definitions()
    {
        using var aes = Aes.Create();
        aes.Key = Key;
        byte[] text = Pattern(30, 1);
        byte[] padded = aes.EncryptCbc((byte[])[.. text, 0x80, 0], Vector, PaddingMode.None);
        byte[] stream = aes.EncryptEcb((byte[])[.. Vector, .. Vector[..13], (byte)(Vector[13] + 1), 0, 0], PaddingMode.None);

        Assert.Equal(Answer(padded), Send(0x42, 23, 2, [32, .. Key, .. Vector, .. text]));
        Assert.Equal(Answer(text), Send(0x42, 23, 1, [32, .. Key, .. Vector, .. padded]));
        Assert.Equal(Answer([.. text.Zip(stream, (a, b) => (byte)(a ^ b))]), Send(0x42, -16, 2, [32, .. Key, .. Vector, .. text]));
    }

    [Theory]
    [InlineData(13, 2, 17)]
    [InlineData(13, 2, 0)]
    [InlineData(24, 1, 0)]
    [InlineData(24, 1, 32)]
    [InlineData(23, 1, 32)]
    public void No_input_a_part_block_or_wrong_padding_is_illegal_use(int algorithm, int mode, int length) =>
        Assert.Equal(IllegalUse, Send(0x42, algorithm, mode, [32, .. Key, .. Vector, .. Pattern(length, 1)]));

    [Fact]
    public void A_DES_key_holds_a_secret() => Assert.Equal(Answer(Key[..8]), Send(0x48, 0, 0, Key[..8]));

    [Theory]
    [InlineData("00010203040506FF", "010203039000")]
    [InlineData("00010302040506FF", "010003039000")]
    [InlineData("000102030405FFFF", "6F00")]
    public void A_call_through_the_superclass_follows_the_subclasses_token_map(string map, string response)
    {
        // As converted; with getAlgorithm and getLength exchanged; and as if the superclass had gained its last method later.
        CapFile lab = Applets.Read("lab");
        Span<byte> classes = lab.Contents(Component.Class);
        Convert.FromHexString(map).CopyTo(classes[classes.IndexOf(Convert.FromHexString("00010203040506FF08"))..]);

        Assert.Equal(response, new TestCard().With(lab).Selecting(Applets.LabAid).Send("80490000"));
    }

    [Fact]
    public void Random_data_differs_from_call_to_call()
    {
        string first = _card.Send("80430264");

        Assert.Equal(2 * (100 + 2), first.Length);
        Assert.True(Convert.FromHexString(first).Distinct().Count() > 50);
        Assert.NotEqual(first, _card.Send("80430264"));
    }

    [Theory]
    [InlineData("8040020000")]
    [InlineData("80410A00020100")]
    [InlineData("80420100020100")]
    [InlineData("80430910")]
    [InlineData("80440000")]
    [InlineData("80450400")]
    public void An_algorithm_that_the_provider_lacks_throws_NO_SUCH_ALGORITHM(string command) =>
        Assert.Equal(NoSuchAlgorithm, TestCard.WithLab(adjust: options => options.Crypto = new ManagedCrypto(new Random(0))).Send(command));

    [Fact]
    public void The_boards_provider_has_SHA_256_and_HMAC_but_not_SHA_512_or_AES()
    {
        TestCard board = TestCard.WithLab(adjust: options => options.Crypto = new ManagedCrypto(new Random(0)));

        Assert.Equal(Answer(SHA256.HashData("abc"u8)), board.Send("8040040103616263"));
        Assert.Equal(Answer(HMACSHA256.HashData("k"u8, "abc"u8)), board.Send("8041190005016B616263"));
        Assert.Equal([NoSuchAlgorithm, NoSuchAlgorithm], new[] { "8040060103616263", "80420D02020100" }.Select(board.Send));
    }

    [Theory]
    [InlineData(15, true, true)]
    [InlineData(13, true, false)]
    [InlineData(14, false, false)]
    public void A_key_lasts_as_its_type_says(int type, bool outlastsDeselect, bool outlastsPower)
    {
        const string Uninitialized = "6542";
        Assert.Equal("9000", Send(0x45, type, 0, Key[..16]));
        Assert.Equal(Answer(Key[..16]), _card.Send("80460000"));

        Assert.Equal(outlastsDeselect ? Answer(Key[..16]) : Uninitialized, _card.Selecting(Applets.LabAid).Send("80460000"));
        Assert.Equal(outlastsPower, _card.Stored.AsSpan().IndexOf(Key.AsSpan(0, 16)) >= 0);
        Assert.Equal(outlastsPower ? Answer(Key[..16]) : Uninitialized, _card.PowerUp().Selecting(Applets.LabAid).Send("80460000"));
        _card.Send("80470000");
        Assert.Equal(Uninitialized, _card.Send("80460000"));
    }

    private static byte[] Pattern(int length, int step) => [.. Enumerable.Range(1, length).Select(i => (byte)((i * i * step) + 131))];

    private static string Answer(byte[] data) => Convert.ToHexString(data) + "9000";

    private string Send(int instruction, int p1, int p2, byte[] data) => _card.Send([0x80, (byte)instruction, (byte)p1, (byte)p2, (byte)data.Length, .. data]);
}
