using NanoGc.Card.Algorithms.Operations;
using NanoGc.Card.Api;
using NanoGc.Card.Memory;

namespace NanoGc.Card.Algorithms.Api;

/// <summary>Signature, its OneShot and SignatureMessageRecovery. HMAC with SHA-1 and SHA-2 is left to the card.</summary>
internal sealed class SignatureApi(JavaCardMachine machine, CardRandom random) : EngineApi<Signer>(machine)
{
    private const int GetAlgorithm = 1;
    private const int GetLength = 2;
    private const int Init = 3;
    private const int InitWithParameter = 4;
    private const int Sign = 5;
    private const int Update = 6;
    private const int Verify = 7;
    private const int SetInitialDigest = 8;
    private const int SignHash = 9;
    private const int VerifyHash = 10;
    private const int GetDigest = 11;
    private const int GetCipher = 12;
    private const int GetPadding = 13;
    private const int CloseOneShot = 14;
    private const int BeginVerify = 15;
    private const int SignWithRecovery = 16;
    private const int VerifyRecovered = 17;

    private const int SignMode = 1;
    private const int VerifyMode = 2;

    /// <summary>The tokens that implement SignatureMessageRecovery's methods.</summary>
    public static byte[] RecoveryTokens => [Init, BeginVerify, SignWithRecovery, VerifyRecovered, GetAlgorithm, GetLength, Update];

    private Parts GivenParts => new(Byte(1), (Padding)Byte(2), (Hash)Byte(0));

    public override long Invoke(int classId, int member) => (classId, member) switch
    {
        (ClassId.Signature, GetInstance) => Create(AlgorithmConstants.Signatures.GetValueOrDefault(Byte(0)), member, 1),
        (ClassId.Signature, Constructor) => Nothing,
        (ClassId.Signature, _) => member >= Static ? Create(GivenParts, member, 3) : throw Abstract(),
        (_, GetInstance) => Open(classId, Signers.Exists(GivenParts) ? GivenParts : throw NoSuchAlgorithm()),
        _ => InvokeEngine(member),
    };

    protected override Signer Begin(Parts parts, KeyValue? key, int mode, Setup? setup) => Signers.Begin(parts, key!, mode == SignMode, setup?.Bytes, random);

    private static T As<T>(Signer signer)
        where T : Signer => signer as T ?? throw Refuse.Use();

    private static T Fed<T>(T signer, byte[] input)
        where T : Signer
    {
        signer.Update(input);
        return signer;
    }

    private long Create(Parts parts, int member, int sharedArgument) =>
        !Signers.Exists(parts) ? throw NoSuchAlgorithm()
        : parts.Cipher == (int)SignatureKind.Hmac && Machine.Interpreter.Natives.Digests.Supports((int)parts.Hash) ? InvokeCardsOwn(ClassId.Signature, member)
        : NewEngine(parts.Padding == Padding.Iso9796Recovery ? HostClassId.RecoveryObject : HostClassId.SignatureObject, parts, sharedArgument);

    private long InvokeEngine(int member)
    {
        switch (member)
        {
            case GetAlgorithm:
                return AlgorithmConstants.Of(AlgorithmConstants.Signatures, Parts);
            case GetLength:
                return Operation.Length;
            case GetDigest:
                return (int)Parts.Hash;
            case GetCipher:
                return Parts.Cipher;
            case GetPadding:
                return (int)Parts.Padding;
            case Init or InitWithParameter:
                return Initialise(Byte(2), member == Init ? null : new Setup(Input(3)));
            case CloseOneShot:
                return Close();
            case Update:
                Continue().Update(Input(1));
                return Nothing;
            case SetInitialDigest:
                Digests.Resume(As<HashSigner>(Operation).Digest, Input(1), Input(4));
                return Nothing;
            case BeginVerify:
                (RecoverySigner verifier, byte[] signed) = (As<RecoverySigner>(InMode(VerifyMode)), Input(1));
                return Output(1, Refuse.OnError(CryptoReason.IllegalUse, () => verifier.Recover(signed)));
            default:
                return Conclude(member, Input(1), member is Verify or VerifyHash ? Input(4) : []);
        }
    }

    private long Conclude(int member, byte[] input, byte[] signature)
    {
        Signer current = InMode(member is Sign or SignHash or SignWithRecovery ? SignMode : VerifyMode);
        bool isMac = Signers.IsMac(Parts);
        Machine.Interpreter.Charge(isMac ? 0 : PublicKeySteps);
        T Last<T>(Func<Signer, T> step) => Finish(step, keepsSetup: !isMac);
        switch (member)
        {
            case Verify:
                return Boolean(Last(signer => Fed(signer, input).Verify(signature)));
            case VerifyHash:
                return Boolean(Last(signer => As<HashSigner>(signer).VerifyHash(input, signature)));
            case VerifyRecovered:
                return Boolean(Last(signer => Fed(As<RecoverySigner>(signer), input).VerifyRecovered()));
            case SignHash:
                return Output(4, Last(signer => As<HashSigner>(signer).SignHash(input)));
            default:
                int length = Output(4, Last(signer => Fed(signer, input).Sign()));
                if (member == SignWithRecovery)
                {
                    Arrays.SetNumber(Word(6), Short(7), Layout.Shorts, As<RecoverySigner>(current).RecoverableBytes);
                }

                return length;
        }
    }

    private Signer InMode(int mode) => Operation is var signer && CurrentMode == mode ? signer : throw JavaException.Crypto(CryptoReason.InvalidInit);
}
