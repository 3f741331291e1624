using NanoGc.Card.Api;
using NanoGc.Card.Loading;
using NanoGc.Card.Memory;

namespace NanoGc.Card.Algorithms.Api;

/// <summary>OwnerPINBuilder, and the methods that OwnerPINx and OwnerPINxWithPredecrement add to an OwnerPIN.</summary>
internal sealed class PinBuilderApi(JavaCardMachine machine) : PinApi(machine)
{
    private const int GetTryLimit = 9;
    private const int SetTryLimit = 10;
    private const int SetTriesRemaining = 11;
    private const int DecrementTries = 12;

    // A byte of RAM, after OwnerPIN's two references: whether a try has been spent and not yet used.
    private const int SpentSlot = 2;
    private const int IllegalState = 2;
    private const int IllegalUse = 6;

    /// <summary>The tokens that implement the two interfaces' methods.</summary>
    public static byte[] Tokens => [Check, GetTriesRemaining, IsValidated, Reset, Update, GetTryLimit, SetTryLimit, SetTriesRemaining, DecrementTries];

    private ref byte Spent => ref Machine.Transient.Ram[Arrays.Locate(Objects.GetReference(This, SpentSlot), 0, 1)];

    public override long Invoke(int classId, int member)
    {
        switch (member)
        {
            case GetTryLimit:
                return Limit;
            case SetTryLimit:
                Objects.SetNumber(This, LimitAt, 2, Byte(1) >= 1 ? (Byte(1) << 8) | Byte(1) : throw JavaException.IllegalPinValue());
                Machine.Memory.Wrote(WriteKind.Pin);
                SetValidated(false);
                return Nothing;
            case SetTriesRemaining:
                Objects.SetNumber(This, LimitAt + 1, 1, Byte(1) >= 0 && Byte(1) <= Limit ? Byte(1) : throw JavaException.IllegalPinValue());
                Machine.Memory.Wrote(WriteKind.Pin);
                SetValidated(false);
                return Nothing;
            case DecrementTries:
                Spent = (byte)(SpendTry() ? 1 : 0);
                return Tries;
            case Check:
                bool isSpent = Spent != 0;
                Spent = 0;
                return isSpent ? Boolean(Compare()) : Tries == 0 ? Boolean(false) : throw new JavaException(ClassId.PinException, IllegalState);
            default:
                return Build();
        }
    }

    private long Build()
    {
        int classId = Byte(2) switch
        {
            1 => ClassId.OwnerPin,
            2 => HostClassId.PinXObject,
            3 => HostClassId.PredecrementPinObject,
            _ => throw new JavaException(ClassId.SystemException, IllegalUse),
        };
        long created = Objects.New(classId);
        foreach (long word in (ReadOnlySpan<long>)[created, created, Word(0), Word(1)])
        {
            Stack.Push(word);
        }

        Machine.Interpreter.Natives.Invoke(MethodHandle.OfApi(ClassId.OwnerPin, Static));
        if (classId == HostClassId.PredecrementPinObject)
        {
            long spent = Arrays.New(Layout.Bytes | Layout.ClearOnReset, 1);
            Objects.SetReference(Stack.Words[Stack.Top - 1], SpentSlot, spent);
        }

        return Stack.Pop();
    }
}
