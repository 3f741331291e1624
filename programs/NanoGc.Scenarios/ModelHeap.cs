using System;
using System.Collections;

namespace NanoGc.Scenarios;

/// <summary>A plain object of the model, with its contents as of the last commit.</summary>
internal sealed class Node(int refs, int bytes)
{
    public readonly Node?[] Slots = new Node?[refs];
    public readonly byte[] Bytes = new byte[bytes];

    public Node?[]? CommittedSlots;
    public byte[]? CommittedBytes;

    // Set by the walk with this number: the heap's object that was met at the same place.
    public int Walk;
    public Ref Twin;
}

/// <summary>What a heap must look like to its program: plain objects that nothing ever collects or moves.</summary>
internal sealed class ModelHeap
{
    public const int Roots = 4;
    public const int Temps = 2;

    /// <summary>Its slots are the roots, then the temps.</summary>
    public readonly Node Top = new(Roots + Temps, 0);

    private ArrayList _committed = new();
    private int _walk;

    public ModelHeap() => Commit();

    public static Ref GetTop(Heap heap, int index) => index < Roots ? heap.GetRoot(index) : heap.GetTemp(index - Roots);

    public void Commit()
    {
        _committed = Reach(Roots, null);
        foreach (Node node in _committed)
        {
            node.CommittedSlots = new Node?[node.Slots.Length];
            node.CommittedBytes = new byte[node.Bytes.Length];
            Array.Copy(node.Slots, node.CommittedSlots, node.Slots.Length);
            Array.Copy(node.Bytes, node.CommittedBytes, node.Bytes.Length);
        }
    }

    public void Abort()
    {
        foreach (Node node in _committed)
        {
            Array.Copy(node.CommittedSlots!, node.Slots, node.Slots.Length);
            Array.Copy(node.CommittedBytes!, node.Bytes, node.Bytes.Length);
        }

        ClearTemps();
    }

    public void ClearTemps() => Array.Clear(Top.Slots, Roots, Temps);

    /// <summary>Counts the objects that must be kept: those that the program can reach, and those that an abort brings back.</summary>
    public int CountNeeded()
    {
        int count = Reach(Top.Slots.Length, null).Count - 1;
        foreach (Node node in _committed)
        {
            count += node.Walk != _walk ? 1 : 0;
        }

        return count;
    }

    /// <summary>Whether the heap has the model's shape, sharing and bytes.</summary>
    public bool Matches(Heap heap)
    {
        ArrayList nodes = Reach(Top.Slots.Length, heap);
        for (int index = 0; index < nodes.Count; index++)
        {
            var node = (Node)nodes[index]!;
            if (index > 0 && !HasSameContents(heap, node))
            {
                return false;
            }

            for (int slot = 0; slot < node.Slots.Length; slot++)
            {
                if ((index == 0 ? GetTop(heap, slot) : heap.GetRef(node.Twin, slot)) != (node.Slots[slot] is { } child ? child.Twin : Ref.Null))
                {
                    return false;
                }
            }

            for (int other = 1; other < index; other++)
            {
                if (((Node)nodes[other]!).Twin == node.Twin)
                {
                    return false;
                }
            }
        }

        return true;
    }

    private static bool HasSameContents(Heap heap, Node node)
    {
        if (node.Twin == Ref.Null || heap.RefCount(node.Twin) != node.Slots.Length || heap.ByteCount(node.Twin) != node.Bytes.Length)
        {
            return false;
        }

        byte[] bytes = new byte[node.Bytes.Length];
        heap.Read(node.Twin, 0, bytes, 0, bytes.Length);
        for (int offset = 0; offset < bytes.Length; offset++)
        {
            if (bytes[offset] != node.Bytes[offset])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Lists the top node and all that its first slots lead to. With a heap, it pairs each with the object found there.</summary>
    private ArrayList Reach(int topSlots, Heap? heap)
    {
        var nodes = new ArrayList { Top };
        Top.Walk = ++_walk;
        for (int index = 0; index < nodes.Count; index++)
        {
            var node = (Node)nodes[index]!;
            for (int slot = 0; slot < (index == 0 ? topSlots : node.Slots.Length); slot++)
            {
                if (node.Slots[slot] is { } child && child.Walk != _walk)
                {
                    child.Walk = _walk;
                    child.Twin = heap == null ? Ref.Null
                        : index == 0 ? GetTop(heap, slot)
                        : node.Twin != Ref.Null && slot < heap.RefCount(node.Twin) ? heap.GetRef(node.Twin, slot) : Ref.Null;
                    nodes.Add(child);
                }
            }
        }

        return nodes;
    }
}
