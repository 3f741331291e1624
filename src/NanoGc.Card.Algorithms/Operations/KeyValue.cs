using NanoGc.Card.Api;
using Org.BouncyCastle.Math;

namespace NanoGc.Card.Algorithms.Operations;

/// <summary>The numbers that keys are made of. DSA and DH keep their p as the field and their q as the order.</summary>
internal enum KeyPart
{
    /// <summary>A secret key's bytes, an RSA exponent, a private number or a public one.</summary>
    Value,
    Modulus, P, Q, DP, DQ, InverseQ, Field, A, B, Generator, Order, Cofactor,
}

/// <summary>A copy of a key, out of the arena.</summary>
/// <param name="Algorithm">Its kind.</param>
/// <param name="Bits">The size that it was built with.</param>
/// <param name="Name">The NamedParameterSpec constant of an XEC key, or 0.</param>
/// <param name="Parts">The parts that have been set.</param>
internal sealed record KeyValue(KeyAlgorithm Algorithm, int Bits, int Name, Dictionary<KeyPart, byte[]> Parts)
{
    public byte[] Bytes => Parts[KeyPart.Value];

    public bool IsPrivate => Algorithm is KeyAlgorithm.DsaPrivate or KeyAlgorithm.F2mPrivate or KeyAlgorithm.FpPrivate or KeyAlgorithm.RsaPrivate
        or KeyAlgorithm.RsaCrt or KeyAlgorithm.DhPrivate or KeyAlgorithm.XecPrivate;

    public BigInteger this[KeyPart part] => new(1, Parts[part]);

    /// <summary>Throws ILLEGAL_VALUE unless it is of one of these kinds.</summary>
    public KeyValue Require(params ReadOnlySpan<KeyAlgorithm> algorithms) => algorithms.Contains(Algorithm) ? this : throw Refuse.Value();
}

/// <summary>The exceptions with which operations refuse what an applet asks.</summary>
internal static class Refuse
{
    public static JavaException Value() => JavaException.Crypto(CryptoReason.IllegalValue);

    public static JavaException Use() => JavaException.Crypto(CryptoReason.IllegalUse);

    public static JavaException Algorithm() => JavaException.Crypto(CryptoReason.NoSuchAlgorithm);

    /// <summary>Runs a computation on an applet's numbers, which may be any at all, and turns the library's complaints into one reason.</summary>
    public static T OnError<T>(CryptoReason reason, Func<T> compute)
    {
        try
        {
            return compute();
        }
        catch (Exception error) when (error is ArgumentException or ArithmeticException or InvalidOperationException or IndexOutOfRangeException
            or FormatException or Org.BouncyCastle.Crypto.CryptoException)
        {
            throw JavaException.Crypto(reason);
        }
    }
}
