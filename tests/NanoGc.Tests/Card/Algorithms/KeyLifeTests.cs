using System.IO.Compression;
using System.Security.Cryptography;
using NanoGc.Card.Algorithms.Operations;
using NanoGc.CardTools.Readers;
using NanoGc.Tests.Support;
using Org.BouncyCastle.Crypto.Parameters;
using static NanoGc.Tests.Card.Algorithms.Workbench;

namespace NanoGc.Tests.Card.Algorithms;

public class KeyLifeTests
{
    private readonly Workbench _bench = new();

    [Theory]
    [InlineData(12, 0, true, true)]
    [InlineData(30, 1, true, false)]
    [InlineData(31, 2, false, false)]
    public void A_private_key_lasts_as_its_type_says(int type, byte memoryType, bool outlastsDeselect, bool outlastsPower)
    {
        byte[] secret = _bench.NewKey(Public, 11, 256).NewKey(Private, type, 256).Generate().Get(Private);

        Assert.Equal([1, (byte)type, 1, 0], _bench.Do(Private, KeyAction.Describe));
        Assert.Equal([memoryType], _bench.Send(0x10, Private, 1));
        Assert.Equal(outlastsPower, _bench.Card.Stored.AsSpan().IndexOf(secret) >= 0);
        _bench.Card.Selecting(Aid);
        Assert.Equal(outlastsDeselect, _bench.IsInitialized(Private));
        Assert.Equal(outlastsPower, _bench.PowerUp().IsInitialized(Private));
    }

    [Fact]
    public void A_cleared_key_is_gone_from_the_arena_and_its_engine_refuses_it()
    {
        byte[] secret = _bench.New(Make.Pair, 5, size: 256).Generate().New(Make.Signature, 33).Init(Private, Sign).Get(Private);
        _bench.Do(Private, KeyAction.Clear);

        Assert.True(_bench.Card.Card.Heap.Bytes.AsSpan().IndexOf(secret) < 0);
        Refuses(UninitializedKey, () => _bench.Run(Message));
        Refuses(UninitializedKey, () => _bench.Get(Private));
    }

    [Fact]
    public void An_engine_refuses_the_wrong_key_or_mode_and_keeps_what_it_had()
    {
        _bench.New(Make.Pair, 5, size: 256).Generate().New(Make.Signature, 33).NewKey(3, 15, 128).Set(3, KeyPart.Value, Message[..16]);
        Refuses(InvalidInit, () => _bench.Run(Message));
        _bench.Init(Private, Sign);

        Assert.All([(Public, Sign), (Private, Verify), (3, Sign), (Private, 3)], call => Refuses(IllegalValue, () => _bench.Init(call.Item1, call.Item2)));
        Refuses(InvalidInit, () => _bench.Verifies(Message, Message));
        Refuses(IllegalUse, () => _bench.Do(Step.SignHash, Message[..20]));
        Assert.Equal(0x30, _bench.Run(Message)[0]);
    }

    [Theory]
    [MemberData(nameof(TestCard.Collectors), MemberType = typeof(TestCard))]
    public void Keys_take_room_in_the_arena_and_give_it_back(CollectorKind collector)
    {
        var bench = new Workbench(new CardSettings { Collector = collector });
        int before = bench.Card.FreeAfterCollection;
        for (int round = 0; round < 60; round++)
        {
            bench.New(Make.Pair, 2, size: 4096);
        }

        Assert.InRange(before - bench.Card.FreeAfterCollection, (2 * 512) + (5 * 256), 2500);
        Assert.Equal(before, bench.New(Make.Nothing, 0, slot: Public).New(Make.Nothing, 0, slot: Private).Card.FreeAfterCollection);
    }

    [Fact]
    public void An_aborted_generation_leaves_the_old_pair_and_one_too_large_for_the_commit_buffer_writes_nothing()
    {
        byte[] prime = _bench.New(Make.Pair, 2, size: 512).Generate().Get(Private, KeyPart.P);

        Assert.Equal(prime, _bench.Generate(transaction: 2).Get(Private, KeyPart.P));
        Assert.NotEqual(prime, _bench.Generate(transaction: 1).Get(Private, KeyPart.P));
        Workbench small = new Workbench(new CardSettings { CommitBytes = 128 }).New(Make.Pair, 2, size: 512);
        Assert.Contains("BUFFER_FULL", Assert.Throws<RefusedException>(() => small.Generate(transaction: 1)).Message);
        Assert.False(small.IsInitialized(Public));
    }

    [Theory]
    [InlineData(0, "old old, new old, new new")]
    [InlineData(1, "old old, new new")]
    public void A_tear_parts_a_pairs_keys_unless_a_transaction_holds_them(int transaction, string outcomes)
    {
        // A pair that the card's seed does not make again after a restart.
        _bench.New(Make.Pair, 5, size: 256).Generate().Generate();
        (byte[] stored, byte[] point, byte[] scalar) = (_bench.Card.Stored, _bench.Get(Public), _bench.Get(Private));
        List<string> seen = ["old old"];
        for ((int write, bool isTorn) = (1, true); isTorn; write++)
        {
            _bench.Card.Stored = stored;
            isTorn = _bench.PowerUp(writesThrough: true).Card.TearAfterWrite(write, Command(0x06, Public, transaction));
            seen.Add($"{(_bench.PowerUp().Get(Public).SequenceEqual(point) ? "old" : "new")} {(_bench.Get(Private).SequenceEqual(scalar) ? "old" : "new")}");
        }

        Assert.Equal(outcomes, string.Join(", ", seen.Distinct()));
    }

    [Fact]
    public void Keys_an_engine_and_a_PIN_in_a_stored_image_still_work()
    {
        using var scratch = new Scratch();
        using (var stored = new GZipStream(File.OpenRead(Repository.PathOf("tests/NanoGc.Tests/Card/Algorithms/keys-1.img.gz")), CompressionMode.Decompress))
        using (FileStream image = File.Create(scratch.PathOf("card.img")))
        {
            stored.CopyTo(image);
        }

        // Slots 0 and 1 hold an RSA pair and 2 its signer; 3 and 4 a P-256 pair; 5 and 6 an Ed25519 pair; and 7 a PIN.
        string[] commands =
        [
            Applets.Select(Aid), Command(0x04, 0, (int)KeyPart.Modulus), Command(0x0A, Engine, (int)Step.Finish, Message),
            .. Enumerable.Range(3, 4).Select(slot => Command(0x04, slot, (int)KeyPart.Value)), Command(0x0E, 7, 1, [1, 2]),
        ];
        scratch.Write("script.apdu", string.Join('\n', commands));
        byte[][] answers = [.. Tool.Run("card", "run", Applets.CapPath("purse"), scratch.PathOf("script.apdu"), "--image", scratch.PathOf("card.img")).Lines.Select(line => Bytes(line[..^4]))];
        using var rsa = RSA.Create(new RSAParameters { Modulus = answers[1], Exponent = [1, 0, 1] });
        using var curve = ECDsa.Create(new ECParameters { Curve = ECCurve.NamedCurves.nistP256, D = answers[4] });

        Assert.True(rsa.VerifyData(Message, answers[2], HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1));
        Assert.Equal(curve.ExportParameters(false).Q.X, answers[3][1..33]);
        Assert.Equal(new Ed25519PrivateKeyParameters(answers[6]).GeneratePublicKey().GetEncoded(), answers[5]);
        Assert.Equal([3, 3, 1], answers[7]);
    }

    [Fact]
    public void One_seed_gives_the_same_keys_and_signatures()
    {
        static IEnumerable<(string, string)> Play(Workbench bench)
        {
            bench.New(Make.Pair, 2, size: 512).Generate().New(Make.Signature, 21).Init(Private, Sign).Run(Message);
            bench.New(Make.Pair, 5, size: 256).Generate().New(Make.Signature, 33).Init(Private, Sign).Run(Message);
            return bench.Log;
        }

        Assert.Equal(Play(_bench), Play(new Workbench()));
        Assert.NotEqual(_bench.Log, Play(new Workbench(adjust: options => options.Crypto = new NanoGc.Card.Algorithms.HostCrypto(2))));
    }

    [Fact]
    public void A_key_with_a_cipher_decrypts_what_it_is_given()
    {
        using var aes = Aes.Create();
        aes.Key = Message[..16];
        _bench.WithSecret(15, aes.Key).New(Make.Cipher, 27).Init(Private, Decrypt).New(Make.Key, 4, 1, size: 512, slot: Public).Do(Public, KeyAction.Cipher, Engine);

        Assert.Equal([1, 0, 1], _bench.Set(Public, KeyPart.Value, aes.EncryptEcb((byte[])[1, 0, 1], PaddingMode.PKCS7)).Get(Public));
        Refuses(IllegalUse, () => _bench.Set(Public, KeyPart.Value, [1, 0, 1]));
    }

    [Fact]
    public void Calls_in_any_order_leave_the_card_sound()
    {
        var random = new Random(3);
        (Make What, int Algorithm)[] engines =
        [
            .. new[] { 3, 10, 12, 15, 17, 28, -12, -13 }.Select(algorithm => (Make.Cipher, algorithm)),
            .. new[] { 1, 9, 10, 20, 21, 28, 30, 33, 42, 46, 49 }.Select(algorithm => (Make.Signature, algorithm)),
            (Make.Agreement, 5), (Make.Agreement, 7), (Make.Agreement, 8), (Make.InitializedDigest, 4), (Make.InitializedDigest, 9), (Make.Checksum, 2),
        ];
        byte[] Argument() => random.GetItems<byte>([0, 1, 4, 16, 64], random.GetItems([0, 1, 3, 8, 12, 16, 32, 64, 200], 1)[0]);
        _bench.NewKey(3, 15, 128).Set(3, KeyPart.Value, Message[..16]).NewKey(4, 3, 128).Set(4, KeyPart.Value, Message[..16]).NewKey(5, 18, 128).Set(5, KeyPart.Value, Message[..16]);
        for (int round = 0; round < 300; round++)
        {
            if (round % 100 == 0)
            {
                _bench.New(Make.Pair, round == 100 ? 5 : 2, size: round == 100 ? 128 : 512).Generate();
            }

            (Make what, int algorithm) = engines[round % engines.Length];
            _bench.New(what, algorithm);
            for (int call = 0; call < 30; call++)
            {
                string command = random.Next(2) == 0
                    ? Command(0x08, Engine, (random.Next(6) << 2) | random.Next(1, 3), [.. Enumerable.Range(0, random.GetItems([0, 0, 1, 2], 1)[0]).Select(_ => Argument())])
                    : Command(0x0A, Engine, random.Next(Enum.GetValues<Step>().Length), Argument(), Argument());
                _bench.Card.Send(command);

                // The applet itself casts an engine to a class that it is not.
                Assert.True(_bench.Card.Problem() is not { } problem || problem.Contains("ClassCastException", StringComparison.Ordinal), $"{what} {algorithm}, {command}: {_bench.Card.Problem()}");
            }
        }
    }

    [Fact]
    public void Keys_of_random_numbers_are_refused_without_harm()
    {
        var random = new Random(5);
        for (int round = 0; round < 150; round++)
        {
            (int pair, int bits, int signature, KeyPart[] parts) = (round % 3) switch
            {
                0 => (2, 512, random.GetItems([9, 10, 21], 1)[0], new[] { KeyPart.P, KeyPart.Q, KeyPart.DP, KeyPart.InverseQ }),
                1 => (5, 128, 17, [KeyPart.Field, KeyPart.A, KeyPart.Generator, KeyPart.Order, KeyPart.Value]),
                _ => (4, 113, 17, [KeyPart.A, KeyPart.B, KeyPart.Generator, KeyPart.Order, KeyPart.Value]),
            };
            byte[] value = random.GetItems<byte>([0, 0, 1, 4, 0xFF], random.GetItems([1, 1, 2, 14], 1)[0]);
            _bench.PowerUp().New(Make.Pair, pair, size: bits).Generate().Set(Private, parts[random.Next(parts.Length)], value).New(Make.Signature, signature);
            Exception error = Record.Exception(() => _bench.Init(Private, Sign).Run(Message));

            Assert.True(error is null or RefusedException { Status: IllegalValue or IllegalUse }, $"round {round}: {error}");
        }
    }
}
