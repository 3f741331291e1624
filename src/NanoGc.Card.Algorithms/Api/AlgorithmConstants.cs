using NanoGc.Card.Algorithms.Operations;
using static NanoGc.Card.Algorithms.Operations.Padding;

namespace NanoGc.Card.Algorithms.Api;

/// <summary>The parts that each ALG_ constant of Cipher and Signature stands for.</summary>
internal static class AlgorithmConstants
{
    public static Dictionary<int, Parts> Ciphers { get; } = new(
    [
        .. Run(1, CipherKind.DesCbc, None, Method1, Method2, Pkcs5),
        .. Run(5, CipherKind.DesEcb, None, Method1, Method2, Pkcs5),
        .. Run(10, CipherKind.Rsa, Pkcs1),
        .. Run(12, CipherKind.Rsa, None),
        .. Run(13, CipherKind.AesCbc, None),
        .. Run(14, CipherKind.AesEcb, None),
        .. Run(15, CipherKind.Rsa, Oaep),
        .. Run(16, CipherKind.SeedEcb, None),
        .. Run(17, CipherKind.SeedCbc, None),
        .. Run(22, CipherKind.AesCbc, Method1, Method2, Pkcs5),
        .. Run(25, CipherKind.AesEcb, Method1, Method2, Pkcs5),
        .. Run(28, CipherKind.AesCfb, None),
        .. Run(-16, CipherKind.AesCtr, None),
        .. Run(-13, CipherKind.AesGcm, Null),
        .. Run(-12, CipherKind.AesCcm, Null),
    ]);

    public static Dictionary<int, Parts> Signatures { get; } = new(
    [
        .. DesMacs(1, None), .. DesMacs(3, Method1), .. DesMacs(5, Method2), .. DesMacs(7, Pkcs5), .. DesMacs(19, RetailMethod2), .. DesMacs(47, RetailMethod1),
        .. Run(9, SignatureKind.Rsa, Iso9796, Hash.Sha1),
        .. Run(10, SignatureKind.Rsa, Pkcs1, Hash.Sha1, Hash.Md5),
        .. Run(12, SignatureKind.Rsa, Iso9796, Hash.Ripemd160),
        .. Run(13, SignatureKind.Rsa, Pkcs1, Hash.Ripemd160),
        .. Run(14, SignatureKind.Dsa, Null, Hash.Sha1),
        .. Run(15, SignatureKind.Rsa, Rfc2409, Hash.Sha1, Hash.Md5),
        .. Run(17, SignatureKind.Ecdsa, Null, Hash.Sha1),
        .. Run(18, SignatureKind.AesMac, None, Hash.Null),
        .. Run(21, SignatureKind.Rsa, Pss, Hash.Sha1, Hash.Md5, Hash.Ripemd160),
        .. Run(24, SignatureKind.Hmac, Null, Hash.Sha1, Hash.Sha256, Hash.Sha384, Hash.Sha512, Hash.Md5, Hash.Ripemd160),
        .. Run(30, SignatureKind.Rsa, Iso9796Recovery, Hash.Sha1, Hash.Ripemd160),
        .. Run(32, SignatureKind.SeedMac, None, Hash.Null),
        .. Run(33, SignatureKind.Ecdsa, Null, Hash.Sha256, Hash.Sha384),
        .. Run(37, SignatureKind.Ecdsa, Null, Hash.Sha224, Hash.Sha512),
        .. Run(39, SignatureKind.Rsa, Pkcs1, Hash.Sha224, Hash.Sha256, Hash.Sha384, Hash.Sha512),
        .. Run(43, SignatureKind.Rsa, Pss, Hash.Sha224, Hash.Sha256, Hash.Sha384, Hash.Sha512),
        .. Run(49, SignatureKind.AesCmac, Method2, Hash.Null),
    ]);

    /// <summary>The constant for these parts, or 0 if they have none.</summary>
    public static int Of(Dictionary<int, Parts> constants, Parts parts) => constants.FirstOrDefault(constant => constant.Value == parts).Key;

    private static IEnumerable<KeyValuePair<int, Parts>> Run(int first, CipherKind cipher, params Padding[] paddings) =>
        paddings.Select((padding, i) => KeyValuePair.Create(first + i, new Parts((int)cipher, padding)));

    private static IEnumerable<KeyValuePair<int, Parts>> Run(int first, SignatureKind cipher, Padding padding, params Hash[] hashes) =>
        hashes.Select((hash, i) => KeyValuePair.Create(first + i, new Parts((int)cipher, padding, hash)));

    private static IEnumerable<KeyValuePair<int, Parts>> DesMacs(int first, Padding padding) =>
        [.. Run(first, SignatureKind.DesMac4, padding, Hash.Null), .. Run(first + 1, SignatureKind.DesMac8, padding, Hash.Null)];
}
