using System.Globalization;

namespace NanoGc.Verification.Machines;

/// <summary>
/// All that a program can see of a heap, with no addresses: the heap that is never collected. Nodes are numbered
/// from 1, breadth first, so two graphs have the same bytes exactly when they have the same data and sharing.
/// </summary>
internal sealed class Graph(Bounds bounds)
{
    public const int Length = NodeBytes * (Bounds.MostNodes + 2);

    // A node is its shape, its datum and two slots. Node 0 is the root, and has the count of nodes for its shape.
    private const int NodeBytes = 4;
    private const int Datum = 1;
    private const int Slots = 2;
    private const byte Foreign = byte.MaxValue;

    private readonly Shape[] _shapes = [.. bounds.Shapes];
    private readonly Ref[] _refs = new Ref[Bounds.MostNodes + 2];

    public byte[] Bytes { get; } = new byte[Length];

    public int Count => Bytes[0];

    public Shape ShapeOf(int node) => node == 0 ? new Shape(bounds.Roots, 0) : _shapes[Bytes[node * NodeBytes]];

    public int DatumOf(int node) => Bytes[(node * NodeBytes) + Datum];

    public int Target(int node, int slot) => Bytes[(node * NodeBytes) + Slots + slot];

    public bool Matches(Graph other) => Bytes.AsSpan().SequenceEqual(other.Bytes);

    /// <summary>Reads a heap through its public API. What no program could have made reads as a graph that matches none.</summary>
    public void Read(Heap heap)
    {
        Array.Clear(Bytes);
        int count = 0;
        for (int node = 0; node <= count; node++)
        {
            if (node > Bounds.MostNodes || (node > 0 && !ReadContents(heap, node)))
            {
                Bytes[Datum] = Foreign;
                return;
            }

            for (int slot = 0, slots = ShapeOf(node).UsedSlots; slot < slots; slot++)
            {
                Ref target = Load(heap, node, _refs[node], slot);
                int number = 0;
                while (number <= count && _refs[number] != target)
                {
                    number++;
                }

                if (number > count && count <= Bounds.MostNodes)
                {
                    _refs[count = number] = target;
                }

                Bytes[(node * NodeBytes) + Slots + slot] = (byte)number;
            }
        }

        Bytes[0] = (byte)count;
    }

    /// <summary>Becomes what a program's operation makes of another graph.</summary>
    public void Follow(Graph before, Operation operation)
    {
        Span<byte> changed = stackalloc byte[Length];
        before.Bytes.CopyTo(changed);
        int holder = operation.Holder * NodeBytes;
        switch (operation.Kind)
        {
            case OperationKind.New:
                changed[(before.Count + 1) * NodeBytes] = operation.Value;
                changed[holder + Slots + operation.Slot] = (byte)(before.Count + 1);
                break;
            case OperationKind.Link:
                changed[holder + Slots + operation.Slot] = operation.Value;
                break;
            case OperationKind.Put:
                changed[holder + Datum] = operation.Value;
                break;
        }

        Renumber(changed);
    }

    /// <summary>Finds a node in the heap, as a script does: along its path from a root.</summary>
    public Ref Find(Heap heap, int node)
    {
        if (node == 0)
        {
            return Ref.Null;
        }

        (int holder, int slot) = FirstEdgeTo(node);
        return Load(heap, holder, Find(heap, holder), slot);
    }

    public void Store(Heap heap, int node, int slot, Ref target)
    {
        if (node != 0)
        {
            heap.SetRef(Find(heap, node), ShapeOf(node).FirstUsedSlot + slot, target);
        }
        else if (IsTemp(slot))
        {
            heap.SetTemp(0, target);
        }
        else
        {
            heap.SetRoot(slot, target);
        }
    }

    public string PathTo(int node)
    {
        (int holder, int slot) = FirstEdgeTo(node);
        return PathTo(holder, slot);
    }

    public string PathTo(int holder, int slot) => (holder == 0 ? "" : PathTo(holder) + ".") + (ShapeOf(holder).FirstUsedSlot + slot).ToString(CultureInfo.InvariantCulture);

    private bool IsTemp(int root) => bounds.HasTemp && root == bounds.Roots - 1;

    private Ref Load(Heap heap, int node, Ref holder, int slot) =>
        node != 0 ? heap.GetRef(holder, ShapeOf(node).FirstUsedSlot + slot) : IsTemp(slot) ? heap.GetTemp(0) : heap.GetRoot(slot);

    private (int Holder, int Slot) FirstEdgeTo(int node)
    {
        for (int at = Slots; ; at += (at & 1) == 0 ? 1 : NodeBytes - 1)
        {
            if (Bytes[at] == node)
            {
                return (at / NodeBytes, at & 1);
            }
        }
    }

    private bool ReadContents(Heap heap, int node)
    {
        Ref holder = _refs[node];
        int shape = _shapes.Length - 1;
        var found = new Shape(heap.RefCount(holder), heap.ByteCount(holder));
        while (shape >= 0 && _shapes[shape] != found)
        {
            shape--;
        }

        if (shape < 0)
        {
            return false;
        }

        int datum = found.Bytes == 0 ? 0 : heap.GetByte(holder, found.Bytes - 1);
        for (int offset = 0; offset < found.Bytes - 1; offset++)
        {
            if (heap.GetByte(holder, offset) != (offset == found.Bytes - 2 ? datum : 0))
            {
                return false;
            }
        }

        Bytes[node * NodeBytes] = (byte)shape;
        Bytes[(node * NodeBytes) + Datum] = (byte)datum;
        return true;
    }

    private void Renumber(ReadOnlySpan<byte> old)
    {
        Span<byte> oldNumbers = stackalloc byte[Bounds.MostNodes + 2];
        Span<byte> newNumbers = stackalloc byte[Bounds.MostNodes + 2];
        Array.Clear(Bytes);
        byte count = 0;
        for (int node = 0; node <= count; node++)
        {
            int from = oldNumbers[node] * NodeBytes;
            int to = node * NodeBytes;
            Bytes[to] = old[from];
            Bytes[to + Datum] = old[from + Datum];
            for (int slot = Slots; slot < NodeBytes; slot++)
            {
                byte target = old[from + slot];
                if (target != 0 && newNumbers[target] == 0)
                {
                    newNumbers[target] = ++count;
                    oldNumbers[count] = target;
                }

                Bytes[to + slot] = newNumbers[target];
            }
        }

        Bytes[0] = count;
    }
}
