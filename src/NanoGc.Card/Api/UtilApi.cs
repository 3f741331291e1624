using NanoGc.Card.Memory;

namespace NanoGc.Card.Api;

/// <summary>javacard.framework.Util, and its counterpart for ints, JCint.</summary>
internal sealed class UtilApi(JavaCardMachine machine) : ApiGroup(machine)
{
    private const int ArrayCompare = Static;
    private const int ArrayCopy = Static + 1;
    private const int ArrayCopyNonAtomic = Static + 2;
    private const int ArrayFillNonAtomic = Static + 3;
    private const int GetShort = Static + 4;
    private const int MakeShort = Static + 5;
    private const int SetShort = Static + 6;

    private const int MakeIntOfBytes = Static;
    private const int MakeIntOfShorts = Static + 1;
    private const int GetInt = Static + 2;
    private const int SetInt = Static + 3;

    private readonly byte[] _number = new byte[4];

    public override long Invoke(int classId, int member) => classId == ClassId.JCint ? InvokeForInts(member) : member switch
    {
        ArrayCompare => Compare(),
        ArrayCopy or ArrayCopyNonAtomic => Copy(member == ArrayCopy),
        GetShort => GetNumber(2),
        MakeShort => (short)((Byte(0) << 8) | (Byte(1) & 0xFF)),
        SetShort => SetNumber(Short(2), 2),
        _ => Fill(isAtomic: member != ArrayFillNonAtomic),
    };

    private long InvokeForInts(int member) => member switch
    {
        MakeIntOfBytes => Int((Byte(0) << 24) | ((Byte(1) & 0xFF) << 16) | ((Byte(2) & 0xFF) << 8) | (Byte(3) & 0xFF)),
        MakeIntOfShorts => Int(Stack.IntAt(First)),
        GetInt => Int(GetNumber(4)),
        SetInt => SetNumber(Stack.IntAt(First + 2), 4),
        _ => Arrays.New(Layout.Ints | SystemApi.TransientKind(Byte(1)), Short(0)),
    };

    private static long Int(int value) => IntResult + (value & 0xFFFFFFFFL);

    private int GetNumber(int size)
    {
        int at = Arrays.Range(Word(0), Short(1), size);
        return size == 2 ? Bytes.S16(Arrays.Data, at) : Bytes.S32(Arrays.Data, at);
    }

    private int SetNumber(int value, int size)
    {
        Bytes.Put32(_number, 0, value);
        return Short(1) + Output(0, _number, _number.Length - size, size);
    }

    private int Compare()
    {
        int count = Short(4);
        int left = Arrays.Range(Word(0), Short(1), count);
        byte[] leftBytes = Arrays.Data;
        int right = Arrays.Range(Word(2), Short(3), count);
        byte[] rightBytes = Arrays.Data;
        Machine.Interpreter.Charge(count >> 2);
        for (int i = 0; i < count; i++)
        {
            if (leftBytes[left + i] != rightBytes[right + i])
            {
                return (sbyte)leftBytes[left + i] < (sbyte)rightBytes[right + i] ? -1 : 1;
            }
        }

        return 0;
    }

    private int Copy(bool isAtomic)
    {
        int count = Short(4);
        int at = Arrays.Range(Word(0), Short(1), count);
        Machine.Interpreter.Charge(count >> 2);
        if (isAtomic)
        {
            Arrays.NoteAtomic(Word(2), Short(3), count);
            Output(2, Arrays.Data, at, count);
        }
        else
        {
            Objects.CheckUse(Word(2));
            Arrays.WriteNonAtomic(Word(2), Short(3), Arrays.Data, at, count);
        }

        return Short(3) + count;
    }

    private int Fill(bool isAtomic)
    {
        Objects.CheckUse(Word(0));
        if (isAtomic)
        {
            Arrays.NoteAtomic(Word(0), Short(1), Short(2));
        }

        Arrays.Fill(Word(0), Short(1), Short(2), Byte(3), isAtomic);
        Machine.Interpreter.Charge(Short(2) >> 2);
        return Short(1) + Short(2);
    }
}
