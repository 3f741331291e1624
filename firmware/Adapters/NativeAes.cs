using System;
using System.Security.Cryptography;
using NanoGc.Card.Crypto;

namespace NanoGc.Firmware;

/// <summary>nanoFramework's AES. Its native side is set up for keys of 16 bytes alone, and returns each block in a new array.</summary>
internal sealed class NativeAes : IBlockCipher
{
    private const int BlockBytes = 16;

    private readonly Aes _aes = new(CipherMode.ECB) { Key = new byte[BlockBytes] };
    private readonly byte[] _block = new byte[BlockBytes];

    public void SetKey(byte[] key, int length) => Array.Copy(key, _aes.Key, length);

    public void Encrypt(byte[] buffer, int offset) => Array.Copy(_aes.Encrypt(BlockAt(buffer, offset)), 0, buffer, offset, BlockBytes);

    public void Decrypt(byte[] buffer, int offset) => Array.Copy(_aes.Decrypt(BlockAt(buffer, offset)), 0, buffer, offset, BlockBytes);

    private byte[] BlockAt(byte[] buffer, int offset)
    {
        Array.Copy(buffer, offset, _block, 0, BlockBytes);
        return _block;
    }
}
