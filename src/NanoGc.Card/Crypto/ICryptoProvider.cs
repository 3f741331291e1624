namespace NanoGc.Card.Crypto;

/// <summary>The hash functions, numbered as MessageDigest numbers them.</summary>
public enum DigestKind
{
    /// <summary>SHA-1.</summary>
    Sha1 = 1,

    /// <summary>SHA-256.</summary>
    Sha256 = 4,

    /// <summary>SHA-384.</summary>
    Sha384 = 5,

    /// <summary>SHA-512.</summary>
    Sha512 = 6,

    /// <summary>SHA-224.</summary>
    Sha224 = 7,
}

/// <summary>The primitives behind the card's security API. The card builds HMAC and the cipher modes on them.</summary>
public interface ICryptoProvider
{
    /// <summary>The AES block function, or null if there is none.</summary>
    IBlockCipher? Aes { get; }

    /// <summary>Whether <see cref="CreateDigest"/> can make this kind.</summary>
    /// <param name="kind">The hash function.</param>
    bool Supports(DigestKind kind);

    /// <summary>Makes a digest, which the card keeps and reuses.</summary>
    /// <param name="kind">A supported hash function.</param>
    IDigest CreateDigest(DigestKind kind);

    /// <summary>Fills a buffer with random bytes.</summary>
    /// <param name="buffer">Receives them.</param>
    void FillRandom(byte[] buffer);
}

/// <summary>A hash function part way through a message.</summary>
public interface IDigest
{
    /// <summary>Starts a new message.</summary>
    void Reset();

    /// <summary>Adds to the message.</summary>
    /// <param name="buffer">Holds the bytes.</param>
    /// <param name="offset">Where they start.</param>
    /// <param name="count">How many; it may be 0.</param>
    void Update(byte[] buffer, int offset, int count);

    /// <summary>Writes the hash, and starts a new message.</summary>
    /// <param name="buffer">Receives the hash.</param>
    /// <param name="offset">Where it goes.</param>
    void Finish(byte[] buffer, int offset);
}

/// <summary>A cipher on single blocks, in place. A block has 16 bytes for AES, and 8 for DES.</summary>
public interface IBlockCipher
{
    /// <summary>Sets the key for the blocks that follow. It is often the same as the last.</summary>
    /// <param name="key">Starts with the key. It must be copied to be kept.</param>
    /// <param name="length">16, 24 or 32 for AES; 8, 16 or 24 for DES.</param>
    void SetKey(byte[] key, int length);

    /// <summary>Encrypts one block.</summary>
    /// <param name="buffer">Holds the block.</param>
    /// <param name="offset">Where it starts.</param>
    void Encrypt(byte[] buffer, int offset);

    /// <summary>Decrypts one block.</summary>
    /// <param name="buffer">Holds the block.</param>
    /// <param name="offset">Where it starts.</param>
    void Decrypt(byte[] buffer, int offset);
}
