using System;

namespace NanoGc.Memory;

/// <summary>A set of objects that cannot overflow: a bitmap in the arena, and bounds on where its set bits lie.</summary>
[Kernel]
internal sealed class ObjectSet(Arena arena, int bitmap)
{
    /// <summary>Indexes of bitmap bytes: no bit is set from here on, nor below the low bound. Both are 0 in an empty set.</summary>
    public int End;

    private int _low;

    /// <summary>False while there may be a member; only <see cref="Take"/> finds out that there is none.</summary>
    public bool IsEmpty => End == 0;

    public void Add(int address)
    {
        int index = address >> 6;
        int bits = arena.Bytes[bitmap + index];
        int bit = 1 << ((address >> 3) & 7);
        if ((bits & bit) != 0)
        {
            return;
        }

        arena.Bytes[bitmap + index] = (byte)(bits | bit);
        arena.Changes?.Touch(bitmap + index);
        if (End == 0 || index < _low)
        {
            _low = index;
        }

        if (index >= End)
        {
            End = index + 1;
        }
    }

    /// <summary>One constant step: removes and returns the lowest member, or passes an empty stretch and returns 0.</summary>
    public int Take()
    {
        byte[] bytes = arena.Bytes;
        int address = 0;
        if (bytes[bitmap + _low] == 0)
        {
            // Without its top bit the window is positive; if that is the only bit, the last byte is looked at anyway.
            _low += Bits.Lowest((BitConverter.ToInt64(bytes, bitmap + _low) & long.MaxValue) | (1L << 62)) >> 3;
        }

        int bits = _low < End ? bytes[bitmap + _low] : 0;
        if (bits != 0)
        {
            address = (_low << 6) + (Bits.Lowest(bits) << 3);
            bits &= bits - 1;
            bytes[bitmap + _low] = (byte)bits;
            arena.Changes?.Touch(bitmap + _low);
        }

        if (bits == 0)
        {
            _low++;
        }

        if (_low >= End)
        {
            _low = End = 0;
        }

        return address;
    }

    /// <summary>Makes the set empty, once its owner has cleared the bitmap.</summary>
    public void ForgetBounds() => _low = End = 0;

    public void Exchange(StateBlock state)
    {
        int bounds = state.Exchange(_low | (End << 16));
        _low = bounds & 0xFFFF;
        End = bounds >> 16;
    }
}
