using NanoGc.Card.Crypto;

namespace NanoGc.Card.Api;

/// <summary>javacard.security.MessageDigest.</summary>
internal sealed class DigestApi(JavaCardMachine machine, DigestSessions sessions) : SecurityGroup(machine)
{
    private const int DoFinal = 1;
    private const int GetAlgorithm = 2;
    private const int GetLength = 3;
    private const int Reset = 4;
    private const int Update = 5;
    private const int IsIntermediateSupported = Static + 3;

    private readonly byte[] _hash = new byte[64];

    public override long Invoke(int classId, int member) => classId == ClassId.DigestObject ? InvokeEngine(member) : member switch
    {
        GetInstance when classId == ClassId.MessageDigest && sessions.Supports(Byte(0)) => NewEngine(ClassId.DigestObject, Byte(0), 1, Short(1) != 0),
        Constructor => Nothing,
        IsIntermediateSupported => Boolean(false),
        >= Static => throw NoSuchAlgorithm(),
        _ => throw Abstract(),
    };

    private long InvokeEngine(int member)
    {
        var kind = (DigestKind)Algorithm;
        switch (member)
        {
            case GetAlgorithm:
                return Algorithm;
            case GetLength:
                return DigestSessions.LengthOf(kind);
            case Reset:
                sessions.Close(State);
                return Nothing;
            case Update:
                Absorb(kind);
                return Nothing;
            case DoFinal:
                Absorb(kind).Finish(_hash, 0);
                sessions.Close(State);
                return Output(4, _hash, 0, DigestSessions.LengthOf(kind));
            default:
                throw JavaException.Crypto(CryptoReason.IllegalUse);
        }
    }

    private IDigest Absorb(DigestKind kind)
    {
        IDigest digest = sessions.Open(State, kind);
        int at = Range(1);
        digest.Update(Arrays.Data, at, Short(3));
        return digest;
    }
}
