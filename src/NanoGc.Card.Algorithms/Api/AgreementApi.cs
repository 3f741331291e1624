using NanoGc.Card.Algorithms.Operations;
using NanoGc.Card.Api;

namespace NanoGc.Card.Algorithms.Api;

/// <summary>javacard.security.KeyAgreement.</summary>
internal sealed class AgreementApi(JavaCardMachine machine) : EngineApi<Agreement>(machine)
{
    private const int Init = 1;
    private const int GetAlgorithm = 2;
    private const int GenerateSecret = 3;

    public override long Invoke(int classId, int member) => (classId, member) switch
    {
        (_, GetInstance) => Enum.IsDefined((AgreementKind)Byte(0)) ? NewEngine(HostClassId.AgreementObject, new Parts(Byte(0)), 1) : throw NoSuchAlgorithm(),
        (_, Constructor) => Nothing,
        (ClassId.KeyAgreement, _) => throw Abstract(),
        (_, Init) => Initialise(1, null),
        (_, GetAlgorithm) => Algorithm,
        (_, GenerateSecret) => Agree(Input(1)),

        // Only SM2's agreement takes further parameters.
        _ => Word(2) == 0 ? Initialise(1, null) : throw Refuse.Value(),
    };

    protected override Agreement Begin(Parts parts, KeyValue? key, int mode, Setup? setup) => Agreements.Begin((AgreementKind)parts.Cipher, key!);

    private int Agree(byte[] publicData)
    {
        Machine.Interpreter.Charge(PublicKeySteps);
        return Output(4, Finish(agree => Refuse.OnError(CryptoReason.IllegalValue, () => agree(publicData))));
    }
}
