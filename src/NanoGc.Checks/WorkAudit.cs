using System;
using NanoGc.Collectors;
using NanoGc.Memory;

namespace NanoGc.Checks;

/// <summary>
/// Checks what collector work changes: it keeps every accessible object as it was, and a full cycle keeps nothing
/// that was garbage when it began.
/// </summary>
internal sealed class WorkAudit(StateAudit state)
{
    public readonly StateAudit State = state;

    /// <summary>For each word, 1 if an object starts there that was garbage when this full cycle began.</summary>
    public readonly byte[] Doomed = new byte[state.Objects.Length];

    /// <summary>The count of cycles when <see cref="Doomed"/> was filled. An abort can go back to an earlier cycle.</summary>
    public int DoomedCycle = -1;

    private readonly Arena _arena = state.Arena;
    private readonly Collector _collector = state.Heap.Collector;

    // The heap before the work.
    private readonly byte[] _bytes = new byte[state.Arena.Bytes.Length];
    private readonly ushort[] _accessible = new ushort[state.Objects.Length];
    private int _accessibleCount;

    // A compaction leaves no forwarding addresses, so there the accessible graph is compared with its objects numbered.
    private byte[]? _graph;

    public void Before()
    {
        State.Check();
        Array.Copy(_arena.Bytes, _bytes, _bytes.Length);
        Array.Copy(State.Accessible, _accessible, _accessibleCount = State.AccessibleCount);

        _graph = _collector.Phase == CollectorPhase.Compacting ? DescribeGraph() : null;

        // The work that follows an idle state is the start of a cycle, or of a compaction.
        bool isIdle = _collector.Phase == CollectorPhase.Idle;
        if (isIdle || DoomedCycle != State.Heap.Statistics.Cycles)
        {
            Array.Clear(Doomed, 0, Doomed.Length);
            DoomedCycle = State.Heap.Statistics.Cycles;
        }

        for (int index = 0; index < State.ObjectCount && isIdle; index++)
        {
            Doomed[State.Objects[index]] = (byte)(State.IsAccessible(State.Objects[index] << 3) ? 0 : 1);
        }
    }

    public void After()
    {
        State.CheckSafety();
        if (_graph != null)
        {
            CheckSameGraph(_graph);
            return;
        }

        CheckEquivalence();
        if (_collector.IsFullCycle && (_collector.Phase != CollectorPhase.Compacting || DoomedCycle != State.Heap.Statistics.Cycles))
        {
            CheckDoomed();
        }

        if (!_collector.IsFullCycle || _collector.Phase == CollectorPhase.Compacting)
        {
            Array.Clear(Doomed, 0, Doomed.Length);
        }
    }

    private void CheckSameGraph(byte[] before)
    {
        byte[] after = DescribeGraph();
        for (int index = 0; index < before.Length; index++)
        {
            if (before.Length != after.Length || before[index] != after[index])
            {
                throw new HeapAuditException(Property.MemEquiv, "after the compactor's work the accessible objects have other data or other sharing");
            }
        }
    }

    /// <summary>The root's slots and then each accessible object, with numbers in place of addresses.</summary>
    private byte[] DescribeGraph()
    {
        int length = 0;
        for (int root = State.NextRoot(0); root != 0; root = State.NextRoot(root))
        {
            length += 2;
        }

        byte[] graph = new byte[length + _arena.Layout.Size - _arena.Layout.Objects];
        length = 0;
        for (int root = State.NextRoot(0); root != 0; root = State.NextRoot(root))
        {
            length = AddNumber(graph, length, State.RootTarget(root));
        }

        for (int index = 0; index < State.AccessibleCount; index++)
        {
            int holder = State.Accessible[index] << 3;
            int slots = _arena.FirstSlot(holder);
            int data = _arena.SlotsEnd(holder);
            for (int address = holder, end = data + _arena.ByteCount(holder); address < end; address++)
            {
                if (address >= slots && address < data)
                {
                    length = AddNumber(graph, length, State.TargetOf(address++));
                }
                else
                {
                    graph[length++] = _arena.Bytes[_arena.Relocation.Find(address)];
                }
            }
        }

        return graph;
    }

    private int AddNumber(byte[] graph, int length, int target)
    {
        graph[length] = (byte)State.NumberOf(target);
        graph[length + 1] = (byte)(State.NumberOf(target) >> 8);
        return length + 2;
    }

    /// <summary>Nettles's memEquiv. Forwarding addresses outlast their cycle, so they say where each object has gone.</summary>
    private void CheckEquivalence()
    {
        for (int root = State.NextRoot(0); root != 0 && root < _arena.Roots.TempsEnd; root = State.NextRoot(root))
        {
            CheckSlot(0, root, root);
        }

        for (int index = 0; index < _accessibleCount; index++)
        {
            int was = _accessible[index] << 3;
            int now = _arena.Resolve(was);
            if (!State.IsObject(now) || !State.IsAccessible(now))
            {
                throw Changed(was, "is gone");
            }

            int slots = _arena.FirstSlot(now) - now;
            int data = _arena.SlotsEnd(now) - now;
            CheckBytes(was, now, 0, slots);
            CheckBytes(was, now, data, data + _arena.ByteCount(now));
            for (int offset = slots; offset < data; offset += 2)
            {
                CheckSlot(was, was + offset, now + offset);
            }
        }

        if (State.AccessibleCount != _accessibleCount)
        {
            throw new HeapAuditException(Property.MemEquiv, _accessibleCount + " objects were accessible, and now " + State.AccessibleCount + " are");
        }
    }

    private void CheckBytes(int was, int now, int offset, int end)
    {
        for (; offset < end; offset++)
        {
            if (_bytes[was + offset] != _arena.Bytes[now + offset])
            {
                throw Changed(was, "has a different byte at offset " + offset);
            }
        }
    }

    private void CheckSlot(int holder, int oldSlot, int newSlot)
    {
        if (_arena.Resolve((_bytes[oldSlot] << 3) | (_bytes[oldSlot + 1] << 11)) != _arena.Resolve(_arena.Target(newSlot)))
        {
            throw Changed(holder, "names a different object in its slot at " + oldSlot);
        }
    }

    private static HeapAuditException Changed(int address, string change) =>
        new(Property.MemEquiv, "after the collector's work " + (address == 0 ? "the root " : "the object that was at " + address + " ") + change);

    /// <summary>With memEquiv and isValidMemory, this says that a stop-and-copy cycle leaves exactly the accessible objects.</summary>
    private void CheckDoomed()
    {
        bool copies = _collector is SemispaceCollector;
        for (int word = 0; word < Doomed.Length; word++)
        {
            if (Doomed[word] == 0)
            {
                continue;
            }

            bool isThere = State.IsObject(word << 3);
            if (isThere ? _collector.Phase is CollectorPhase.Idle or CollectorPhase.Compacting : _arena.Bytes[word << 3] == Header.Forwarded && copies)
            {
                throw new HeapAuditException(
                    !copies ? Property.Liveness : _collector.StopsTheWorld ? Property.IsFullGC : Property.Usefulness,
                    "the object at " + (word << 3) + " was garbage when the cycle began, and has survived it");
            }

            // Its place may be given to a new object before the cycle ends.
            Doomed[word] = (byte)(isThere ? 1 : 0);
        }
    }
}
