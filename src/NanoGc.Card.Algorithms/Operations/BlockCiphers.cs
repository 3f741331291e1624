using Org.BouncyCastle.Crypto;
using Org.BouncyCastle.Crypto.Engines;
using Org.BouncyCastle.Crypto.Modes;
using Org.BouncyCastle.Crypto.Paddings;
using Org.BouncyCastle.Crypto.Parameters;

namespace NanoGc.Card.Algorithms.Operations;

/// <summary>What the block ciphers and their MACs share.</summary>
internal static class BlockCiphers
{
    public static bool IsBlockPadding(Padding padding) => padding is Padding.None or Padding.Method1 or Padding.Method2 or Padding.Pkcs5;

    public static IBlockCipher Engine(KeyAlgorithm algorithm, int keyBytes) => algorithm switch
    {
        KeyAlgorithm.Des => keyBytes == 8 ? new DesEngine() : new DesEdeEngine(),
        KeyAlgorithm.Seed => new SeedEngine(),
        KeyAlgorithm.Sm4 => new SM4Engine(),
        _ => AesUtilities.CreateEngine(),
    };

    public static IBlockCipher Engine(KeyAlgorithm algorithm, KeyValue key) => Engine(algorithm, key.Require(algorithm).Bytes.Length);

    /// <summary>Null for the two that add no marker: none, and method 1's zeros.</summary>
    public static IBlockCipherPadding? Padder(Padding padding) => padding switch
    {
        Padding.Method2 or Padding.RetailMethod2 => new ISO7816d4Padding(),
        Padding.Pkcs5 => new Pkcs7Padding(),
        _ => null,
    };

    public static ParametersWithIV WithVector(KeyValue key, byte[]? vector, int blockBytes) =>
        vector is null || vector.Length == blockBytes ? new ParametersWithIV(new KeyParameter(key.Bytes), vector ?? new byte[blockBytes]) : throw Refuse.Value();
}

/// <summary>A block cipher in one of the ECB, CBC, CTR and CFB modes.</summary>
internal sealed class BlockOperation : CipherOperation
{
    private readonly BufferedBlockCipher _cipher;
    private readonly bool _addsZeros;
    private readonly bool _needsInput;
    private long _length;

    public BlockOperation(CipherKind kind, Padding padding, KeyValue key, bool encrypts, byte[]? vector)
    {
        IBlockCipher engine = BlockCiphers.Engine(
            kind switch
            {
                CipherKind.DesCbc or CipherKind.DesEcb => KeyAlgorithm.Des,
                CipherKind.SeedCbc or CipherKind.SeedEcb => KeyAlgorithm.Seed,
                CipherKind.Sm4Cbc or CipherKind.Sm4Ecb => KeyAlgorithm.Sm4,
                _ => KeyAlgorithm.Aes,
            },
            key);
        IBlockCipherMode mode = kind switch
        {
            CipherKind.AesEcb or CipherKind.DesEcb or CipherKind.SeedEcb or CipherKind.Sm4Ecb => vector is null ? new EcbBlockCipher(engine) : throw Refuse.Value(),
            CipherKind.AesCtr => new SicBlockCipher(engine),
            CipherKind.AesCfb => new CfbBlockCipher(engine, 8 * engine.GetBlockSize()),
            _ => new CbcBlockCipher(engine),
        };
        _cipher = BlockCiphers.Padder(padding) is { } padder ? new PaddedBufferedBlockCipher(mode, padder) : new BufferedBlockCipher(mode);
        _cipher.Init(encrypts, mode is EcbBlockCipher ? new KeyParameter(key.Bytes) : BlockCiphers.WithVector(key, vector, engine.GetBlockSize()));
        _addsZeros = encrypts && padding == Padding.Method1;
        _needsInput = padding == Padding.None && !mode.IsPartialBlockOkay;
    }

    public override byte[] Update(byte[] input)
    {
        _length += input.Length;
        return _cipher.ProcessBytes(input) ?? [];
    }

    public override byte[] Finish(byte[] input)
    {
        long length = _length + input.Length;
        int block = _cipher.GetBlockSize();
        int zeros = !_addsZeros ? 0 : length == 0 ? block : (int)(-length & (block - 1));
        byte[] padded = [.. input, .. new byte[zeros]];
        return length > 0 || !_needsInput ? _cipher.DoFinal(padded) : throw Refuse.Use();
    }
}
