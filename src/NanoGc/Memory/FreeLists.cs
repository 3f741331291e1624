using System;

namespace NanoGc.Memory;

/// <summary>
/// The free blocks, in doubly linked lists by size: one for each size below 32 words, then two for each
/// doubling. A mask of the lists that have members finds the best fit in constant time.
/// </summary>
[Kernel]
internal sealed class FreeLists(Arena arena)
{
    public const int ExactBins = 32;
    private const int Next = 4;
    private const int Previous = 6;
    private const int FewBlocks = 4;

    // The bin for each multiple of 16 words below 2,048. A size 64 times as large is 12 bins further.
    private static readonly byte[] BinByStep = BuildBins();

    private readonly int _heads = arena.Layout.FreeListHeads;
    private readonly byte[] _bytes = arena.Bytes;
    private readonly ChangeSet? _changes = arena.Changes;

    public int FreeBytes;

    /// <summary>A bit for each list that has members.</summary>
    public long FilledBins;

    public static int BinOf(int size) => size < 8 * ExactBins ? size >> 3 : size < 1 << 14 ? BinByStep[size >> 7] : BinByStep[size >> 13] + 12;

    public int First(int bin) => arena.Target(_heads + (2 * bin));

    public int After(int block) => arena.Target(block + Next);

    /// <summary>
    /// Returns a block of at least the size, or 0. A list of mixed sizes is searched past its first few blocks only
    /// when <paramref name="thoroughly"/> is set, because that is not constant work.
    /// </summary>
    public int Find(int size, bool thoroughly)
    {
        int bin = size >> 3;
        if (bin >= ExactBins)
        {
            bin = BinOf(size);
            int tries = thoroughly ? HeapOptions.MaxArenaBytes : FewBlocks;
            for (int block = First(bin); block != 0 && tries > 0; block = After(block), tries--)
            {
                if (arena.Target(block + 2) >= size)
                {
                    return block;
                }
            }

            bin++;
        }

        long fitting = FilledBins >> bin;
        if (fitting == 0)
        {
            return 0;
        }

        bin = _heads + (2 * ((fitting & 1) != 0 ? bin : bin + Bits.Lowest(fitting)));
        return (_bytes[bin] << 3) | (_bytes[bin + 1] << 11);
    }

    /// <summary>Returns the size of the largest block. It reads a whole list, so it is for statistics.</summary>
    public int Largest()
    {
        int bin = 0;
        while (FilledBins >> bin > 1)
        {
            bin++;
        }

        int largest = 0;
        for (int block = First(bin); block != 0; block = bin < ExactBins ? 0 : After(block))
        {
            int size = arena.Target(block + 2);
            largest = size > largest ? size : largest;
        }

        return largest;
    }

    /// <summary>Takes at most so many bytes from the front of a block, and returns how many of it are left.</summary>
    public int Carve(int block, int wanted)
    {
        byte[] bytes = _bytes;
        int size = (bytes[block + 2] << 3) | (bytes[block + 3] << 11);
        int rest = size - wanted;

        // Usually a long block is alone in its list, and the two highest bits of its size keep it there.
        if (rest < 8 * ExactBins || (size ^ rest) > rest >> 2 || BitConverter.ToInt32(bytes, block + Next) != 0)
        {
            Remove(block);
            if (rest > 0)
            {
                Add(block + wanted, rest);
            }

            return rest;
        }

        block += wanted;
        int head = _heads + (2 * BinOf(rest));
        bytes[head] = (byte)(block >> 3);
        bytes[head + 1] = (byte)(block >> 11);
        bytes[block] = Header.Free;
        bytes[block + 2] = (byte)(rest >> 3);
        bytes[block + 3] = (byte)(rest >> 11);
        bytes[block + Next] = bytes[block + Next + 1] = bytes[block + Previous] = bytes[block + Previous + 1] = 0;
        FreeBytes -= wanted;
        _changes?.Touch(block);
        _changes?.Touch(head);
        return rest;
    }

    /// <summary>Makes a listed block longer, and first in its list. A long one is usually there already, and only its size changes.</summary>
    public void Lengthen(int block, int size, int newSize)
    {
        if (size < 8 * ExactBins || (size ^ newSize) > size >> 2 || arena.Target(block + Previous) != 0)
        {
            Remove(block);
            Add(block, newSize);
            return;
        }

        arena.Write16(block + 2, newSize >> 3);
        FreeBytes += newSize - size;
    }

    // Add and Remove write their bytes in line: on the interpreter a call costs as much as four stores.
    public void Add(int block, int size)
    {
        byte[] bytes = _bytes;
        int bin = size < 8 * ExactBins ? size >> 3 : BinOf(size);
        int head = _heads + bin + bin;
        int next = ((bytes[block + Next] = bytes[head]) << 3) | ((bytes[block + Next + 1] = bytes[head + 1]) << 11);
        bytes[block] = Header.Free;
        bytes[block + 2] = (byte)(size >> 3);
        bytes[block + 3] = (byte)(size >> 11);
        bytes[block + Previous] = 0;
        bytes[block + Previous + 1] = 0;
        bytes[head] = (byte)(block >> 3);
        bytes[head + 1] = (byte)(block >> 11);
        if (next == 0)
        {
            FilledBins |= 1L << bin;
        }
        else
        {
            bytes[next + Previous] = (byte)(block >> 3);
            bytes[next + Previous + 1] = (byte)(block >> 11);
            _changes?.Touch(next);
        }

        FreeBytes += size;
        if (_changes != null)
        {
            _changes.Touch(block);
            _changes.Touch(head);
        }
    }

    /// <summary>Takes a block out of its list, and returns its size.</summary>
    public int Remove(int block)
    {
        byte[] bytes = _bytes;
        int size = (bytes[block + 2] << 3) | (bytes[block + 3] << 11);
        int previous = (bytes[block + Previous] << 3) | (bytes[block + Previous + 1] << 11);
        int bin = size < 8 * ExactBins ? size >> 3 : BinOf(size);
        int link = previous != 0 ? previous + Next : _heads + bin + bin;
        int next = ((bytes[link] = bytes[block + Next]) << 3) | ((bytes[link + 1] = bytes[block + Next + 1]) << 11);
        _changes?.Touch(link);
        if (next != 0)
        {
            bytes[next + Previous] = (byte)(previous >> 3);
            bytes[next + Previous + 1] = (byte)(previous >> 11);
            _changes?.Touch(next);
        }
        else if (previous == 0)
        {
            FilledBins ^= 1L << bin;
        }

        FreeBytes -= size;
        return size;
    }

    public void Exchange(StateBlock state)
    {
        FreeBytes = state.Exchange(FreeBytes);
        if (!state.IsLoading)
        {
            return;
        }

        FilledBins = 0;
        for (int bin = BinOf(arena.Layout.Size); bin > 0; bin--)
        {
            if (First(bin) != 0)
            {
                FilledBins |= 1L << bin;
            }
        }
    }

    private static byte[] BuildBins()
    {
        byte[] bins = new byte[128];
        for (int step = 2; step < bins.Length; step++)
        {
            bins[step] = (byte)(step < 4 ? ExactBins + (step & 1) : bins[step >> 1] + 2);
        }

        return bins;
    }
}
