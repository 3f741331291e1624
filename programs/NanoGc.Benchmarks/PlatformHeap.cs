using System;
using System.Collections;

namespace NanoGc.Benchmarks;

/// <summary>Sees and sizes the platform's own heap with the core library alone: a weak reference dies at the next collection.</summary>
internal static class PlatformHeap
{
    /// <summary>On nanoCLR a header and each field take one cell.</summary>
    public const int CellsInNode = 4;

    public static object? Latest;

    /// <summary>Whether the heap has one fixed size, and collects only when it is full. .NET's does neither.</summary>
    public static bool IsFixed =>
#if NANOFRAMEWORK_1_0
        true;
#else
        false;
#endif

#if !NANOFRAMEWORK_1_0
    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
#endif
    public static WeakReference NewSentinel() => new(new object());

    public static void Collect() => CountNodesUntilCollection(NewSentinel());

    private static int CountNodesUntilCollection(WeakReference sentinel)
    {
        int count = 0;
        for (; sentinel.IsAlive; count++)
        {
            Latest = new Node();
        }

        return count;
    }

    /// <summary>An object with no fields takes one cell, so unlike a node it fits every gap, wherever earlier objects lie.</summary>
    public static int CountCellsUntilCollection(WeakReference sentinel)
    {
        Latest = null;
        int count = 0;
        for (; sentinel.IsAlive; count++)
        {
            _ = new object();
        }

        return count;
    }

    /// <summary>How many nodes fit between one collection and the next.</summary>
    public static int CountFreeNodes()
    {
        Collect();
        return CountNodesUntilCollection(NewSentinel());
    }

#if !NANOFRAMEWORK_1_0
    /// <summary>Reads the thread's counter once no background collection is under way: one would add the thread's unused buffer to it.</summary>
    public static long SettledAllocatedBytes()
    {
        GC.Collect();
        return GC.GetAllocatedBytesForCurrentThread();
    }
#endif

    /// <summary>Measures a node's size.</summary>
    public static int NodeBytes()
    {
#if NANOFRAMEWORK_1_0
        // By how many fewer nodes fit beside an array of known size.
        int before = CountFreeNodes();
        byte[] probe = new byte[before < 4000 ? 4 * before : 96_000];
        int displaced = before - CountFreeNodes();
        return (probe.Length + (displaced >> 1)) / displaced;
#else
        long before = SettledAllocatedBytes();
        Latest = new Node();
        return (int)(GC.GetAllocatedBytesForCurrentThread() - before);
#endif
    }

    /// <summary>Pins memory until only so many nodes fit, in few arrays, so that the collector spends little on them.</summary>
    public static ArrayList Ballast(int freeNodes, int nodeBytes)
    {
        var ballast = new ArrayList();
        for (int free = CountFreeNodes(); free > freeNodes + 2; free = CountFreeNodes())
        {
            // An array that fits no free block would make the platform compact its heap.
            int nodes = free - freeNodes < (free >> 3) + 1 ? free - freeNodes : (free >> 3) + 1;
            ballast.Add(new byte[nodes * nodeBytes < 1 << 19 ? nodes * nodeBytes : 1 << 19]);
        }

        return ballast;
    }
}
