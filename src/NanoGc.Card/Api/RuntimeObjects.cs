using NanoGc.Card.Memory;

namespace NanoGc.Card.Api;

/// <summary>
/// The objects that the card lends to applets: the APDU, its buffer, and one instance of each exception that it throws.
/// They are made with the card, so a full card can still throw, and their changing parts are in RAM.
/// </summary>
internal sealed class RuntimeObjects(JavaCardMachine machine)
{
    /// <summary>An extended header and a full T=1 block; or a short header, 255 bytes and Le.</summary>
    public const int BufferBytes = 261;

    /// <summary>Where an applet's own instance of a card exception keeps its reason.</summary>
    public const int ReasonAt = Layout.Header;

    private const int ApduSlot = 0;
    private const int BufferSlot = 1;
    private const int FirstException = 2;
    private const int Lent = Layout.Shared | Layout.Temporary;

    private readonly short[] _exceptions =
    {
        ClassId.IsoException, ClassId.ArrayIndexOutOfBoundsException, ClassId.NegativeArraySizeException, ClassId.NullPointerException,
        ClassId.ClassCastException, ClassId.ArithmeticException, ClassId.SecurityException, ClassId.ArrayStoreException,
        ClassId.CardException, ClassId.CardRuntimeException, ClassId.PinException, ClassId.ApduException, ClassId.SystemException,
        ClassId.TransactionException, ClassId.UserException, ClassId.CryptoException,
    };

    private readonly short[] _reasons = new short[16];

    public long Apdu => Get(ApduSlot);

    /// <summary>The APDU buffer. Its elements are the first bytes of RAM.</summary>
    public long Buffer => Get(BufferSlot);

    public void Create()
    {
        machine.Memory.Heap.SetRoot(Roots.RuntimeObjects, machine.Memory.AllocateRecord(FirstException + _exceptions.Length, 0));
        Set(BufferSlot, machine.Arrays.New(Layout.Bytes | Layout.ClearOnReset | Lent, BufferBytes));
        Set(ApduSlot, machine.Objects.New(machine.Classes.Get(ClassId.Apdu), Lent, Firewall.Runtime));
        for (int i = 0; i < _exceptions.Length; i++)
        {
            Set(FirstException + i, machine.Objects.New(machine.Classes.Get(_exceptions[i]), Lent, Firewall.Runtime));
        }
    }

    public long Exception(int classId, int reason)
    {
        int index = IndexOf(classId);
        _reasons[index] = (short)reason;
        return Get(FirstException + index);
    }

    public int GetReason(long exception) => machine.Objects.OwnerOf(exception) == Firewall.Runtime
        ? _reasons[IndexOf(machine.Objects.ClassOf(exception).Id)]
        : machine.Objects.GetShort(exception, ReasonAt);

    /// <summary>A reason takes no part in transactions.</summary>
    public void SetReason(long exception, int reason)
    {
        if (machine.Objects.OwnerOf(exception) == Firewall.Runtime)
        {
            _reasons[IndexOf(machine.Objects.ClassOf(exception).Id)] = (short)reason;
        }
        else
        {
            machine.Memory.Set16((Ref)exception, ReasonAt, reason);
        }
    }

    private int IndexOf(int classId)
    {
        int index = 0;
        while (_exceptions[index] != classId)
        {
            index++;
        }

        return index;
    }

    private long Get(int slot) => (long)machine.Memory.Heap.GetRef(machine.Memory.Heap.GetRoot(Roots.RuntimeObjects), slot);

    private void Set(int slot, long value) => machine.Memory.Heap.SetRef(machine.Memory.Heap.GetRoot(Roots.RuntimeObjects), slot, (Ref)value);
}
