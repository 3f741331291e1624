namespace NanoGc.Card.Algorithms.Operations;

/// <summary>MessageDigest's ALG_ constants.</summary>
internal enum Hash
{
    Null, Sha1, Md5, Ripemd160, Sha256, Sha384, Sha512, Sha224, Sha3Of224, Sha3Of256, Sha3Of384, Sha3Of512, Sm3,
}

/// <summary>Cipher's PAD_ constants.</summary>
internal enum Padding
{
    Null, None, Method1, Method2, RetailMethod1, RetailMethod2, Pkcs5, Pkcs1, Pss, Oaep, Iso9796, Iso9796Recovery, Rfc2409,
    OaepSha224, OaepSha256, OaepSha384, OaepSha512, OaepSha3Of224, OaepSha3Of256, OaepSha3Of384, OaepSha3Of512,
}

/// <summary>The CIPHER_ constants of Cipher and AEADCipher.</summary>
internal enum CipherKind
{
    AesGcm = -15, AesCcm, AesCbc = 1, AesEcb, DesCbc, DesEcb, SeedCbc, SeedEcb, Rsa, AesCtr, AesCfb, Sm4Ecb = 11, Sm4Cbc,
}

/// <summary>Signature's SIG_CIPHER_ constants.</summary>
internal enum SignatureKind
{
    DesMac4 = 1, DesMac8, Rsa, Dsa, Ecdsa, AesMac, Hmac, SeedMac, EcdsaPlain, AesCmac, Sm4Mac = 12,
    Eddsa, EddsaPrehashed, Ed25519, Ed448, Ed25519Prehashed, Ed448Prehashed,
}

/// <summary>KeyAgreement's ALG_ constants.</summary>
internal enum AgreementKind
{
    EcHashed = 1, EcCofactorHashed, EcPlain, EcCofactorPlain, PaceMapping, EcPoint, Dh, Xdh,
}

/// <summary>KeyBuilder's ALG_TYPE_ constants, then the two kinds that buildXECKey makes. Class ids are made from these.</summary>
internal enum KeyAlgorithm
{
    Des = 1, Aes, DsaPublic, DsaPrivate, F2mPublic, F2mPrivate, FpPublic, FpPrivate, Hmac, Seed, RsaPublic, RsaPrivate, RsaCrt,
    DhPublic, DhPrivate, F2mDomain, FpDomain, DsaDomain, DhDomain, Sm4 = 21, XecPublic = 30, XecPrivate,
}

/// <summary>What an engine does, in the numbers that the getInstance forms with parts take.</summary>
/// <param name="Cipher">A <see cref="CipherKind"/>, <see cref="SignatureKind"/> or <see cref="AgreementKind"/>, or a checksum's constant.</param>
/// <param name="Padding">The padding, if it has one.</param>
/// <param name="Hash">The digest, if it has one.</param>
internal readonly record struct Parts(int Cipher, Padding Padding = Padding.Null, Hash Hash = Hash.Null);
