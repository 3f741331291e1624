using NanoGc.Card.Algorithms.Operations;
using NanoGc.Card.Api;

namespace NanoGc.Card.Algorithms.Api;

/// <summary>Cipher, its OneShot and AEADCipher. The lasting engines of DES, and of AES in ECB, CBC and CTR mode, are left to the card.</summary>
internal sealed class HostCipherApi(JavaCardMachine machine, CardRandom random) : EngineApi<CipherOperation>(machine)
{
    private const int DoFinal = 1;
    private const int GetAlgorithm = 2;
    private const int Init = 3;
    private const int InitWithVector = 4;
    private const int Update = 5;
    private const int GetCipher = 6;
    private const int GetPadding = 7;
    private const int CloseOneShot = 8;
    private const int InitWithLengths = 8;
    private const int UpdateAssociated = 9;
    private const int RetrieveTag = 10;

    private const int EncryptMode = 2;

    private Parts GivenParts => new(Byte(0), (Padding)Byte(1));

    private AeadOperation Aead => (AeadOperation)Operation;

    public override long Invoke(int classId, int member) => (classId, member) switch
    {
        (ClassId.Cipher, GetInstance) => Create(AlgorithmConstants.Ciphers.GetValueOrDefault(Byte(0)), member, 1),
        (ClassId.Cipher, Constructor) or (HostClassId.AeadCipher, Static) => Nothing,
        (ClassId.Cipher, > Static) => Create(GivenParts, member, 2),
        (ClassId.Cipher or HostClassId.AeadCipher, _) => throw Abstract(),

        // A OneShot has no way to give or take a tag.
        (_, GetInstance) => Open(classId, CipherOperation.Exists(GivenParts) && !IsAead(GivenParts) ? GivenParts : throw NoSuchAlgorithm()),
        (HostClassId.CipherOneShot, CloseOneShot) => Close(),
        (_, GetAlgorithm) => AlgorithmConstants.Of(AlgorithmConstants.Ciphers, IsAead(Parts) ? Parts with { Padding = Padding.Null } : Parts),
        (_, GetCipher) => Parts.Cipher,
        (_, GetPadding) => (int)Parts.Padding,
        (_, Init) => Initialise(Byte(2), null),
        (_, InitWithVector) => Initialise(Byte(2), new Setup(Input(3))),
        (_, InitWithLengths) => Initialise(Byte(2), Short(6) >= 0 && Short(7) >= 0 && Short(8) > 0 ? new Setup(Input(3), Short(6), Short(7), Short(8)) : throw Refuse.Value()),
        (_, Update or DoFinal) => Output(4, Process(Input(1), member == DoFinal)),
        (_, UpdateAssociated) => Associate(),
        (_, RetrieveTag) => Output(1, Aead.RetrieveTag(Short(3))),
        _ => Boolean(Aead.VerifyTag(Input(1), Short(4))),
    };

    protected override CipherOperation Begin(Parts parts, KeyValue? key, int mode, Setup? setup) => CipherOperation.Begin(parts, key!, mode == EncryptMode, setup, random);

    private static bool IsAead(Parts parts) => (CipherKind)parts.Cipher is CipherKind.AesGcm or CipherKind.AesCcm;

    private long Create(Parts parts, int member, int sharedArgument) =>
        !CipherOperation.Exists(parts) ? throw NoSuchAlgorithm()
        : (CipherKind)parts.Cipher is (>= CipherKind.AesCbc and <= CipherKind.DesEcb) or CipherKind.AesCtr ? InvokeCardsOwn(ClassId.Cipher, member)
        : NewEngine(IsAead(parts) ? HostClassId.AeadObject : HostClassId.CipherObject, parts, sharedArgument);

    private byte[] Process(byte[] input, bool isFinal)
    {
        Machine.Interpreter.Charge(isFinal && Parts.Cipher == (int)CipherKind.Rsa ? PublicKeySteps : 8 * input.Length);

        // An AEAD operation outlasts doFinal, for its tag.
        return !isFinal ? Continue().Update(input) : IsAead(Parts) ? Operation.Finish(input) : Finish(cipher => cipher.Finish(input));
    }

    private long Associate()
    {
        Aead.Associate(Input(1));
        return Nothing;
    }
}
