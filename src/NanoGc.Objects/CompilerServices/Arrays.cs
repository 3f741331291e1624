using System;

namespace NanoGc.Objects.CompilerServices;

/// <summary>Arrays in the arena. A size is that of one element in bytes, or 0 where the elements are slots. For rewritten code only.</summary>
public static class Arrays
{
    internal const int MaxBytes = Heap.MaxObjectBytes - Values.LargeHeaderBytes;

    private const int ChunkBytes = 64;

    private static byte[]? s_chunk;

    /// <summary>Makes an array, and may run the collector.</summary>
    public static int Create(int length, int size)
    {
        if (length < 0 || length > MaxBytes / (size == 0 ? 2 : size))
        {
            throw length < 0 ? Faults.NegativeLength() : Faults.TooLarge("An array of " + length + " elements");
        }

        return Runtime.Allocate(size == 0 ? length : 0, length * size);
    }

    /// <summary>How many elements an array has.</summary>
    [Kernel]
    public static int Length(int array, int size) => size == 0 ? Values.SlotCount(array) : Values.ByteCount(array) / size;

    /// <summary>Narrows an index or a length, so that one beyond an int's range is still out of range.</summary>
    public static int Narrow(long number) => number is < 0 or > int.MaxValue ? -1 : (int)number;

    /// <summary>Where an element is.</summary>
    [Kernel]
    public static int Offset(int array, int index, int size) =>
        index >= 0 && index < Length(array, size) ? Values.SlotsOffset(array) + (index * (size == 0 ? 2 : size)) : throw Faults.Index();

    /// <summary>Makes a second array with the same elements, and may run the collector.</summary>
    public static int Clone(int array, int size)
    {
        int length = Length(array, size);
        Frames.Push(array);
        int clone = Create(length, size);
        Copy(Frames.Pop(), 0, clone, 0, length, size);
        return clone;
    }

    /// <summary>As <see cref="Array.Copy(Array, int, Array, int, int)"/>, within the arena.</summary>
    [Kernel]
    public static void Copy(int source, int from, int target, int to, int count, int size)
    {
        CheckCopy(LengthOrNone(source, size), from, LengthOrNone(target, size), to, count);
        int width = size == 0 ? 2 : size;
        from = source + Values.SlotsOffset(source) + (from * width);
        to = target + Values.SlotsOffset(target) + (to * width);

        // Where the ranges overlap, each piece is read before it is overwritten.
        bool isBackwards = to > from;
        byte[] chunk = s_chunk ??= new byte[ChunkBytes];
        for (int total = count * width, done = 0, piece; done < total; done += piece)
        {
            piece = size == 0 ? 2 : total - done < ChunkBytes ? total - done : ChunkBytes;
            int offset = isBackwards ? total - done - piece : done;
            if (size == 0)
            {
                Runtime.Barriers.Store(target, to + offset, Runtime.Barriers.Load(from + offset));
            }
            else
            {
                Array.Copy(Runtime.Bytes, Runtime.Barriers.Locate(from + offset, piece), chunk, 0, piece);
                Runtime.Barriers.WriteBytes(target, to + offset, chunk, 0, piece);
            }
        }
    }

    /// <summary>Copies bytes from the platform's heap into the arena.</summary>
    public static void CopyIn(byte[]? source, int from, int target, int to, int count)
    {
        CheckCopy(PlatformLengthOrNone(source), from, LengthOrNone(target, 1), to, count);
        if (count > 0)
        {
            Runtime.Barriers.WriteBytes(target, target + Values.SlotsOffset(target) + to, source!, from, count);
        }
    }

    /// <summary>Copies bytes from the arena to the platform's heap.</summary>
    public static void CopyOut(int source, int from, byte[]? target, int to, int count)
    {
        CheckCopy(LengthOrNone(source, 1), from, PlatformLengthOrNone(target), to, count);
        if (count > 0)
        {
            Array.Copy(Runtime.Bytes, Runtime.Barriers.Locate(source + Values.SlotsOffset(source) + from, count), target!, to, count);
        }
    }

    /// <summary>As <see cref="Array.Clear(Array, int, int)"/>.</summary>
    [Kernel]
    public static void Clear(int array, int from, int count, int size)
    {
        int length = array != 0 ? Length(array, size) : throw new ArgumentNullException(nameof(array));
        if (from < 0 || count < 0 || count > length - from)
        {
            throw Faults.Index();
        }

        int width = size == 0 ? 2 : size;
        byte[] chunk = s_chunk ??= new byte[ChunkBytes];
        Array.Clear(chunk, 0, ChunkBytes);
        for (int at = array + Values.SlotsOffset(array) + (from * width), end = at + (count * width); at < end; at += size == 0 ? 2 : ChunkBytes)
        {
            if (size == 0)
            {
                Runtime.Barriers.Store(array, at, 0);
            }
            else
            {
                Runtime.Barriers.WriteBytes(array, at, chunk, 0, end - at < ChunkBytes ? end - at : ChunkBytes);
            }
        }
    }

    /// <summary>An arena array's length, or -1 for null.</summary>
    [Kernel]
    public static int LengthOrNone(int array, int size) => array == 0 ? -1 : Length(array, size);

    /// <summary>A platform array's length, or -1 for null.</summary>
    public static int PlatformLengthOrNone(Array? array) => array == null ? -1 : array.Length;

    /// <summary>Throws what .NET does for a copy that does not fit. A length of -1 stands for null.</summary>
    [Kernel]
    public static void CheckCopy(int sourceLength, int from, int targetLength, int to, int count)
    {
        if ((sourceLength | targetLength) < 0)
        {
            throw new ArgumentNullException(sourceLength < 0 ? "sourceArray" : "destinationArray");
        }

        if ((from | to | count) < 0)
        {
            throw new ArgumentOutOfRangeException(count < 0 ? "length" : from < 0 ? "sourceIndex" : "destinationIndex");
        }

        if (count > sourceLength - from || count > targetLength - to)
        {
            throw new ArgumentException("The " + (count > sourceLength - from ? "source" : "destination") + " array is too short.");
        }
    }
}
