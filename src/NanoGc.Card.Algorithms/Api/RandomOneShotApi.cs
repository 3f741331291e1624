using NanoGc.Card.Algorithms.Operations;
using NanoGc.Card.Api;

namespace NanoGc.Card.Algorithms.Api;

/// <summary>RandomData.OneShot.</summary>
internal sealed class RandomOneShotApi(JavaCardMachine machine) : HostGroup(machine)
{
    private const int GetAlgorithm = 4;
    private const int Close = 5;

    // 0 while it is closed.
    private int _algorithm;

    public override long Invoke(int classId, int member)
    {
        switch (member)
        {
            case GetInstance:
                long instance = Byte(0) is >= 1 and <= RandomApi.LastAlgorithm ? Lent.Open(classId, _algorithm != 0) : throw NoSuchAlgorithm();
                _algorithm = Byte(0);
                return instance;
            case Close:
                _algorithm = 0;
                return Nothing;
            default:
                return _algorithm == 0 ? throw Refuse.Use() : member == GetAlgorithm ? _algorithm : InvokeCardsOwn(ClassId.RandomObject, member);
        }
    }
}
