using NanoGc.Card.Algorithms;
using NanoGc.Card.Ciphers;
using NanoGc.Card.Crypto;
using NanoGc.CardTools.Running;
using static NanoGc.Tests.Card.Algorithms.Workbench;

namespace NanoGc.Tests.Card.Algorithms;

public class BoardCipherTests
{
    [Theory]
    [InlineData(16, new[] { 16, 24, 32 })]
    [InlineData(8, new[] { 8, 16, 24 })]
    public void The_boards_block_functions_agree_with_the_PCs(int blockBytes, int[] keySizes)
    {
        var random = new Random(1);
        IBlockCipher Of(IDesProvider provider) => blockBytes == 8 ? provider.Des : provider.Aes;
        (IBlockCipher board, IBlockCipher reference) = (Of(new BoardCrypto(random, null)), Of(new HostCrypto(0)));
        byte[] key = new byte[32], text = new byte[blockBytes + 3];
        for (int round = 0; round < 600; round++)
        {
            // Every other key is the last one again, perhaps at another size.
            random.NextBytes(key.AsSpan(0, round % 2 * key.Length));
            random.NextBytes(text);
            (byte[] ours, byte[] theirs, int size) = ([.. text], [.. text], keySizes[random.Next(keySizes.Length)]);
            board.SetKey(key, size);
            reference.SetKey(key, size);
            board.Encrypt(ours, 3);
            reference.Encrypt(theirs, 3);
            Assert.Equal(theirs, ours);
            board.Decrypt(ours, 3);
            Assert.Equal(text, ours);
        }
    }

    [Theory]
    [InlineData(16, true)]
    [InlineData(32, false)]
    public void Only_keys_of_16_bytes_go_to_the_native_AES(int keyBytes, bool isNative)
    {
        IBlockCipher aes = new BoardCrypto(new Random(1), new Unchanging()).Aes;
        byte[] block = new byte[16];
        aes.SetKey(Message, keyBytes);
        aes.Encrypt(block, 0);

        Assert.Equal(isNative, block.All(value => value == 0));
    }

    [Fact]
    public void A_PCs_card_opens_with_a_boards_algorithms_and_only_the_others_fail()
    {
        bool isBoard = false;
        var bench = new Workbench(adjust: options => options.Crypto = isBoard ? new BoardCrypto(new Random(1), null) : options.Crypto);
        byte[] secret = bench.New(Make.Pair, 5, size: 256).WithSecret(3, Message[..24]).New(Make.Cipher, 3).Init(Private, Encrypt).Run(Message);
        isBoard = true;

        Assert.Equal(secret, bench.PowerUp().Run(Message));
        Assert.Contains("lacks", Assert.Throws<RefusedException>(() => bench.Get(Public)).Message);
        Refuses(NoSuchAlgorithm, () => bench.New(Make.Cipher, 10));
    }

    [SkippableFact]
    public void AES_and_DES_answer_on_nanoCLR_as_on_the_host()
    {
        var host = new Workbench();
        foreach ((int keyType, int keyBytes, int algorithm) in new[] { (15, 16, 24), (15, 24, 14), (15, 32, -16), (3, 8, 5), (3, 16, 3), (3, 24, 4) })
        {
            byte[] secret = host.WithSecret(keyType, Message[..keyBytes]).New(Make.Cipher, algorithm).Init(Private, Encrypt).Run(Message);
            host.Init(Private, Decrypt).Run(secret);
        }

        Assert.Equal(
            host.Log.Select(step => step.Response),
            NanoClrTests.Play(new Deployment(Cap, []), CollectorKind.MarkSweep, 32 * 1024, host.Log.Select(step => step.Command).Prepend(Applets.Select(Aid))).Skip(1));
    }

    private sealed class Unchanging : IBlockCipher
    {
        public void SetKey(byte[] key, int length)
        {
        }

        public void Encrypt(byte[] buffer, int offset)
        {
        }

        public void Decrypt(byte[] buffer, int offset)
        {
        }
    }
}
