using System;
using NanoGc.Persistence;

namespace NanoGc.Scenarios;

/// <summary>A random program that does each thing twice: to a heap, and to the model.</summary>
internal sealed class Mutator(PersistentHeap heap, int seed)
{
    public readonly ModelHeap Model = new();
    public readonly Dice Dice = new(seed);

    public PersistentHeap Heap = heap;

    /// <summary>One object in so many is large.</summary>
    public int LargeOneIn = 24;

    // The place that Wander found: a slot of this node, which is the model's top or the twin of _holder.
    private Node? _node;
    private Ref _holder;
    private int _slot;

    private bool _isCommitting;

    /// <summary>Allocates, links, unlinks or writes.</summary>
    public void Change()
    {
        int choice = Dice.Below(10);
        if (choice < 4)
        {
            Allocate();
        }
        else if (choice < 8)
        {
            Ref source = Wander();
            Node? node = _node!.Slots[_slot];
            Wander();
            Store(choice == 4 ? Ref.Null : source, choice == 4 ? null : node);
        }
        else
        {
            Write();
        }
    }

    /// <summary>Asks for all the free bytes at once. Unless they are one block, that leads to a compaction, now or after a cycle.</summary>
    public void AskForAllRoom()
    {
        if (Heap.Statistics.LargestFreeBlock < Heap.FreeBytes && Heap.FreeBytes < NanoGc.Heap.MaxObjectBytes)
        {
            Heap.TryAllocate(0, Heap.FreeBytes - 6);
        }
    }

    public void Commit()
    {
        _isCommitting = true;
        Heap.Commit();
        _isCommitting = false;
        Model.Commit();
    }

    public void Abort()
    {
        Heap.Abort();
        Model.Abort();
    }

    /// <summary>Takes over a heap recovered after a cut: the last commit that returned, or the one in flight.</summary>
    public void Resume(PersistentHeap recovered)
    {
        Heap = recovered;
        Model.ClearTemps();
        if (_isCommitting && Model.Matches(recovered))
        {
            Model.Commit();
        }

        _isCommitting = false;
        Model.Abort();
        Expect.That(Model.Matches(recovered), "the recovered heap to be a whole commit");
    }

    private void Allocate()
    {
        bool isLarge = Dice.Below(LargeOneIn) == 0;
        int refs = isLarge && Dice.Below(3) == 0 ? 120 + Dice.Below(16) : Dice.Below(5);
        int bytes = isLarge && refs < 5 ? 100 + Dice.Below(60) : Dice.Below(14);
        Ref fresh = Heap.TryAllocate(refs, bytes);

        // Some allocations are garbage from the start, and in a full arena the program drops something instead.
        if (Dice.Below(5) != 0)
        {
            Wander();
            Store(fresh, fresh == Ref.Null ? null : new Node(refs, bytes));
        }
    }

    private void Write()
    {
        Ref target = Wander();
        if (_node!.Slots[_slot] is not { Bytes.Length: > 0 } node)
        {
            return;
        }

        int offset = Dice.Below(node.Bytes.Length);
        int room = node.Bytes.Length - offset;
        byte[] bytes = Dice.Bytes(1 + Dice.Below(room > 4 && Dice.Below(2) == 0 ? 4 : room));
        Array.Copy(bytes, 0, node.Bytes, offset, bytes.Length);
        switch (bytes.Length)
        {
            case 1:
                Heap.SetByte(target, offset, bytes[0]);
                break;
            case 2:
                Heap.SetInt16(target, offset, BitConverter.ToInt16(bytes, 0));
                break;
            case 4:
                Heap.SetInt32(target, offset, BitConverter.ToInt32(bytes, 0));
                break;
            default:
                Heap.Write(target, offset, bytes, 0, bytes.Length);
                break;
        }
    }

    /// <summary>Walks from a root or a temp to some slot, and returns what the heap has there.</summary>
    private Ref Wander()
    {
        _node = Model.Top;
        _holder = Ref.Null;
        _slot = Dice.Below(_node.Slots.Length);
        Ref found = ModelHeap.GetTop(Heap, _slot);
        while (_node.Slots[_slot] is { Slots.Length: > 0 } next && Dice.Below(12) != 0)
        {
            _node = next;
            _holder = found;
            _slot = Dice.Below(next.Slots.Length);
            found = Heap.GetRef(_holder, _slot);
        }

        return found;
    }

    private void Store(Ref value, Node? node)
    {
        _node!.Slots[_slot] = node;
        if (_node != Model.Top)
        {
            Heap.SetRef(_holder, _slot, value);
        }
        else if (_slot < ModelHeap.Roots)
        {
            Heap.SetRoot(_slot, value);
        }
        else
        {
            Heap.SetTemp(_slot - ModelHeap.Roots, value);
        }
    }
}
