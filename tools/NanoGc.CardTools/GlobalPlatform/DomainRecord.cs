using NanoGc.Card;
using NanoGc.Card.Loading;
using NanoGc.Card.Management;
using NanoGc.Card.Memory;

namespace NanoGc.CardTools.GlobalPlatform;

/// <summary>The bits of an applet's first privilege byte that the card acts on.</summary>
[Flags]
internal enum Privileges
{
    None = 0,
    CvmManagement = 0x02,
    CardReset = 0x04,
    CardTerminate = 0x08,
    CardLock = 0x10,
}

/// <summary>
/// What GlobalPlatform keeps in the arena. Zero is every field's default, so the record is made only when one first differs.
/// Its writes take no part in an applet's transaction.
/// </summary>
internal sealed class DomainRecord(JavaCardMachine machine)
{
    public const int PrivilegeBytes = 3;
    public const int MaxHistoricalBytes = 15;

    // The reference slots: the objects that GPSystem gives out.
    public const int ChannelSlot = 0;
    public const int CvmSlot = 1;
    public const int FirstEntrySlot = 2;

    private const int CounterAt = 0;
    private const int KeysAt = CounterAt + 2;
    private const int CvmAt = KeysAt + KeySet.StoredBytes;
    private const int HistoricalAt = CvmAt + CvmApi.StoredBytes;
    private const int EntriesAt = HistoricalAt + 1 + MaxHistoricalBytes;
    private const int EntryBytes = 1 + PrivilegeBytes;
    private const int Size = EntriesAt + (AppletTable.Slots * EntryBytes);

    private readonly Heap _heap = machine.Memory.Heap;

    public KeySet? Keys
    {
        get => KeySet.FromStored(Read(KeysAt, KeySet.StoredBytes));
        set => Write(KeysAt, value!.ToStored());
    }

    /// <summary>SCP02's sequence counter.</summary>
    public int Counter
    {
        get => Bytes.U16(Read(CounterAt, 2), 0);
        set => Write(CounterAt, (byte)(value >> 8), (byte)value);
    }

    public byte[] Cvm
    {
        get => Read(CvmAt, CvmApi.StoredBytes);
        set => Write(CvmAt, value);
    }

    /// <summary>The ATR's historical bytes.</summary>
    public byte[] Historical
    {
        get => Read(HistoricalAt + 1, Read(HistoricalAt, 1)[0]);
        set => Write(HistoricalAt, Tlv.Counted(value));
    }

    private Ref Record => _heap.GetRoot(Roots.Domain);

    /// <summary>An applet's life cycle state, or for 0 the card's. Both start at 07.</summary>
    public int StateOf(int applet) => (Record == Ref.Null ? 0 : _heap.GetByte(Record, Layout.Header + EntriesAt + (applet * EntryBytes))) ^ StatusList.Selectable;

    public void SetState(int applet, int state) => Write(EntriesAt + (applet * EntryBytes), (byte)(state ^ StatusList.Selectable));

    public byte[] PrivilegesOf(int applet) => Read(EntriesAt + (applet * EntryBytes) + 1, PrivilegeBytes);

    public bool Holds(int applet, Privileges privilege) => ((Privileges)PrivilegesOf(applet)[0]).HasFlag(privilege);

    /// <summary>Sets an applet's state and privileges in one write, taking Card Reset from any other applet if this one gets it.</summary>
    public void SetEntry(int applet, int state, byte[] privileges)
    {
        byte[] entries = Read(EntriesAt, Size - EntriesAt);
        byte[] entry = [(byte)(state ^ StatusList.Selectable), .. privileges.Concat(new byte[PrivilegeBytes]).Take(PrivilegeBytes)];
        for (int at = 1; at < entries.Length; at += EntryBytes)
        {
            entries[at] &= (byte)~(entry[1] & (int)Privileges.CardReset);
        }

        entry.CopyTo(entries, applet * EntryBytes);
        Write(EntriesAt, entries);
    }

    public long ObjectAt(int slot) => Record == Ref.Null ? 0 : (long)_heap.GetRef(Record, slot);

    /// <summary>The card's one instance of a class for this slot, which any applet may keep and call.</summary>
    public long Lend(int slot, int classId)
    {
        if (ObjectAt(slot) == 0)
        {
            Create();
            Ref created = machine.Memory.TryAllocate(Layout.Instance | Layout.Shared, Firewall.Runtime, 0, Layout.Header);
            machine.Memory.Set16(created != Ref.Null ? created : throw CardHeap.Full(), Layout.ClassAt, classId);
            _heap.SetRef(Record, slot, created);
        }

        return ObjectAt(slot);
    }

    public void Forget(int slot)
    {
        if (ObjectAt(slot) != 0)
        {
            _heap.SetRef(Record, slot, Ref.Null);
        }
    }

    private void Create()
    {
        if (Record == Ref.Null)
        {
            _heap.SetRoot(Roots.Domain, machine.Memory.AllocateRecord(FirstEntrySlot + AppletTable.Slots, Size));
        }
    }

    private byte[] Read(int at, int count)
    {
        byte[] bytes = new byte[count];
        if (Record != Ref.Null)
        {
            _heap.Read(Record, Layout.Header + at, bytes, 0, count);
        }

        return bytes;
    }

    private void Write(int at, params byte[] bytes)
    {
        if (!Read(at, bytes.Length).SequenceEqual(bytes))
        {
            Create();
            _heap.Write(Record, Layout.Header + at, bytes, 0, bytes.Length);
            machine.Memory.Wrote(WriteKind.Management);
        }
    }
}
