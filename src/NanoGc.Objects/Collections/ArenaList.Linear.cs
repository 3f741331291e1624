using System;
using System.Runtime.CompilerServices;
using NanoGc.Objects.CompilerServices;

namespace NanoGc.Objects;

/// <summary>Tells whether an item is wanted. It stands for <c>Predicate</c>, which nanoFramework lacks.</summary>
/// <typeparam name="T">The items' type.</typeparam>
/// <param name="item">The item.</param>
public delegate bool ItemTest<T>(T item);

/// <summary>Returns less than 0, 0 or more than 0, as the first item comes before, with or after the second.</summary>
/// <typeparam name="T">The items' type.</typeparam>
/// <param name="first">One item.</param>
/// <param name="second">The other.</param>
public delegate int ItemOrder<T>(T first, T second);

// The members whose time depends on how many items they search, move or copy.
// Items go straight from one element to another: a string in a local would be decoded, and stored again.
public sealed partial class ArenaList<T>
{
    /// <summary>Adds the items of an array at the end: all of them, or in a full arena none.</summary>
    /// <param name="items">The items.</param>
    [OverloadResolutionPriority(1)]
    public void AddRange(T[] items)
    {
        if (items == null)
        {
            throw new ArgumentNullException(nameof(items));
        }

        int start = _count;
        try
        {
            foreach (T item in items)
            {
                Add(item);
            }
        }
        catch (ArenaFullException)
        {
            Truncate(start);
            throw;
        }
    }

    /// <summary>Adds the items of a list at the end: all of them, or in a full arena none.</summary>
    /// <param name="items">The items.</param>
    public void AddRange(ArenaList<T> items)
    {
        if (items == null)
        {
            throw new ArgumentNullException(nameof(items));
        }

        int count = items._count;
        int start = Extend(count);
        for (int index = 0; index < count; index++)
        {
            ChunkOf(start + index)[(start + index) & InChunk] = items.ChunkOf(index)[index & InChunk];
        }
    }

    /// <summary>Puts an item at an index, and moves the later ones up.</summary>
    /// <param name="index">From 0 to <see cref="Count"/>.</param>
    /// <param name="item">The item.</param>
    public void Insert(int index, T item)
    {
        if (index < 0 || index > _count)
        {
            throw CollectionErrors.BadIndex(index, _count);
        }

        var held = new Spare();
        held.Item = item;
        for (int to = Extend(1); to > index; to--)
        {
            Move(to - 1, to);
        }

        ChunkOf(index)[index & InChunk] = held.Item;
    }

    /// <summary>Removes the first item that equals the given one, and returns whether there was one.</summary>
    /// <param name="item">The item.</param>
    public bool Remove(T item)
    {
        int index = IndexOf(item);
        if (index >= 0)
        {
            RemoveRange(index, 1);
        }

        return index >= 0;
    }

    /// <summary>Removes the item at an index, and moves the later ones down.</summary>
    /// <param name="index">From 0 to <see cref="Count"/> - 1.</param>
    public void RemoveAt(int index) => RemoveRange(index >= 0 && index < _count ? index : throw CollectionErrors.BadIndex(index, _count), 1);

    /// <summary>Removes a run of items, and moves the later ones down.</summary>
    /// <param name="index">The first to remove.</param>
    /// <param name="count">How many.</param>
    /// <exception cref="ArgumentException">The run goes past the end.</exception>
    public void RemoveRange(int index, int count)
    {
        CollectionErrors.CheckRange(index, count, _count);
        if (count > 0)
        {
            for (int from = index + count; from < _count; from++)
            {
                Move(from, from - count);
            }

            Truncate(_count - count);
        }
    }

    /// <summary>Removes the items that pass a test, and returns how many they were.</summary>
    /// <param name="match">The test.</param>
    public int RemoveAll(ItemTest<T> match)
    {
        int kept = FindIndex(match);
        if (kept < 0)
        {
            return 0;
        }

        for (int index = kept + 1; index < _count; index++)
        {
            if (!match(this[index]))
            {
                Move(index, kept++);
            }
        }

        int removed = _count - kept;
        Truncate(kept);
        return removed;
    }

    /// <summary>Returns whether some item equals the given one.</summary>
    /// <param name="item">The item.</param>
    public bool Contains(T item) => IndexOf(item) >= 0;

    /// <summary>Returns the index of the first item that equals the given one, or -1.</summary>
    /// <param name="item">The item.</param>
    public int IndexOf(T item) => Search(item, 0, 1);

    /// <summary>Returns the index of the last item that equals the given one, or -1.</summary>
    /// <param name="item">The item.</param>
    public int LastIndexOf(T item) => Search(item, _count - 1, -1);

    /// <summary>Returns whether some item passes a test.</summary>
    /// <param name="match">The test.</param>
    public bool Exists(ItemTest<T> match) => FindIndex(match) >= 0;

    /// <summary>Returns the first item that passes a test, or the type's default.</summary>
    /// <param name="match">The test.</param>
    public T? Find(ItemTest<T> match)
    {
        int index = FindIndex(match);
        return index >= 0 ? this[index] : default;
    }

    /// <summary>Returns the index of the first item that passes a test, or -1.</summary>
    /// <param name="match">The test.</param>
    public int FindIndex(ItemTest<T> match)
    {
        if (match == null)
        {
            throw new ArgumentNullException(nameof(match));
        }

        for (int index = 0; index < _count; index++)
        {
            if (match(this[index]))
            {
                return index;
            }
        }

        return -1;
    }

    /// <summary>Reverses the order of the items.</summary>
    public void Reverse()
    {
        var held = new Spare();
        for (int low = 0, high = _count - 1; low < high; low++, high--)
        {
            Swap(low, high, held);
        }

        _edits++;
    }

    /// <summary>Sorts the items in place, by heapsort. Equal items may change places.</summary>
    /// <param name="comparison">The order.</param>
    public void Sort(ItemOrder<T> comparison)
    {
        if (comparison == null)
        {
            throw new ArgumentNullException(nameof(comparison));
        }

        var held = new Spare();
        _edits++;
        for (int parent = (_count >> 1) - 1; parent >= 0; parent--)
        {
            SiftDown(parent, _count, comparison, held);
        }

        for (int end = _count - 1; end > 0; end--)
        {
            Swap(0, end, held);
            SiftDown(0, end, comparison, held);
        }
    }

    /// <summary>Copies the items into an array.</summary>
    /// <param name="array">Receives them.</param>
    /// <param name="arrayIndex">Where the first goes.</param>
    /// <exception cref="ArgumentException">They do not fit.</exception>
    public void CopyTo(T[] array, int arrayIndex = 0)
    {
        CollectionErrors.CheckRange(arrayIndex, _count, array != null ? array.Length : throw new ArgumentNullException(nameof(array)));
        for (int index = 0; index < _count; index++)
        {
            array[arrayIndex + index] = ChunkOf(index)[index & InChunk];
        }
    }

    /// <summary>Returns the items in a new array.</summary>
    public T[] ToArray()
    {
        var array = new T[_count];
        CopyTo(array);
        return array;
    }

    /// <summary>Adds so many default items, or none if they do not fit, and returns the index of the first.</summary>
    private int Extend(int count)
    {
        int start = _count;
        for (int index = start; index < start + count; index++)
        {
            RoomFor(index);
        }

        _count = start + count;
        _edits += count;
        return start;
    }

    private int Search(T item, int start, int step)
    {
        for (int index = start; index >= 0 && index < _count; index += step)
        {
            if (Intrinsics.Equal(ChunkOf(index)[index & InChunk], item))
            {
                return index;
            }
        }

        return -1;
    }

    private void Move(int from, int to) => ChunkOf(to)[to & InChunk] = ChunkOf(from)[from & InChunk];

    private void Swap(int first, int second, Spare held)
    {
        held.Item = ChunkOf(first)[first & InChunk];
        Move(second, first);
        ChunkOf(second)[second & InChunk] = held.Item;
    }

    private void SiftDown(int parent, int end, ItemOrder<T> comparison, Spare held)
    {
        for (int child = (2 * parent) + 1; child < end; parent = child, child = (2 * parent) + 1)
        {
            if (child + 1 < end && comparison(this[child], this[child + 1]) < 0)
            {
                child++;
            }

            if (comparison(this[parent], this[child]) >= 0)
            {
                return;
            }

            Swap(parent, child, held);
        }
    }

    /// <summary>Holds an item in the arena while the others move.</summary>
    [InArena]
    private sealed class Spare
    {
        public T Item = default!;
    }
}
