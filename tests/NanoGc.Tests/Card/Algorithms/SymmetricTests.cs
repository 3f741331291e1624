using System.Security.Cryptography;
using NanoGc.Card.Algorithms.Operations;
using static NanoGc.Tests.Card.Algorithms.Workbench;

namespace NanoGc.Tests.Card.Algorithms;

#pragma warning disable CA5350, CA5351 // The card has these old algorithms, and .NET's are the reference.

public class SymmetricTests
{
    private const int Des = 3, Aes = 15, Seed = 18, Hmac = 21, Sm4 = 43;

    private static readonly byte[] Key = Bytes("0123456789ABCDEFFEDCBA987654321089ABCDEF01234567");

    private readonly Workbench _bench = new();

    public static IEnumerable<object[]> DesCiphers => from algorithm in Enumerable.Range(1, 8) from keyBytes in new[] { 8, 16, 24 } select new object[] { algorithm, keyBytes };

    [Theory]
    [MemberData(nameof(DesCiphers))]
    public void DES_agrees_with_the_platforms(int algorithm, int keyBytes)
    {
        byte[] text = algorithm % 4 == 1 ? Message : Message[..21];
        byte[] padded = Pad(text, (algorithm - 1) % 4);
        byte[] vector = algorithm <= 4 ? Message[..8] : null;
        byte[] secret = EncryptDes(Key[..keyBytes], padded, vector);
        _bench.WithSecret(Des, Key[..keyBytes]).New(Make.Cipher, algorithm);

        Assert.Equal(secret, _bench.Init(Private, Encrypt, vector).Run(text));
        Assert.Equal(algorithm % 4 == 2 ? padded : text, _bench.Init(Private, Decrypt, vector).Run(secret));
    }

    [Theory]
    [InlineData(1, 0, false)]
    [InlineData(3, 1, false)]
    [InlineData(5, 2, false)]
    [InlineData(7, 3, false)]
    [InlineData(47, 1, true)]
    [InlineData(19, 2, true)]
    public void A_DES_MAC_is_the_last_block_of_the_chain(int shortAlgorithm, int padding, bool isRetail)
    {
        byte[] text = padding == 0 ? Message : Message[..21];
        byte[] padded = Pad(text, padding);
        byte[] Mac(byte[] vector) => EncryptDes(Key[..16], padded[^8..], EncryptDes(Key[..(isRetail ? 8 : 16)], padded[..^8], vector)[^8..]);
        _bench.WithSecret(Des, Key[..16]);

        Assert.Equal(Mac(new byte[8])[..4], _bench.New(Make.Signature, shortAlgorithm).Init(Private, Sign).Run(text));
        Assert.Equal(Mac(Key[..8]), _bench.New(Make.Signature, shortAlgorithm + 1).Init(Private, Sign, Key[..8]).Run(text));
        Assert.Equal(Mac(new byte[8]), _bench.Run(text));
        Assert.True(_bench.Init(Private, Verify).Verifies(text, Mac(new byte[8])));
        Assert.False(_bench.Verifies(text, Mac(new byte[8])[..4]));
    }

    // RFC 4493, FIPS 197, RFC 4269, RFC 2202 and RFC 2286.
    [Theory]
    [InlineData(49, Aes, "2B7E151628AED2A6ABF7158809CF4F3C", "6BC1BEE22E409F96E93D7E117393172A", "070A16B46B4D4144F79BDD9DD04A287C")]
    [InlineData(49, Aes, "2B7E151628AED2A6ABF7158809CF4F3C", "", "BB1D6929E95937287FA37D129B756746")]
    [InlineData(18, Aes, "000102030405060708090A0B0C0D0E0F", "00112233445566778899AABBCCDDEEFF", "69C4E0D86A7B0430D8CDB78070B4C55A")]
    [InlineData(32, Seed, "00000000000000000000000000000000", "000102030405060708090A0B0C0D0E0F", "5EBAC6E0054E166819AFF1CC6D346CDB")]
    [InlineData(28, Hmac, "0B0B0B0B0B0B0B0B0B0B0B0B0B0B0B0B", "4869205468657265", "9294727A3638BB1C13F48EF8158BFC9D")]
    [InlineData(29, Hmac, "0B0B0B0B0B0B0B0B0B0B0B0B0B0B0B0B0B0B0B0B", "4869205468657265", "24CB4BD67D20FC1A5D2ED7732DCC39377F0A5668")]
    public void A_MAC_gives_the_published_value(int algorithm, int keyType, string key, string message, string mac) =>
        Assert.Equal(Bytes(mac), _bench.WithSecret(keyType, Bytes(key)).New(Make.Signature, algorithm).Init(Private, Sign).Run(Bytes(message)));

    // RFC 4269, GB/T 32907 and SP 800-38A.
    [Theory]
    [InlineData(6, Seed, "00000000000000000000000000000000", null, "000102030405060708090A0B0C0D0E0F", "5EBAC6E0054E166819AFF1CC6D346CDB")]
    [InlineData(5, Seed, "00000000000000000000000000000000", "000102030405060708090A0B0C0D0E0F", "00000000000000000000000000000000", "5EBAC6E0054E166819AFF1CC6D346CDB")]
    [InlineData(11, Sm4, "0123456789ABCDEFFEDCBA9876543210", null, "0123456789ABCDEFFEDCBA9876543210", "681EDF34D206965E86B3E94F536E4246")]
    [InlineData(9, Aes, "2B7E151628AED2A6ABF7158809CF4F3C", "000102030405060708090A0B0C0D0E0F", "6BC1BEE22E409F96E93D7E117393172AAE2D8A", "3B3FD92EB72DAD20333449F8E83CFB4AC8A645")]
    public void A_cipher_gives_the_published_value(int cipher, int keyType, string key, string? vector, string text, string secret)
    {
        _bench.WithSecret(keyType, Bytes(key)).New(Make.CipherOfParts, cipher, (int)Padding.None);

        Assert.Equal(Bytes(secret), _bench.Init(Private, Encrypt, vector is null ? null : Bytes(vector)).Run(Bytes(text)));
        Assert.Equal(Bytes(text), _bench.Init(Private, Decrypt, vector is null ? null : Bytes(vector)).Run(Bytes(secret)));
    }

    // GCM's test case 2, and RFC 3610's first packet.
    [Theory]
    [InlineData(-13, "00000000000000000000000000000000", "000000000000000000000000", "", "00000000000000000000000000000000", "0388DACE60B6A392F328C2B971B2FE78", "AB6E47D42CEC13BDF53A67B21257BDDF")]
    [InlineData(-12, "C0C1C2C3C4C5C6C7C8C9CACBCCCDCECF", "00000003020100A0A1A2A3A4A5", "0001020304050607", "08090A0B0C0D0E0F101112131415161718191A1B1C1D1E", "588C979A61C663D2F066D0C2C0F989806D5F6B61DAC384", "17E8D12CFDF926E0")]
    public void An_AEAD_cipher_gives_the_published_value_and_checks_its_tag(int algorithm, string key, string nonce, string associated, string text, string secret, string tag)
    {
        byte[] tagBytes = [(byte)(tag.Length / 2)];
        byte[] Run(int mode, string input)
        {
            _bench.Init(Private, mode, Bytes(nonce), algorithm == -12 ? [(byte)(associated.Length / 2), (byte)(text.Length / 2), .. tagBytes] : null).Do(Step.Associate, Bytes(associated));
            return _bench.Run(Bytes(input));
        }

        _bench.WithSecret(Aes, Bytes(key)).New(Make.Cipher, algorithm);

        Assert.Equal(Bytes(secret), Run(Encrypt, text));
        Assert.Equal(Bytes(tag), _bench.Do(Step.RetrieveTag, tagBytes));
        Assert.Equal(Bytes(text), Run(Decrypt, secret));
        Assert.True(_bench.Verifies(Bytes(tag), tagBytes, Step.VerifyTag));
        Assert.False(_bench.Verifies(Bytes(tag[..8]), tagBytes, Step.VerifyTag));
        Run(Decrypt, "FF" + secret[2..]);
        Assert.False(_bench.Verifies(Bytes(tag), tagBytes, Step.VerifyTag));
    }

    [Fact]
    public void GCM_in_many_parts_agrees_with_the_platforms()
    {
        (byte[] secret, byte[] tag) = (new byte[Message.Length], new byte[16]);
        using var gcm = new AesGcm(Key, tag.Length);
        gcm.Encrypt(Key[..12], Message, secret, tag, Key);
        _bench.WithSecret(Aes, Key).New(Make.CipherOfParts, -15, (int)Padding.Null).Init(Private, Encrypt, Key[..12]).Do(Step.Associate, Key);

        Assert.Equal(secret, Message.Chunk(5).SelectMany(part => _bench.Do(Step.Update, part)).ToList().Concat(_bench.Do(Step.Finish, [[]])));
        Assert.Equal(tag[..12], _bench.Do(Step.RetrieveTag, [12]));
    }

    [Fact]
    public void CCM_holds_an_applet_to_the_lengths_that_it_gave()
    {
        _bench.WithSecret(Aes, Key).New(Make.Cipher, -12);

        Refuses(InvalidInit, () => _bench.Init(Private, Encrypt, Key[..12]));
        Refuses(IllegalValue, () => _bench.Init(Private, Encrypt, Key[..3], [0, 10, 8]));
        Refuses(IllegalUse, () => _bench.Init(Private, Encrypt, Key[..12], [0, 10, 8]).Run(Key[..9]));
        Refuses(IllegalUse, () => _bench.Init(Private, Encrypt, Key[..12], [0, 10, 8]).Run(Key[..11]));
        Refuses(IllegalUse, () => _bench.Init(Private, Encrypt, Key[..12], [0, 10, 8]).Do(Step.RetrieveTag, [8]));
    }

    // Each standard's value for "abc".
    [Theory]
    [InlineData(2, "900150983CD24FB0D6963F7D28E17F72")]
    [InlineData(3, "8EB208F7E05D987A9B044A8E98C6B087F15A0BFC")]
    [InlineData(8, "E642824C3F8CF24AD09234EE7D3C766FC9A3A5168D0C94AD73B46FDF")]
    [InlineData(9, "3A985DA74FE225B2045C172D6BD390BD855F086E3E9D525B46BFE24511431532")]
    [InlineData(10, "EC01498288516FC926459F58E2C6AD8DF9B473CB0FC08C2596DA7CF0E49BE4B298D88CEA927AC7F539F1EDF228376D25")]
    [InlineData(11, "B751850B1A57168A5693CD924B6B096E08F621827444F70D884F5D0240D2712E10E116E9192AF3C91A7EC57647E3934057340B4CF408D5A56592F8274EEC53F0")]
    [InlineData(12, "66C7F0F462EEEDD9D1F2D46BDC10E4E24167C4875CF2F7A2297DA02B8F4BA8E0")]
    public void A_digest_gives_the_published_value_and_a_reset_forgets_its_progress(int algorithm, string hash)
    {
        _bench.New(Make.Digest, algorithm).Do(Step.Update, Message);

        Assert.Equal(Bytes(hash), _bench.PowerUp().Run([.. "abc"u8]));
        Assert.Equal(Bytes(hash), _bench.Run([.. "abc"u8]));
    }

    // A hash is the state after its message's padded block.
    [Theory]
    [InlineData(1, "SHA1", 64)]
    [InlineData(2, "MD5", 64)]
    [InlineData(4, "SHA256", 64)]
    [InlineData(6, "SHA512", 128)]
    public void An_initialised_digest_goes_on_from_a_state(int algorithm, string name, int blockBytes)
    {
        byte[] block = [0x80, .. new byte[blockBytes - 1]];
        byte[] state = CryptographicOperations.HashData(new HashAlgorithmName(name), []);
        _bench.New(Make.InitializedDigest, algorithm).Do(Step.Resume, state, [0, (byte)blockBytes]);

        Assert.Equal(CryptographicOperations.HashData(new HashAlgorithmName(name), [.. block, .. Message]), _bench.Run(Message));
        Refuses(IllegalValue, () => _bench.Do(Step.Resume, state, [65]));
    }

    // A sponge adds its input to its state, so starting from a state is like changing the first block by it.
    [Fact]
    public void An_initialised_SHA3_goes_on_from_a_state()
    {
        byte[] changed = _bench.New(Make.Digest, 9).Run([.. Message.Zip(Key, (a, b) => (byte)(a ^ b)), .. Message[Key.Length..]]);
        _bench.New(Make.InitializedDigest, 9).Do(Step.Resume, [.. Key, .. new byte[200 - Key.Length]], [136]);

        Assert.Equal(changed, _bench.Run(Message));
    }

    // The catalogued check values of CRC-16/GSM, CRC-16/GENIBUS and CRC-32.
    [Theory]
    [InlineData(1, "0000", "CE3C")]
    [InlineData(1, "FFFF", "D64E")]
    [InlineData(2, "FFFFFFFF", "CBF43926")]
    public void A_checksum_gives_its_check_value(int algorithm, string initial, string sum) =>
        Assert.Equal(Bytes(sum), _bench.New(Make.Checksum, algorithm).Init(0, 0, Bytes(initial)).Run([.. "123456789"u8]));

    private static byte[] Pad(byte[] text, int method)
    {
        int count = 8 - (text.Length % 8);
        return method switch { 0 => text, 1 => [.. text, .. new byte[count]], 2 => [.. text, 0x80, .. new byte[count - 1]], _ => [.. text, .. Enumerable.Repeat((byte)count, count)] };
    }

    private static byte[] EncryptDes(byte[] key, byte[] blocks, byte[] vector)
    {
        using SymmetricAlgorithm des = key.Length == 8 ? DES.Create() : TripleDES.Create();
        des.Key = key.Length == 16 ? [.. key, .. key[..8]] : key;
        return vector is null ? des.EncryptEcb(blocks, PaddingMode.None) : des.EncryptCbc(blocks, vector, PaddingMode.None);
    }
}
