using NanoGc.Card.Memory;

namespace NanoGc.Card.Loading;

/// <summary>The loaded packages, and the way to their code in the arena.</summary>
internal sealed class PackageTable(CardHeap memory, ClassTable classes)
{
    private const int Count = ClassTable.Slots - ClassTable.FirstLoadedSlot;
    private const int ExtendedHeader = 0x80;

    private readonly Heap _heap = memory.Heap;
    private readonly Package?[] _packages = new Package[ClassTable.Slots];

    public Package? this[int slot] => _packages[slot];

    public static void Create(CardHeap memory) => memory.Heap.SetRoot(Roots.Packages, memory.AllocateRecord(Count, 0));

    /// <summary>The argument words of the method whose header is at this address.</summary>
    public static int ArgumentsAt(byte[] code, int header) => (code[header] & ExtendedHeader) != 0 ? code[header + 2] : code[header + 1] >> 4;

    /// <summary>Links each stored package that is not linked, and forgets the others. Each takes a slot above those it imports, so the slots' order will do.</summary>
    public void LinkStored()
    {
        for (int slot = ClassTable.FirstLoadedSlot; slot < ClassTable.Slots; slot++)
        {
            Ref record = RecordOf(slot);
            if (record == Ref.Null)
            {
                _packages[slot] = null;
                classes.SetPackage(slot, null);
            }
            else
            {
                _packages[slot] ??= new Linker(_heap, this, classes, record).Link(slot);
            }
        }
    }

    public Package? Find(byte[] aid)
    {
        foreach (Package? package in _packages)
        {
            if (package != null && Bytes.Equal(package.Name.Aid, aid))
            {
                return package;
            }
        }

        return null;
    }

    /// <summary>The first free slot above those that a new package imports.</summary>
    public int FreeSlot(byte[] imports)
    {
        int slot = ClassTable.FirstLoadedSlot;
        foreach (byte imported in imports)
        {
            slot = Bytes.Max(slot, imported + 1);
        }

        while (slot < ClassTable.Slots && _packages[slot] != null)
        {
            slot++;
        }

        return slot < ClassTable.Slots ? slot : throw new CardFault(StatusWord.NotEnoughMemory, "the card has no room for another package; it holds up to 32");
    }

    [Kernel]
    public Ref RecordOf(int slot) => _heap.GetRef(_heap.GetRoot(Roots.Packages), slot - ClassTable.FirstLoadedSlot);

    /// <summary>Fills or empties a slot.</summary>
    public void Set(int slot, Package? package, Ref record)
    {
        _heap.SetRef(_heap.GetRoot(Roots.Packages), slot - ClassTable.FirstLoadedSlot, record);
        _packages[slot] = package;
        foreach (Package? other in _packages)
        {
            other?.ForgetCalls();
        }
    }

    /// <summary>A package, with its code address and its statics up to date.</summary>
    [Kernel]
    public Package Locate(int slot)
    {
        Package package = _packages[slot]!;
        if (package.Epoch != memory.Epoch)
        {
            Ref record = RecordOf(slot);
            package.CodeAddress = _heap.DataAddress(_heap.GetRef(record, Component.Method)) + Layout.Header;
            package.Statics = _heap.GetRef(record, Component.Statics);
            package.Epoch = memory.Epoch;
        }

        return package;
    }

    /// <summary>A method's argument words, <c>this</c> included; -1 for an API method that the card lacks.</summary>
    public int ArgumentsOf(int method) => MethodHandle.IsApi(method)
        ? Api.ApiClasses.ArgumentsOf(classes.Get(method >> 8), method & 0xFF)
        : ArgumentsAt(_heap.Bytes, Locate(method >> 16).CodeAddress + (method & 0xFFFF));
}
