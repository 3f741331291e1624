using System.Security.Cryptography;
using NanoGc.Card.Algorithms.Api;
using NanoGc.Card.Algorithms.Operations;
using NanoGc.Card.Api;
using NanoGc.Card.Crypto;
using NanoGc.Card.Loading;
using Org.BouncyCastle.Crypto.Parameters;
using Bouncy = Org.BouncyCastle.Crypto;

namespace NanoGc.Card.Algorithms;

/// <summary>
/// As <see cref="CardOptions.Crypto"/>, gives a card on a PC all of its algorithms and the API classes that go with them.
/// It serves one card at a time.
/// </summary>
/// <param name="seed">Makes random data, keys and signatures repeatable, and so no secret. Without it, they are the system's.</param>
public sealed class HostCrypto(int? seed) : IDesProvider, IApiExtension
{
    private readonly Random? _seeded = seed is { } value ? new Random(value) : null;

    /// <inheritdoc/>
    public IBlockCipher Aes { get; } = new BlockFunction(KeyAlgorithm.Aes);

    /// <inheritdoc/>
    public IBlockCipher Des { get; } = new BlockFunction(KeyAlgorithm.Des);

    /// <inheritdoc/>
    public bool Supports(DigestKind kind) => Enum.IsDefined(kind);

    /// <inheritdoc/>
    public IDigest CreateDigest(DigestKind kind) => new Digest(Digests.Create((Hash)kind));

    /// <inheritdoc/>
    public void FillRandom(byte[] buffer)
    {
        if (_seeded is null)
        {
            RandomNumberGenerator.Fill(buffer);
        }
        else
        {
            _seeded.NextBytes(buffer);
        }
    }

    int IApiExtension.ClassCount(int slot) => slot == 0 ? HostClassId.OwnClassCount : 0;

    CardClass? IApiExtension.Define(int classId, ClassTable classes) => HostClasses.Define(classId, classes);

    ApiGroup IApiExtension.GroupOf(int classId, JavaCardMachine machine) => HostClasses.GroupOf(classId, machine, new CardRandom(this, seed is not null));

    private sealed class Digest(Bouncy.IDigest digest) : IDigest
    {
        public void Reset() => digest.Reset();

        public void Update(byte[] buffer, int offset, int count) => digest.BlockUpdate(buffer, offset, count);

        public void Finish(byte[] buffer, int offset) => digest.DoFinal(buffer, offset);
    }

    private sealed class BlockFunction(KeyAlgorithm algorithm) : IBlockCipher
    {
        private byte[] _key = [];
        private Bouncy.IBlockCipher? _encryptor;
        private Bouncy.IBlockCipher? _decryptor;

        public void SetKey(byte[] key, int length)
        {
            if (!key.AsSpan(0, length).SequenceEqual(_key))
            {
                (_key, _encryptor, _decryptor) = (key[..length], null, null);
            }
        }

        public void Encrypt(byte[] buffer, int offset) => (_encryptor ??= Start(encrypts: true)).ProcessBlock(buffer, offset, buffer, offset);

        public void Decrypt(byte[] buffer, int offset) => (_decryptor ??= Start(encrypts: false)).ProcessBlock(buffer, offset, buffer, offset);

        private Bouncy.IBlockCipher Start(bool encrypts)
        {
            Bouncy.IBlockCipher engine = BlockCiphers.Engine(algorithm, _key.Length);
            engine.Init(encrypts, new KeyParameter(_key));
            return engine;
        }
    }
}
