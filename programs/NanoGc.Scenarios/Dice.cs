namespace NanoGc.Scenarios;

/// <summary>Seeded numbers that are the same on .NET and nanoCLR, whose own generators differ.</summary>
internal sealed class Dice(int seed)
{
    private int _state = ((seed & 0xFFFFFF) * 61) + 0x2545F491;

    /// <summary>Returns a number from 0 up to, and without, the limit.</summary>
    public int Below(int limit)
    {
        _state ^= _state << 13;
        _state ^= (_state >> 17) & 0x7FFF;
        _state ^= _state << 5;
        return ((_state >> 4) & 0x7FFFFFF) % limit;
    }

    public byte[] Bytes(int count)
    {
        byte[] bytes = new byte[count];
        for (int index = 0; index < count; index++)
        {
            bytes[index] = (byte)Below(256);
        }

        return bytes;
    }
}
