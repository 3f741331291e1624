using NanoGc.Card.Algorithms.Operations;
using NanoGc.Card.Api;
using static NanoGc.Card.Algorithms.Api.HostClassId;
using static NanoGc.Card.Algorithms.Operations.KeyPart;

namespace NanoGc.Card.Algorithms.Api;

/// <summary>The one table of virtual methods that all of a PC's key classes have, and where each interface's methods are in it.</summary>
internal static class KeyMethods
{
    public const byte Clear = 1;
    public const byte GetSize = 2;
    public const byte GetKeyType = 3;
    public const byte IsInitialized = 4;
    public const byte SetSecret = 5;
    public const byte SetPrimeField = 6;
    public const byte SetTrinomial = 7;
    public const byte SetPentanomial = 8;
    public const byte SetCofactor = 9;
    public const byte GetCofactor = 10;
    public const byte CopyDomain = 11;
    public const byte GetParams = 12;
    public const byte GetEncodingLength = 13;
    public const byte GetEncoded = 14;
    public const byte GetCipher = 15;
    public const byte SetCipher = 16;

    /// <summary>From here on, each part has a getter and then a setter.</summary>
    public const byte FirstAccessor = 17;

    private static readonly byte[] Key = [Clear, GetSize, GetKeyType, IsInitialized];
    private static readonly byte[] Dsa = [.. Getters(Generator, Field, Order), .. Setters(Generator, Field, Order)];
    private static readonly byte[] Dh = [.. Setters(Field, Order, Generator), .. Getters(Field, Order, Generator)];
    private static readonly byte[] Xec = [GetParams, GetEncodingLength, GetEncoded, .. Setters(Value)];
    private static readonly byte[] Curve =
        [SetPrimeField, SetTrinomial, SetPentanomial, .. Setters(A, B, Generator, Order), SetCofactor, .. Getters(Field, A, B, Generator, Order), GetCofactor];

    /// <summary>Each method's argument words, as <see cref="ApiClasses"/> takes them.</summary>
    public static string Shape { get; } = "^1111342421211312" + string.Concat(Enum.GetValues<KeyPart>().Select(_ => "34"));

    public static byte[] TokensOf(int implemented) => implemented switch
    {
        ClassId.KeyEncryption => [GetCipher, SetCipher],
        SeedKey or Sm4Key => [.. Key, SetSecret, .. Getters(Value)],
        RsaPublicKey or RsaPrivateKey => [.. Key, .. Getters(Value, Modulus), .. Setters(Value, Modulus)],
        RsaPrivateCrtKey => [.. Key, .. Getters(DP, DQ, P, InverseQ, Q), .. Setters(DP, DQ, P, InverseQ, Q)],
        DsaKey => Dsa,
        DsaPublicKey or DsaPrivateKey => [.. Key, .. Dsa, .. Getters(Value), .. Setters(Value)],
        DhKey => Dh,
        DhPublicKey or DhPrivateKey => [.. Key, .. Dh, .. Setters(Value), .. Getters(Value)],
        EcKey => [.. Curve, CopyDomain],
        EcPublicKey or EcPrivateKey => [.. Key, .. Curve, .. Setters(Value), .. Getters(Value), CopyDomain],
        XecKey => Xec,
        XecPublicKey or XecPrivateKey => [.. Xec, .. Key],
        _ => Key,
    };

    private static IEnumerable<byte> Getters(params KeyPart[] parts) => parts.Select(part => (byte)(FirstAccessor + (2 * (int)part)));

    private static IEnumerable<byte> Setters(params KeyPart[] parts) => Getters(parts).Select(getter => (byte)(getter + 1));
}
