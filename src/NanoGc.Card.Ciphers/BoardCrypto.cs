using System;
using NanoGc.Card.Crypto;

namespace NanoGc.Card.Ciphers;

/// <summary>What <see cref="ManagedCrypto"/> has, and AES and DES. A cipher's tables are made when it is first given a key.</summary>
/// <param name="random">The source of random data. On an ESP32, <c>new Random()</c> draws on the hardware generator.</param>
/// <param name="aes128">
/// A faster AES for keys of 16 bytes, the only size that nanoFramework's native library takes. Other keys, and all if this is null, run in C#.
/// </param>
public sealed class BoardCrypto(Random random, IBlockCipher? aes128) : IDesProvider
{
    private readonly ManagedCrypto _digests = new(random);

    /// <inheritdoc/>
    public IBlockCipher Aes { get; } = new AesByKeySize(aes128);

    /// <inheritdoc/>
    public IBlockCipher Des { get; } = new ManagedDes();

    /// <inheritdoc/>
    public bool Supports(DigestKind kind) => _digests.Supports(kind);

    /// <inheritdoc/>
    public IDigest CreateDigest(DigestKind kind) => _digests.CreateDigest(kind);

    /// <inheritdoc/>
    public void FillRandom(byte[] buffer) => _digests.FillRandom(buffer);

    private sealed class AesByKeySize(IBlockCipher? aes128) : IBlockCipher
    {
        private IBlockCipher? _managed;
        private IBlockCipher? _current;

        public void SetKey(byte[] key, int length)
        {
            _current = length == 16 && aes128 != null ? aes128 : _managed ??= new ManagedAes();
            _current.SetKey(key, length);
        }

        public void Encrypt(byte[] buffer, int offset) => _current!.Encrypt(buffer, offset);

        public void Decrypt(byte[] buffer, int offset) => _current!.Decrypt(buffer, offset);
    }
}
