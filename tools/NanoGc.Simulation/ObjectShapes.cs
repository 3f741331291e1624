using NanoGc.Host;

namespace NanoGc.Simulation;

/// <summary>Objects by their size in the arena, as <see cref="Heap.SizeOf"/> counts it.</summary>
internal static class ObjectShapes
{
    public const int WordBytes = 8;
    public const int DefaultLargestBytes = 256;

    /// <summary>The object of just this size that has as many slots as it may.</summary>
    public static (int Slots, int Bytes) Fullest(int size, int mostSlots)
    {
        // A header takes two bytes, or six where either count is 128 or more.
        int slots = Math.Min(mostSlots, (size - 2) / 2);
        if (slots < 128 && size - 2 - (2 * slots) < 128)
        {
            return (slots, size - 2 - (2 * slots));
        }

        slots = Math.Min(mostSlots, (size - 6) / 2);
        return (slots, size - 6 - (2 * slots));
    }

    /// <exception cref="InputException">No heap has such objects.</exception>
    public static void CheckRange(int smallest, int largest)
    {
        foreach ((string option, int size) in new[] { ("--smallest", smallest), ("--largest", largest) })
        {
            if (size is < WordBytes or > Heap.MaxObjectBytes || size % WordBytes != 0)
            {
                throw new InputException(
                    $"{option}: no object takes {size} bytes; with its header it takes a multiple of {WordBytes}, up to {Heap.MaxObjectBytes}, as Heap.SizeOf tells");
            }
        }

        if (smallest > largest)
        {
            throw new InputException($"--smallest is {smallest} bytes, which is above --largest, {largest}");
        }
    }
}
