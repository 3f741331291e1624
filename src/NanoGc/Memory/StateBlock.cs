using System;

namespace NanoGc.Memory;

/// <summary>
/// Carries the collector's fields to and from the arena, 32 bits each. One list of <see cref="Exchange"/> calls
/// serves both ways, so saving and loading cannot disagree. The order of the calls is part of the stored format.
/// </summary>
[Kernel]
internal sealed class StateBlock(Arena arena)
{
    public bool IsLoading;

    private int _address;

    public void Begin(bool loading)
    {
        IsLoading = loading;
        _address = arena.Layout.State;
    }

    /// <summary>Returns the stored value when loading; otherwise stores <paramref name="value"/> and returns it.</summary>
    public int Exchange(int value)
    {
        int address = _address;
        _address = address + 4;
        int stored = BitConverter.ToInt32(arena.Bytes, address);
        if (IsLoading || stored == value)
        {
            return stored;
        }

        arena.Write16(address, value);
        arena.Write16(address + 2, value >> 16);
        return value;
    }
}
