using NanoGc.Card.Api;
using NanoGc.Card.Memory;

namespace NanoGc.Card.Loading;

/// <summary>The installed applets. A record holds the AID object, the applet object and its package's slot.</summary>
internal sealed class AppletTable(CardHeap memory, JavaObjects objects, JavaArrays arrays, Firewall firewall, ClassTable classes)
{
    /// <summary>Slot 0 is the runtime's, and stands for no applet.</summary>
    public const int Slots = 33;

    private const int AidSlot = 0;
    private const int InstanceSlot = 1;

    private readonly Heap _heap = memory.Heap;

    public static void Create(CardHeap memory) => memory.Heap.SetRoot(Roots.Applets, memory.AllocateRecord(Slots, 0));

    public void RestoreContexts()
    {
        for (int slot = 1; slot < Slots; slot++)
        {
            firewall.SetContext(slot, Exists(slot) ? _heap.GetByte(RecordOf(slot), Layout.Header) : Firewall.Runtime);
        }
    }

    public Ref RecordOf(int slot) => _heap.GetRef(_heap.GetRoot(Roots.Applets), slot);

    public void SetRecord(int slot, Ref record) => _heap.SetRef(_heap.GetRoot(Roots.Applets), slot, record);

    public bool Exists(int slot) => RecordOf(slot) != Ref.Null;

    /// <summary>The applet's AID object; null until it has registered.</summary>
    public long AidOf(int slot) => Exists(slot) ? (long)_heap.GetRef(RecordOf(slot), AidSlot) : 0;

    public long InstanceOf(int slot) => (long)_heap.GetRef(RecordOf(slot), InstanceSlot);

    public byte[] AidBytesOf(int slot) => BytesOf(AidOf(slot));

    public byte[] BytesOf(long aid)
    {
        long value = ValueOf(aid);
        int length = arrays.LengthOf(value);
        int at = arrays.Locate(value, 0, length);
        return Bytes.Slice(arrays.Data, at, length);
    }

    public int FreeSlot()
    {
        int slot = 1;
        while (slot < Slots && Exists(slot))
        {
            slot++;
        }

        return slot < Slots ? slot : throw new CardFault(StatusWord.NotEnoughMemory, "the card has no room for another applet; it holds up to 32");
    }

    /// <summary>The applet that an AID object names; 0 if there is none, or for null.</summary>
    public int Find(long aid)
    {
        if (aid == 0)
        {
            return 0;
        }

        long value = ValueOf(aid);
        int length = arrays.LengthOf(value);
        int at = arrays.Locate(value, 0, length);
        return Find(arrays.Data, at, length);
    }

    public int Find(byte[] aid, int start, int count) => Find(aid, start, count, 0, wholeAid: true);

    /// <summary>The first applet after a slot whose AID is, or starts with, these bytes; 0 if there is none.</summary>
    public int Find(byte[] aid, int start, int count, int after, bool wholeAid)
    {
        for (int slot = after + 1; slot < Slots; slot++)
        {
            if (firewall.ContextOf(slot) == Firewall.Runtime || !Exists(slot))
            {
                continue;
            }

            long value = objects.GetReference(AidOf(slot), AidApi.ValueSlot);
            int length = arrays.LengthOf(value);
            if ((wholeAid ? length == count : length >= count) && Bytes.Equal(_heap.Bytes, arrays.Locate(value, 0, count), aid, start, count))
            {
                return slot;
            }
        }

        return 0;
    }

    /// <summary>Records the running applet, whose object is in the stack word at <paramref name="instanceAt"/>.</summary>
    public void Register(byte[] aid, WordStack stack, int instanceAt)
    {
        stack.Push(arrays.New(Layout.Bytes, aid.Length, ClassId.Object, Firewall.Runtime));
        stack.Push(objects.New(classes.Get(ClassId.Aid), Layout.Shared, Firewall.Runtime));
        Ref record = objects.Allocate(Layout.Internal, Firewall.Runtime, 2, Layout.Header + 1);
        var aidObject = (Ref)stack.Pop();
        var value = (Ref)stack.Pop();
        _heap.Write(value, Layout.Header, aid, 0, aid.Length);
        _heap.SetRef(aidObject, AidApi.ValueSlot, value);
        _heap.SetRef(record, AidSlot, aidObject);
        _heap.SetRef(record, InstanceSlot, (Ref)stack.Words[instanceAt]);
        _heap.SetByte(record, Layout.Header, firewall.ContextOf(firewall.Owner));

        // Through the journal: a registration made in a transaction that aborts is undone with it.
        objects.SetReference((long)_heap.GetRoot(Roots.Applets), firewall.Owner, (long)record);
    }

    private long ValueOf(long aid)
    {
        objects.CheckUse(aid);
        return objects.IsInstance(aid, ClassId.Aid) ? objects.GetReference(aid, AidApi.ValueSlot) : throw CardFault.BadBytecode("it passed another object as an AID");
    }
}
