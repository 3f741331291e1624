using NanoGc.Card.Loading;
using NanoGc.Card.Memory;

namespace NanoGc.Card.Api;

/// <summary>javacard.framework.AID. Its one field is a byte array.</summary>
internal sealed class AidApi(JavaCardMachine machine) : ApiGroup(machine)
{
    public const int ValueSlot = 0;

    private const int EqualsObject = 0;
    private const int RidEquals = 1;
    private const int EqualsBytes = 2;
    private const int GetBytes = 3;
    private const int PartialEquals = 4;
    private const int GetPartialBytes = 5;
    private const int RidBytes = 5;

    private long Value => Objects.GetReference(This, ValueSlot);

    private int Length => Arrays.LengthOf(Value);

    public override long Invoke(int classId, int member) => member switch
    {
        EqualsObject or RidEquals => Boolean(EqualsAid(Word(1), member == RidEquals)),
        EqualsBytes or PartialEquals => Boolean(Word(1) != 0 && EqualsArgument(member == PartialEquals)),
        GetBytes => CopyOut(0, 1, Length),
        GetPartialBytes => CopyOut(Short(1), 2, Byte(4) == 0 ? Length - Short(1) : Bytes.Min(Byte(4), Length - Short(1))),
        _ => Construct(),
    };

    private long Construct()
    {
        int length = Byte(3);
        if (length < FieldReader.MinAidLength || length > FieldReader.MaxAidLength)
        {
            throw JavaException.System(SystemReason.IllegalValue);
        }

        long value = Arrays.New(Layout.Bytes, length);
        int at = Arrays.Range(Word(1), Short(2), length);
        Arrays.Put(value, 0, Arrays.Data, at, length);
        Objects.SetReference(This, ValueSlot, value);
        return Nothing;
    }

    private bool EqualsAid(long other, bool ridOnly)
    {
        if (other == 0)
        {
            return false;
        }

        Objects.CheckUse(other);
        if (!Objects.IsInstance(other, ClassId.Aid))
        {
            return false;
        }

        long value = Objects.GetReference(other, ValueSlot);
        int count = ridOnly ? RidBytes : Arrays.LengthOf(value);
        int at = Arrays.Locate(value, 0, count);
        return (ridOnly || count == Length) && StartsWith(Arrays.Data, at, count);
    }

    private bool EqualsArgument(bool mayBeShorter)
    {
        int count = Byte(3);
        int at = Arrays.Range(Word(1), Short(2), count);
        return (mayBeShorter ? count <= Length : count == Length) && StartsWith(Arrays.Data, at, count);
    }

    private bool StartsWith(byte[] bytes, int at, int count)
    {
        int own = Arrays.Locate(Value, 0, count);
        return Bytes.Equal(Arrays.Data, own, bytes, at, count);
    }

    private int CopyOut(int from, int destination, int count)
    {
        int at = Arrays.Locate(Value, from, count);
        return Output(destination, Arrays.Data, at, count);
    }
}
