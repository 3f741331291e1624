using NanoGc.Card.Algorithms.Operations;
using NanoGc.Card.Api;
using NanoGc.Card.Loading;
using static NanoGc.Card.Algorithms.Api.HostClassId;
using static NanoGc.Card.Api.ApiClasses;

namespace NanoGc.Card.Algorithms.Api;

/// <summary>The shapes of the classes that a PC adds or replaces, written as in <see cref="ApiClasses"/>, and what runs each.</summary>
internal static class HostClasses
{
    private const string InitializedDigestMethods = "^6111473";
    private const string AeadMethods = CipherMethods + "9445";
    private const string AgreementMethods = "^2163";
    private const string ChecksumMethods = "^4164";

    // In a map of tokens: the superclass has no such method.
    private const byte Own = 0xFF;

    public static CardClass? Define(int id, ClassTable classes)
    {
        CardClass Below(int super, string statics, string virtuals) => ApiClasses.Define(id, classes.Get(super), statics, virtuals);
        CardClass Engine(int super, string virtuals) => WithFields(Below(super, "", virtuals), HostGroup.EngineReferences, HostGroup.EngineBytes);
        CardClass With(CardClass type, params (int Id, byte[] Tokens)[] interfaces) => Implementing(type, classes, interfaces);
        return id switch
        {
            ClassId.MessageDigest => Below(ClassId.Object, "2121", DigestMethods),
            InitializedDigest => Renumbered(Below(ClassId.MessageDigest, "1", InitializedDigestMethods), [0, 1, 2, 3, 4, 5, Own, 6]),
            DigestOneShot => Renumbered(Below(ClassId.MessageDigest, "1", "^6111413"), [0, 1, 2, 3, 4, 5, Own, 6]),
            InitializedDigestOneShot => Renumbered(Below(InitializedDigest, "1", "^61114713"), [0, 1, 2, 3, 4, 5, 6, Own, 7]),
            DigestObject => Engine(ClassId.MessageDigest, DigestMethods),
            InitializedDigestObject => Engine(InitializedDigest, InitializedDigestMethods),

            ClassId.Signature => Below(ClassId.Object, "214", SignatureMethods),
            SignatureOneShot => Below(ClassId.Signature, "3", SignatureMethods + "1"),
            SignatureObject => Engine(ClassId.Signature, SignatureMethods),
            RecoveryObject => With(Engine(ClassId.Signature, SignatureMethods + "-484"), (SignatureMessageRecovery, SignatureApi.RecoveryTokens)),

            ClassId.Cipher => Below(ClassId.Object, "213", CipherMethods),
            CipherOneShot => Below(ClassId.Cipher, "2", CipherMethods + "1"),
            AeadCipher => Below(ClassId.Cipher, "1", AeadMethods),
            CipherObject => Engine(ClassId.Cipher, CipherMethods),
            AeadObject => Engine(AeadCipher, AeadMethods),

            ClassId.KeyAgreement => Below(ClassId.Object, "21", AgreementMethods),
            AgreementObject => Engine(ClassId.KeyAgreement, AgreementMethods),
            ClassId.Checksum => Below(ClassId.Object, "21", ChecksumMethods),
            ChecksumObject => Engine(ClassId.Checksum, ChecksumMethods),
            RandomOneShot => Below(ClassId.RandomData, "1", RandomMethods + "1"),

            ClassId.KeyBuilder => Below(ClassId.Object, "34431", "^"),
            ClassId.KeyPair => WithFields(Below(ClassId.Object, "33", "^1112"), 2, 0),
            NamedParameterSpec => With(WithFields(Below(ClassId.Object, "1", "^1"), 0, 2), (AlgorithmParameterSpec, [])),
            _ when KeyKind.OfClass(id) is { } kind => With(
                WithFields(Below(ClassId.Object, "", KeyMethods.Shape), KeyStore.References, KeyStore.FieldBytes),
                [.. kind.Interfaces.Select(implemented => (implemented, KeyMethods.TokensOf(implemented)))]),

            OwnerPinBuilder => Below(ClassId.Object, "3", "^"),
            PinXObject => With(Below(ClassId.OwnerPin, "", "^^^^^^^^^122"), (ClassId.OwnerPinX, PinBuilderApi.Tokens)),
            PredecrementPinObject => With(WithFields(Below(PinXObject, "", "^4^^^^^^^^^^1"), 1, 0), (ClassId.OwnerPinXWithPredecrement, PinBuilderApi.Tokens)),
            _ => null,
        };
    }

    public static ApiGroup GroupOf(int id, JavaCardMachine machine, CardRandom random) => id switch
    {
        ClassId.MessageDigest or InitializedDigest or DigestOneShot or InitializedDigestOneShot or DigestObject or InitializedDigestObject => new HostDigestApi(machine),
        ClassId.Signature or SignatureOneShot or SignatureObject or RecoveryObject => new SignatureApi(machine, random),
        ClassId.Cipher or CipherOneShot or AeadCipher or CipherObject or AeadObject => new HostCipherApi(machine, random),
        ClassId.KeyAgreement or AgreementObject => new AgreementApi(machine),
        ClassId.Checksum or ChecksumObject => new ChecksumApi(machine),
        RandomOneShot => new RandomOneShotApi(machine),
        ClassId.KeyBuilder or NamedParameterSpec => new KeyBuilderApi(machine),
        ClassId.KeyPair => new KeyPairApi(machine, random),
        OwnerPinBuilder or PinXObject or PredecrementPinObject => new PinBuilderApi(machine),
        _ => new KeyObjectApi(machine),
    };

    private static CardClass Renumbered(CardClass type, byte[] superTokens)
    {
        type.SuperTokens = superTokens;
        return type;
    }

    private static CardClass Implementing(CardClass type, ClassTable classes, (int Id, byte[] Tokens)[] interfaces)
    {
        type.Interfaces = [.. interfaces.Select(implemented => classes.Get(implemented.Id))];
        type.InterfaceTokens = [.. interfaces.Select(implemented => implemented.Tokens)];
        return type;
    }
}
