using System.Security.Cryptography;
using System.Text.RegularExpressions;
using NanoGc.Card.Algorithms;
using NanoGc.Card.Api;
using NanoGc.Card.Loading;
using NanoGc.CardTools.Caps;
using NanoGc.CardTools.Readers;
using static NanoGc.Tests.Card.Algorithms.Workbench;

namespace NanoGc.Tests.Card.Algorithms;

public class FactoryTests
{
    private readonly Workbench _bench = new();

    [Theory]
    [InlineData((int)Make.Cipher, "-16 -13 -12 1-8 10 12-17 22-28")]
    [InlineData((int)Make.Signature, "1-34 37-49")]
    [InlineData((int)Make.Digest, "1-12")]
    [InlineData((int)Make.Agreement, "1-8")]
    [InlineData((int)Make.Checksum, "1-2")]
    public void The_card_makes_these_algorithms_and_no_others(int what, string constants)
    {
        IEnumerable<int> expected = constants.Split(' ').SelectMany(run =>
            run.Split('-') is [not "" and var first, var last] ? Enumerable.Range(int.Parse(first), int.Parse(last) - int.Parse(first) + 1) : [int.Parse(run)]);

        Assert.Equal(expected, Enumerable.Range(-20, 80).Where(constant => Record.Exception(() => _bench.New((Make)what, constant)) switch
        {
            null => true,
            RefusedException { Status: NoSuchAlgorithm } => false,
            var other => throw other,
        }));
    }

    [Theory]
    [InlineData((int)Make.Cipher, (int)Make.CipherOfParts, new[] { 1, 4, 6, 7, 10, 15, 17, 23, 28, -13, -12 })]
    [InlineData((int)Make.Signature, (int)Make.SignatureOfParts, new[] { 1, 9, 14, 16, 20, 25, 28, 30, 33, 44, 49 })]
    public void An_engine_made_of_a_constants_parts_has_that_constant(int whole, int ofParts, int[] constants) => Assert.All(constants, constant =>
    {
        byte[] described = _bench.New((Make)whole, constant).Do(Step.Describe);

        Assert.Equal(constant, (sbyte)described[0]);
        Assert.Equal(described, _bench.New((Make)ofParts, described[1], described[2], described[^1]).Do(Step.Describe));
    });

    [Fact]
    public void Each_class_and_each_keys_interface_has_the_shape_that_the_token_list_gives()
    {
        IApiExtension crypto = new HostCrypto(0);
        var classes = new ClassTable(crypto);
        ApiClassName NameOf(int id) => ApiNames.Find(ApiPackages.AidOf(id >> 8)).Classes[id & 0xFF];
        IEnumerable<int> ids = from slot in new[] { 0, 3, 4, 5 } from token in Enumerable.Range(0, classes.ApiClassCount(slot)) select (slot << 8) | token;
        foreach (CardClass type in ids.Where(id => id > 0xFF || id < ApiPackages.ClassCount(0) || crypto.Define(id, classes) is not null).Select(classes.Get))
        {
            if (type.Extension is not null && type.Id > 0xFF)
            {
                Assert.All(NameOf(type.Id).Methods, method => Assert.Equal(method.Value.ArgumentWords, ApiClasses.ArgumentsOf(type, method.Key)));
            }

            foreach (CardClass implemented in type.Interfaces ?? [])
            {
                Assert.All(NameOf(implemented.Id).Methods, method =>
                    Assert.Equal(method.Value.ArgumentWords, ApiClasses.ArgumentsOf(type, type.FindInterfaceMethod(implemented, method.Key) & 0xFF)));
            }
        }
    }

    [Fact]
    public void A_refusal_is_recorded_by_name_although_the_applet_catches_it()
    {
        Refuses(NoSuchAlgorithm, () => _bench.New(Make.Cipher, 29));
        Refuses(NoSuchAlgorithm, () => _bench.New(Make.SignatureOfParts, 12, 11, 99));
        Refuses(NoSuchAlgorithm, () => _bench.New(Make.Pair, 2, size: 8192));
        Refuses(NoSuchAlgorithm, () => _bench.NewKey(0, 15, 512));

        Assert.Equal(
            [
                "javacardx.crypto.Cipher.getInstance(ALG_AES_XTS)", "javacard.security.Signature.getInstance(ALG_SM3, SIG_CIPHER_SM2, 99)",
                "javacard.security.KeyPair.<init>(ALG_RSA_CRT, 8192)", "javacard.security.KeyBuilder.buildKey(TYPE_AES, 512, false)",
            ],
            _bench.Card.TakeWarnings().Where(warning => !warning.IsHazard).Select(warning => Regex.Match(warning.Text, @"^the card refused (.*?\)),").Groups[1].Value));
        Assert.Empty(_bench.Card.TakeWarnings());
    }

    [Fact]
    public void OneShots_work_and_after_the_first_of_each_write_nothing()
    {
        using var aes = Aes.Create();
        aes.Key = Message[..16];
        Workbench bench = new Workbench(new CardSettings { CollectsAutomatically = false }).WithSecret(15, aes.Key);
        void UseEach()
        {
            Assert.Equal(SHA256.HashData(Message), bench.Send(0x0C, Private, 0, [4], Message));
            Assert.Equal(SHA384.HashData(Message), bench.Send(0x0C, Private, 1, [5], Message));
            Assert.Equal(aes.EncryptCbc(Message, new byte[16], PaddingMode.None)[^16..], bench.Send(0x0C, Private, 2, [0, 6, 1], Message));
            Assert.Equal(aes.EncryptCbc(Message[..20], new byte[16], PaddingMode.Zeros), bench.Send(0x0C, Private, 3, [1, 2], Message[..20]));
            Assert.InRange(bench.Send(0x0C, Private, 4, [3], Message).Distinct().Count(), 30, Message.Length);
        }

        UseEach();
        bench.PowerUp();
        byte[] stored = bench.Card.Stored;
        UseEach();

        Assert.Equal(stored, bench.Card.Stored);
    }

    [Fact]
    public void A_OneShot_is_lent_once_at_a_time_and_comes_back_when_the_command_ends()
    {
        byte[] Digest(int misuse) => _bench.Send(0x0C, Private, misuse << 4, [4], Message);

        Assert.Equal(Digest(1), Digest(1));
        Refuses("6565", () => Digest(2));
        Refuses(IllegalUse, () => Digest(3));
        Refuses(IllegalUse, () => Digest(4));
    }

    [Fact]
    public void A_built_PIN_has_its_limit_and_tries_set()
    {
        _bench.New(Make.Pin, 3, 8, 2);

        Assert.Equal(["030300", "020300", "030301", "050500", "010500", "000500", "000500"], Pin((0, [1, 2]), (1, [1]), (1, [1, 2]), (2, [5]), (3, [1]), (1, [9]), (1, [1, 2])));
        Refuses("6551", () => Pin((3, [6])));
        Refuses("6551", () => _bench.New(Make.Pin, 0, 8, 2));
        Refuses("6566", () => _bench.New(Make.Pin, 3, 8, 4));
    }

    [Fact]
    public void A_PIN_with_predecrement_is_checked_once_for_each_try_spent()
    {
        _bench.New(Make.Pin, 2, 8, 3);

        Assert.Equal(["020200", "010200", "010200"], Pin((0, [1, 2]), (4, []), (1, [1])));
        Refuses("6552", () => Pin((1, [1, 2])));
        Assert.Equal(["000200", "020201", "000200", "000200", "000200"], Pin((4, []), (1, [1, 2]), (3, [0]), (4, []), (1, [1, 2])));
    }

    private string[] Pin(params (int Action, byte[] Data)[] calls) => [.. calls.Select(call => Convert.ToHexString(_bench.Send(0x0E, Engine, call.Action, call.Data)))];
}
