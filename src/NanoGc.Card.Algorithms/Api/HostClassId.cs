using NanoGc.Card.Algorithms.Operations;

namespace NanoGc.Card.Algorithms.Api;

/// <summary>The ids of the classes that only a PC's card has in full. Objects store them, so none may change.</summary>
internal static class HostClassId
{
    // The card's own implementations, which no CAP file can name.
    public const int DigestObject = 0x008;
    public const int InitializedDigestObject = 0x009;
    public const int SignatureObject = 0x00A;
    public const int RecoveryObject = 0x00B;
    public const int CipherObject = 0x00C;
    public const int AeadObject = 0x00D;
    public const int AgreementObject = 0x00E;
    public const int ChecksumObject = 0x00F;

    /// <summary>Plus a <see cref="KeyAlgorithm"/>.</summary>
    public const int KeyObjects = 0x010;
    public const int PinXObject = 0x030;
    public const int PredecrementPinObject = 0x031;
    public const int OwnClassCount = 0x032;

    public const int OwnerPinBuilder = 0x315;

    public const int DsaKey = 0x401;
    public const int PrivateKey = 0x402;
    public const int PublicKey = 0x403;
    public const int DsaPrivateKey = 0x405;
    public const int DsaPublicKey = 0x406;
    public const int RsaPrivateCrtKey = 0x407;
    public const int RsaPrivateKey = 0x408;
    public const int RsaPublicKey = 0x409;
    public const int EcKey = 0x411;
    public const int EcPrivateKey = 0x412;
    public const int EcPublicKey = 0x413;
    public const int SeedKey = 0x418;
    public const int SignatureMessageRecovery = 0x419;
    public const int InitializedDigest = 0x41A;
    public const int DhKey = 0x41B;
    public const int DhPrivateKey = 0x41C;
    public const int DhPublicKey = 0x41D;
    public const int DigestOneShot = 0x41E;
    public const int InitializedDigestOneShot = 0x41F;
    public const int RandomOneShot = 0x420;
    public const int SignatureOneShot = 0x421;
    public const int AlgorithmParameterSpec = 0x422;
    public const int Sm4Key = 0x425;
    public const int XecKey = 0x426;
    public const int XecPrivateKey = 0x427;
    public const int XecPublicKey = 0x428;
    public const int NamedParameterSpec = 0x429;

    public const int CipherOneShot = 0x502;
    public const int AeadCipher = 0x503;
}
