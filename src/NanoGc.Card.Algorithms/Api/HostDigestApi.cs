using NanoGc.Card.Algorithms.Operations;
using NanoGc.Card.Api;
using Org.BouncyCastle.Crypto;
using Org.BouncyCastle.Security;

namespace NanoGc.Card.Algorithms.Api;

/// <summary>MessageDigest beyond SHA-1 and SHA-2, InitializedMessageDigest, and the OneShot of each.</summary>
internal sealed class HostDigestApi(JavaCardMachine machine) : EngineApi<IDigest>(machine)
{
    private const int DoFinal = 1;
    private const int GetAlgorithm = 2;
    private const int GetLength = 3;
    private const int Reset = 4;
    private const int Update = 5;
    private const int SetInitialDigest = 6;
    private const int GetInitializedInstance = Static + 2;

    protected override bool HasKey => false;

    private Hash Asked => (Hash)Byte(0);

    public override long Invoke(int classId, int member) => (classId, member) switch
    {
        (ClassId.MessageDigest, GetInstance) when !Machine.Interpreter.Natives.Digests.Supports(Byte(0)) =>
            NewEngine(HostClassId.DigestObject, PartsIf(Digests.Exists(Asked)), 1),
        (ClassId.MessageDigest, GetInitializedInstance) => NewEngine(HostClassId.InitializedDigestObject, PartsIf(Digests.CanResume(Asked)), 1),
        (ClassId.MessageDigest, _) => InvokeCardsOwn(classId, member),
        (HostClassId.InitializedDigest, _) => member == Static ? Nothing : throw Abstract(),
        (_, GetInstance) => Open(classId, PartsIf(classId == HostClassId.DigestOneShot ? Digests.Exists(Asked) : Digests.CanResume(Asked))),
        (HostClassId.DigestOneShot, 6) or (HostClassId.InitializedDigestOneShot, 7) => Close(),
        (_, GetAlgorithm) => (int)Parts.Hash,
        (_, GetLength) => Operation.GetDigestSize(),
        (_, Reset) => Restart(),
        (_, Update) => Absorb(Input(1)),
        (_, DoFinal) when Input(1) is var input => Output(4, Finish(digest => DigestUtilities.DoFinal(digest, input))),
        (not HostClassId.DigestObject, SetInitialDigest) => Resume(),

        // doIntermediateMessageDigest, which isIntermediateMessageDigestSupported denies.
        _ => throw Refuse.Use(),
    };

    protected override IDigest Begin(Parts parts, KeyValue? key, int mode, Setup? setup) => Digests.Create(parts.Hash);

    private Parts PartsIf(bool exists) => exists ? new Parts(0, Hash: Asked) : throw NoSuchAlgorithm();

    private long Absorb(byte[] input)
    {
        Continue().BlockUpdate(input, 0, input.Length);
        return Nothing;
    }

    private long Resume()
    {
        Digests.Resume(Operation, Input(1), Input(4));
        return Nothing;
    }
}
