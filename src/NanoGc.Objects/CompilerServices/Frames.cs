using System;
using NanoGc.Kernel;

namespace NanoGc.Objects.CompilerServices;

/// <summary>The references that running methods hold while the collector may run. For rewritten code only.</summary>
public static class Frames
{
    /// <summary>A stack of addresses.</summary>
    public static RootTable Table = null!;

    /// <summary>How many entries it can have before it must <see cref="Grow"/>.</summary>
    public static int Capacity;

    private const int DefaultLimit = 4096;
    private const int FirstCapacity = 32;

    private static int s_limit;

    internal static int Limit
    {
        get => s_limit == 0 ? DefaultLimit : s_limit;
        set
        {
            s_limit = value is >= 1 and <= RootTable.MaxCount ? value
                : throw new ArgumentException("ObjectHeap.MaxHeldReferences is " + value + "; it must be from 1 to " + RootTable.MaxCount + ".");
            Capacity = Capacity < value ? Capacity : value;
        }
    }

    /// <summary>Makes room for more entries.</summary>
    /// <param name="more">How many.</param>
    /// <exception cref="InvalidOperationException">They would pass the limit.</exception>
    public static void Grow(int more)
    {
        int needed = Table.Count + more;
        int limit = Limit;
        if (needed > limit)
        {
            throw Faults.TooDeep(limit);
        }

        int capacity = needed + needed < FirstCapacity ? FirstCapacity : needed + needed;
        capacity = capacity < limit ? capacity : limit;
        if (capacity > Table.Slots.Length)
        {
            Runtime.Resize(Table, capacity);
        }

        Capacity = capacity;
    }

    /// <summary>Holds a reference.</summary>
    /// <param name="target">An object, or 0.</param>
    [Kernel]
    public static void Push(int target)
    {
        RootTable table = Table;
        if (table.Count >= Capacity)
        {
            Grow(1);
        }

        Runtime.Barriers.Keep(table, table.Count++, target);
    }

    /// <summary>Returns where the last object that was pushed is now, and stops holding it.</summary>
    [Kernel]
    public static int Pop() => Runtime.Barriers.Fetch(Table, --Table.Count);

    /// <summary>Adds null entries for the variables of a method that stay here, and returns the index of the first.</summary>
    /// <param name="count">How many.</param>
    [Kernel]
    public static int Open(int count)
    {
        RootTable table = Table;
        int first = table.Count;
        if (first + count > Capacity)
        {
            Grow(count);
        }

        int[] slots = table.Slots;
        for (int index = table.Count = first + count; index > first;)
        {
            slots[--index] = 0;
        }

        return first;
    }

    internal static void MoveTo(RootTable table) => Table = Runtime.HandOver(Table, table, 0);
}
