namespace NanoGc.Card.Crypto;

/// <summary>A provider that also has DES. The card builds the DES cipher modes on it.</summary>
public interface IDesProvider : ICryptoProvider
{
    /// <summary>The block function: single DES with a key of 8 bytes, and triple DES with one of 16 or 24.</summary>
    IBlockCipher Des { get; }
}
