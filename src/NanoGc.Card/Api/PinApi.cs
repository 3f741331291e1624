using NanoGc.Card.Memory;

namespace NanoGc.Card.Api;

/// <summary>javacard.framework.OwnerPIN. A try is spent, durably and outside any transaction, before the PIN is compared.</summary>
internal class PinApi(JavaCardMachine machine) : ApiGroup(machine)
{
    public const int Check = 1;
    public const int GetTriesRemaining = 2;
    public const int IsValidated = 4;
    public const int Reset = 5;
    public const int Update = 8;

    private const int GetValidatedFlag = 3;
    private const int ResetAndUnblock = 6;
    private const int SetValidatedFlag = 7;

    protected const int LimitAt = Layout.Header;

    private const int ValueSlot = 0;
    private const int FlagSlot = 1;
    private const int TriesAt = LimitAt + 1;
    private const int LengthAt = TriesAt + 1;

    protected int Tries => Objects.GetByte(This, TriesAt);

    protected int Limit => Objects.GetByte(This, LimitAt);

    private long Value => Objects.GetReference(This, ValueSlot);

    public override long Invoke(int classId, int member)
    {
        switch (member)
        {
            case Check:
                return Boolean(SpendTry() && Compare());
            case GetTriesRemaining:
                return Tries;
            case IsValidated:
                return CallOwn(GetValidatedFlag, 1) ? Stack.Pop() : Nothing;
            case GetValidatedFlag:
                int flag = Arrays.Locate(Objects.GetReference(This, FlagSlot), 0, 1);
                return Arrays.Data[flag];
            case SetValidatedFlag:
                Arrays.Fill(Objects.GetReference(This, FlagSlot), 0, 1, Byte(1) & 1, isAtomic: false);
                break;
            case Reset or ResetAndUnblock:
                if ((member == ResetAndUnblock || (CallOwn(GetValidatedFlag, 1) && Stack.Pop() != 0)) && SetValidated(false))
                {
                    SetTries(Limit);
                }

                break;
            case Update:
                Replace();
                break;
            default:
                Construct();
                break;
        }

        return Nothing;
    }

    private void Construct()
    {
        if (Byte(1) < 1 || Byte(2) < 1)
        {
            throw JavaException.IllegalPinValue();
        }

        long value = Arrays.New(Layout.Bytes, Byte(2));
        Objects.SetReference(This, ValueSlot, value);
        long flag = Arrays.New(Layout.Bytes | Layout.ClearOnReset, 1);
        Objects.SetReference(This, FlagSlot, flag);
        Objects.SetNumber(This, LimitAt, 1, Byte(1));
        Objects.SetNumber(This, TriesAt, 1, Byte(1));
        Objects.SetNumber(This, LengthAt, 1, Byte(2));
    }

    protected bool SpendTry()
    {
        if (!SetValidated(false) || Tries == 0)
        {
            return false;
        }

        SetTries(Tries - 1);
        Machine.Memory.Commit();
        return true;
    }

    protected bool Compare()
    {
        int length = Byte(3);
        int given = Arrays.Range(Word(1), Short(2), length);
        byte[] givenBytes = Arrays.Data;
        if (length != Objects.GetByte(This, LengthAt))
        {
            return false;
        }

        int own = Arrays.Locate(Value, 0, length);
        if (!Bytes.Equal(Arrays.Data, own, givenBytes, given, length))
        {
            return false;
        }

        SetTries(Limit);
        return SetValidated(true);
    }

    // One step, and part of any open transaction.
    private void Replace()
    {
        int length = Byte(3);
        if (length > Arrays.LengthOf(Value))
        {
            throw JavaException.IllegalPinValue();
        }

        int at = Arrays.Range(Word(1), Short(2), length);
        Machine.Journal.Reserve(Journal.CostOf(length) + Journal.CostOf(2));
        Arrays.Put(Value, 0, Arrays.Data, at, length);
        Objects.SetNumber(This, TriesAt, 2, (Limit << 8) | length);
        Machine.Memory.Wrote(WriteKind.Pin);
        SetValidated(false);
    }

    protected void SetTries(int tries)
    {
        if (tries != Tries)
        {
            Machine.Memory.Heap.SetByte((Ref)This, TriesAt, tries);
            Machine.Memory.Wrote(WriteKind.PinTries);
        }
    }

    protected bool SetValidated(bool value) => CallOwn(SetValidatedFlag, 2, Boolean(value));

    // A subclass may keep the validated flag its own way. False if it threw.
    private bool CallOwn(int token, int arguments, long argument = 0)
    {
        Stack.Push(This);
        if (arguments > 1)
        {
            Stack.Push(argument);
        }

        return Machine.Interpreter.Call(Objects.ClassOf(This).FindMethod(Machine.Classes.Get(ClassId.OwnerPin), token), arguments);
    }
}
