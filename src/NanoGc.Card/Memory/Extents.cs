using System;

namespace NanoGc.Card.Memory;

/// <summary>The parts of a small address space that are in use, in address order.</summary>
internal sealed class Extents(int capacity)
{
    private const int Stride = 3;

    private short[] _entries = new short[16 * Stride];

    public int Count { get; private set; }

    public int Start(int index) => _entries[index * Stride];

    public int Size(int index) => _entries[(index * Stride) + 1];

    public int Kind(int index) => _entries[(index * Stride) + 2];

    public void Clear() => Count = 0;

    /// <summary>The start of the first gap that is large enough, or -1.</summary>
    public int FindGap(int size)
    {
        for (int i = 0; i <= Count; i++)
        {
            if (GapBefore(i) >= size)
            {
                return EndBefore(i);
            }
        }

        return -1;
    }

    public bool IsFree(int start, int size)
    {
        for (int i = 0; i < Count; i++)
        {
            if (start < Start(i) + Size(i) && Start(i) < start + size)
            {
                return false;
            }
        }

        return true;
    }

    public int LargestGap()
    {
        int largest = 0;
        for (int i = 0; i <= Count; i++)
        {
            largest = Bytes.Max(largest, GapBefore(i));
        }

        return largest;
    }

    public void Add(int start, int size, int kind)
    {
        if (size == 0)
        {
            return;
        }

        if (Count * Stride == _entries.Length)
        {
            short[] larger = new short[2 * _entries.Length];
            Array.Copy(_entries, larger, _entries.Length);
            _entries = larger;
        }

        int index = Count;
        while (index > 0 && Start(index - 1) > start)
        {
            index--;
        }

        Array.Copy(_entries, index * Stride, _entries, (index + 1) * Stride, (Count - index) * Stride);
        _entries[index * Stride] = (short)start;
        _entries[(index * Stride) + 1] = (short)size;
        _entries[(index * Stride) + 2] = (short)kind;
        Count++;
    }

    private int EndBefore(int index) => index == 0 ? 0 : Start(index - 1) + Size(index - 1);

    private int GapBefore(int index) => (index == Count ? capacity : Start(index)) - EndBefore(index);
}
