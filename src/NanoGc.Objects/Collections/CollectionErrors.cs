using System;
using System.Collections.Generic;

namespace NanoGc.Objects;

/// <summary>The collections' exceptions. They are here so that each specialised copy of a collection need not carry the text.</summary>
internal static class CollectionErrors
{
    public static Exception BadIndex(int index, int count) =>
        new ArgumentOutOfRangeException(nameof(index), "The index is " + index + ", and the list has " + count + " items.");

    public static Exception Changed() => new InvalidOperationException("The collection was changed during a foreach over it.");

    public static Exception Empty() => new InvalidOperationException("The queue is empty.");

    public static Exception MissingKey() => new KeyNotFoundException("The dictionary does not have the key.");

    public static Exception RepeatedKey() => new ArgumentException("The dictionary has the key already.");

    public static void CheckCapacity(int capacity)
    {
        if (capacity < 0)
        {
            throw new ArgumentOutOfRangeException(nameof(capacity));
        }
    }

    public static void CheckRange(int index, int count, int length)
    {
        if (index < 0 || count < 0)
        {
            throw new ArgumentOutOfRangeException(index < 0 ? nameof(index) : nameof(count));
        }

        if (count > length - index)
        {
            throw new ArgumentException(count + " items from index " + index + " go past the length of " + length + ".");
        }
    }
}
