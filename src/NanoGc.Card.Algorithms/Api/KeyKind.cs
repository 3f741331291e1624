using NanoGc.Card.Algorithms.Operations;
using NanoGc.Card.Api;
using static NanoGc.Card.Algorithms.Api.HostClassId;
using static NanoGc.Card.Algorithms.Operations.KeyPart;

namespace NanoGc.Card.Algorithms.Api;

internal enum KeyFamily
{
    Secret, Rsa, Dsa, Dh, Fp, F2m, Xec,
}

/// <summary>A class of key that only a PC has. The order of its parts and their capacities are stored in card images.</summary>
/// <param name="Algorithm">Its ALG_TYPE_ constant.</param>
/// <param name="Family">The kinds that it may be paired with, or share a domain with.</param>
/// <param name="Types">Its TYPE_ constants, by memory type: persistent, then if it has them clear on reset and clear on deselect.</param>
/// <param name="Own">Its parts, besides those of its domain.</param>
/// <param name="Specific">Its interfaces, besides Key and KeyEncryption.</param>
internal sealed record KeyKind(KeyAlgorithm Algorithm, KeyFamily Family, int[] Types, KeyPart[] Own, int[] Specific)
{
    private static readonly KeyPart[] CurveParts = [Field, A, B, Generator, Order, Cofactor];
    private static readonly KeyPart[] GroupParts = [Field, Order, Generator];

    public static KeyKind[] All { get; } =
    [
        new(KeyAlgorithm.Seed, KeyFamily.Secret, [18, 16, 17], [Value], [ClassId.SecretKey, SeedKey]),
        new(KeyAlgorithm.Sm4, KeyFamily.Secret, [43], [Value], [ClassId.SecretKey, Sm4Key]),
        new(KeyAlgorithm.RsaPublic, KeyFamily.Rsa, [4], [Modulus, Value], [PublicKey, RsaPublicKey]),
        new(KeyAlgorithm.RsaPrivate, KeyFamily.Rsa, [5, 22, 23], [Modulus, Value], [PrivateKey, RsaPrivateKey]),
        new(KeyAlgorithm.RsaCrt, KeyFamily.Rsa, [6, 24, 25], [P, Q, DP, DQ, InverseQ], [PrivateKey, RsaPrivateCrtKey]),
        new(KeyAlgorithm.DsaPublic, KeyFamily.Dsa, [7], [Value], [PublicKey, DsaKey, DsaPublicKey]),
        new(KeyAlgorithm.DsaPrivate, KeyFamily.Dsa, [8, 26, 27], [Value], [PrivateKey, DsaKey, DsaPrivateKey]),
        new(KeyAlgorithm.DsaDomain, KeyFamily.Dsa, [39], [], [DsaKey]),
        new(KeyAlgorithm.DhPublic, KeyFamily.Dh, [32, 34, 33], [Value], [PublicKey, DhKey, DhPublicKey]),
        new(KeyAlgorithm.DhPrivate, KeyFamily.Dh, [35, 37, 36], [Value], [PrivateKey, DhKey, DhPrivateKey]),
        new(KeyAlgorithm.DhDomain, KeyFamily.Dh, [38], [], [DhKey]),
        new(KeyAlgorithm.FpPublic, KeyFamily.Fp, [11], [Value], [PublicKey, EcKey, EcPublicKey]),
        new(KeyAlgorithm.FpPrivate, KeyFamily.Fp, [12, 30, 31], [Value], [PrivateKey, EcKey, EcPrivateKey]),
        new(KeyAlgorithm.FpDomain, KeyFamily.Fp, [41], [], [EcKey]),
        new(KeyAlgorithm.F2mPublic, KeyFamily.F2m, [9], [Value], [PublicKey, EcKey, EcPublicKey]),
        new(KeyAlgorithm.F2mPrivate, KeyFamily.F2m, [10, 28, 29], [Value], [PrivateKey, EcKey, EcPrivateKey]),
        new(KeyAlgorithm.F2mDomain, KeyFamily.F2m, [40], [], [EcKey]),
        new(KeyAlgorithm.XecPublic, KeyFamily.Xec, [-1], [Value], [PublicKey, XecKey, XecPublicKey]),
        new(KeyAlgorithm.XecPrivate, KeyFamily.Xec, [-1], [Value], [PrivateKey, XecKey, XecPrivateKey]),
    ];

    public int Class => KeyObjects + (int)Algorithm;

    public int[] Interfaces => [ClassId.Key, ClassId.KeyEncryption, .. Specific];

    public bool IsPublic => Specific.Contains(PublicKey);

    public bool IsPrivate => Specific.Contains(PrivateKey);

    /// <summary>The parts that keys may have in common.</summary>
    public KeyPart[] Domain => Family switch
    {
        KeyFamily.Fp or KeyFamily.F2m => CurveParts,
        KeyFamily.Dsa or KeyFamily.Dh => GroupParts,
        _ => [],
    };

    public static KeyKind? OfClass(int classId) => Of((KeyAlgorithm)(classId - KeyObjects));

    public static KeyKind? Of(KeyAlgorithm algorithm) => Array.Find(All, kind => kind.Algorithm == algorithm);

    public bool Allows(int bits) => Family switch
    {
        KeyFamily.Secret => bits == 128,
        KeyFamily.Rsa => bits is >= 512 and <= 4096 && bits % 8 == 0,
        KeyFamily.Dsa or KeyFamily.Dh => bits is >= 512 and <= 4096 && bits % 64 == 0,
        KeyFamily.Fp => bits is >= 112 and <= 528,
        KeyFamily.F2m => bits is >= 113 and <= 571,
        _ => false,
    };

    /// <summary>Whether a key counts as initialised without this part.</summary>
    public bool IsOptional(KeyPart part) => part == Cofactor || (part == Order && Family == KeyFamily.Dh);

    /// <summary>The most bytes that a part can have.</summary>
    public int Capacity(KeyPart part, int bits, int name)
    {
        int whole = (bits + 7) / 8;
        bool isCurve = Family is KeyFamily.Fp or KeyFamily.F2m;
        return part switch
        {
            Value when Family == KeyFamily.Xec => NamedCurve.Of(name).EncodingLength(IsPrivate),
            Generator when isCurve => 1 + (2 * whole),
            Value when isCurve && IsPublic => 1 + (2 * whole),

            // A curve's order can be a bit longer than its field, as a binary field's polynomial is.
            Value or Order or Field when isCurve => whole + 1,
            >= P and <= InverseQ => ((whole + 1) / 2) + 1,
            Cofactor => 2,
            _ => whole,
        };
    }
}
