using Org.BouncyCastle.Crypto;
using Org.BouncyCastle.Crypto.Agreement;
using Org.BouncyCastle.Crypto.Parameters;
using Org.BouncyCastle.Math;
using Org.BouncyCastle.Math.EC;
using Org.BouncyCastle.Security;
using Org.BouncyCastle.Utilities;

namespace NanoGc.Card.Algorithms.Operations;

/// <summary>Turns the other party's public data into the shared secret.</summary>
internal delegate byte[] Agreement(byte[] publicData);

internal static class Agreements
{
    public static Agreement Begin(AgreementKind kind, KeyValue key) => !key.IsPrivate ? throw Refuse.Value() : kind switch
    {
        AgreementKind.Dh => Dh(key.Require(KeyAlgorithm.DhPrivate)),
        AgreementKind.Xdh => key.Name switch
        {
            NamedCurve.X25519 => Xdh(new X25519Agreement(), new X25519PrivateKeyParameters(key.Bytes), data => new X25519PublicKeyParameters(data)),
            NamedCurve.X448 => Xdh(new X448Agreement(), new X448PrivateKeyParameters(key.Bytes), data => new X448PublicKeyParameters(data)),
            _ => throw Refuse.Value(),
        },
        _ => OnCurve(kind, Curves.DomainOf(key), key[KeyPart.Value]),
    };

    private static Agreement Dh(KeyValue key) => data =>
        BigIntegers.AsUnsignedByteArray(BigIntegers.GetUnsignedByteLength(key[KeyPart.Field]), new BigInteger(1, data).ModPow(key[KeyPart.Value], key[KeyPart.Field]));

    private static Agreement Xdh(IRawAgreement agreement, ICipherParameters own, Func<byte[], ICipherParameters> other) => data =>
    {
        byte[] secret = new byte[agreement.AgreementSize];
        agreement.Init(own);
        agreement.CalculateAgreement(other(data), secret, 0);
        return secret;
    };

    // On the points themselves, since BouncyCastle's agreements give only x, and refuse a scalar above the order.
    private static Agreement OnCurve(AgreementKind kind, ECDomainParameters domain, BigInteger scalar) => data =>
    {
        ECPoint other = domain.Curve.DecodePoint(data);
        ECPoint shared = (kind switch
        {
            AgreementKind.PaceMapping => domain.G.Multiply(scalar).Add(other),
            AgreementKind.EcCofactorHashed or AgreementKind.EcCofactorPlain => other.Multiply(scalar.Multiply(domain.H)),
            _ => other.Multiply(scalar),
        }).Normalize();
        return shared.IsInfinity ? throw Refuse.Value() : kind switch
        {
            AgreementKind.PaceMapping or AgreementKind.EcPoint => shared.GetEncoded(compressed: false),
            AgreementKind.EcHashed or AgreementKind.EcCofactorHashed => DigestUtilities.DoFinal(Digests.Create(Hash.Sha1), shared.AffineXCoord.GetEncoded()),
            _ => shared.AffineXCoord.GetEncoded(),
        };
    };
}
