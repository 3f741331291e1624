using Org.BouncyCastle.Asn1.X9;
using Org.BouncyCastle.Crypto.Parameters;
using Org.BouncyCastle.Math;
using Org.BouncyCastle.Math.EC;
using Org.BouncyCastle.Utilities;

namespace NanoGc.Card.Algorithms.Operations;

/// <summary>A curve that NamedParameterSpec names.</summary>
/// <param name="Name">Its constant.</param>
/// <param name="Bits">Its keys' size.</param>
/// <param name="Weierstrass">BouncyCastle's name for it; null for the four of RFC 7748 and RFC 8032, whose keys are plain strings of bytes.</param>
internal sealed record NamedCurve(int Name, int Bits, string? Weierstrass = null)
{
    public const int Ed25519 = 0x101;
    public const int X25519 = 0x103;
    public const int Ed448 = 0x202;
    public const int X448 = 0x204;

    /// <summary>A card stores each one's object by its place here, so more may only be added at the end.</summary>
    public static NamedCurve[] All { get; } =
    [
        new(Ed25519, 255), new(X25519, 255), new(Ed448, 448), new(X448, 448), new(0x401, 256, "FRP256v1"),
        .. new[] { 192, 224, 256, 384, 521 }.Select((bits, i) => new NamedCurve(0x1001 + i, bits, $"secp{bits}r1")),
        .. new[] { 192, 224, 256, 320, 384, 512 }.SelectMany((bits, i) =>
            new NamedCurve[] { new(0x2003 + (2 * i), bits, $"brainpoolP{bits}r1"), new(0x2004 + (2 * i), bits, $"brainpoolP{bits}t1") }),
    ];

    public static NamedCurve Of(int name) => Array.Find(All, curve => curve.Name == name) ?? throw Refuse.Algorithm();

    public int EncodingLength(bool isPrivate) =>
        Name == Ed448 ? 57 : isPrivate || Weierstrass is null ? (Bits + 7) / 8 : 1 + (2 * ((Bits + 7) / 8));
}

/// <summary>Elliptic curves to and from the parts of a key.</summary>
internal static class Curves
{
    // Below this, choosing a number under the order could go on for ever.
    private const int LeastOrderBits = 32;

    public static ECDomainParameters DomainOf(KeyValue key)
    {
        if (key.Algorithm is KeyAlgorithm.XecPublic or KeyAlgorithm.XecPrivate)
        {
            return new ECDomainParameters(ECNamedCurveTable.GetByName(NamedCurve.Of(key.Name).Weierstrass ?? throw Refuse.Value()));
        }

        // The curve is not told its order, so that it takes any point that lies on it, as applets that do arithmetic expect.
        ECCurve curve = key.Require(KeyAlgorithm.FpPublic, KeyAlgorithm.FpPrivate, KeyAlgorithm.F2mPublic, KeyAlgorithm.F2mPrivate).Algorithm
            is KeyAlgorithm.FpPublic or KeyAlgorithm.FpPrivate
            ? new FpCurve(key[KeyPart.Field], key[KeyPart.A], key[KeyPart.B], null, null)
            : BinaryCurve(key);
        BigInteger cofactor = key.Parts.ContainsKey(KeyPart.Cofactor) ? key[KeyPart.Cofactor] : BigInteger.One;
        return new ECDomainParameters(curve, curve.DecodePoint(key.Parts[KeyPart.Generator]), OrderOf(key), cofactor);
    }

    public static BigInteger OrderOf(KeyValue key) => key[KeyPart.Order] is { BitLength: >= LeastOrderBits } order ? order : throw Refuse.Value();

    /// <summary>The curve that a key pair gets if the applet sets none: SEC 2's first random one of that size, or else Brainpool's.</summary>
    public static Dictionary<KeyPart, byte[]> DefaultDomain(bool isBinary, int bits)
    {
        X9ECParameters named = ECNamedCurveTable.GetByName($"sec{(isBinary ? 't' : 'p')}{bits}r1")
            ?? (isBinary ? null : ECNamedCurveTable.GetByName($"brainpoolP{bits}r1"))
            ?? throw Refuse.Value();
        BigInteger field = named.Curve is F2mCurve binary ? Polynomial(bits, binary.K1, binary.K2, binary.K3) : named.Curve.Field.Characteristic;
        return new()
        {
            [KeyPart.Field] = field.ToByteArrayUnsigned(),
            [KeyPart.A] = named.Curve.A.GetEncoded(),
            [KeyPart.B] = named.Curve.B.GetEncoded(),
            [KeyPart.Generator] = named.G.GetEncoded(compressed: false),
            [KeyPart.Order] = named.N.ToByteArrayUnsigned(),
            [KeyPart.Cofactor] = BigIntegers.AsUnsignedByteArray(2, named.H),
        };
    }

    /// <summary>A binary field's polynomial, with a bit for each of these exponents and for 0.</summary>
    public static BigInteger Polynomial(params int[] exponents) => exponents.Aggregate(BigInteger.One, (sum, exponent) => sum.SetBit(exponent));

    private static F2mCurve BinaryCurve(KeyValue key)
    {
        BigInteger field = key[KeyPart.Field];
        return Enumerable.Range(1, field.BitLength).Where(field.TestBit).ToArray() switch
        {
            [int k, int m] => new F2mCurve(m, k, key[KeyPart.A], key[KeyPart.B], null, null),
            [int k1, int k2, int k3, int m] => new F2mCurve(m, k1, k2, k3, key[KeyPart.A], key[KeyPart.B], null, null),
            _ => throw Refuse.Value(),
        };
    }
}
