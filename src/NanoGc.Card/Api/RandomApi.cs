namespace NanoGc.Card.Api;

/// <summary>javacard.security.RandomData. Every algorithm draws on the provider's one source, and a seed adds nothing to it.</summary>
internal sealed class RandomApi(JavaCardMachine machine) : SecurityGroup(machine)
{
    public const int LastAlgorithm = 6;

    private const int GenerateData = 1;
    private const int SetSeed = 2;
    private const int NextBytes = 3;

    private readonly byte[] _chunk = new byte[32];

    public override long Invoke(int classId, int member) => classId == ClassId.RandomObject ? InvokeEngine(member) : member switch
    {
        Constructor => Nothing,
        >= Static when Byte(0) >= 1 && Byte(0) <= LastAlgorithm => NewEngine(ClassId.RandomObject, Byte(0), 0, member != GetInstance && Short(1) != 0),
        >= Static => throw NoSuchAlgorithm(),
        _ => throw Abstract(),
    };

    private long InvokeEngine(int member)
    {
        if (member > NextBytes)
        {
            return Algorithm;
        }

        Range(1);
        int count = Short(3);
        if (member == SetSeed)
        {
            return Nothing;
        }

        if (count == 0)
        {
            throw JavaException.Crypto(CryptoReason.IllegalValue);
        }

        bool isPersistent = false;
        for (int done = 0; done < count; done += _chunk.Length)
        {
            Machine.Crypto.FillRandom(_chunk);
            isPersistent = Arrays.Put(Word(1), Short(2) + done, _chunk, 0, Bytes.Min(_chunk.Length, count - done));
        }

        if (isPersistent)
        {
            Machine.Memory.Wrote(Memory.WriteKind.AtomicCopy);
        }

        return member == GenerateData ? Nothing : Short(2) + count;
    }
}
