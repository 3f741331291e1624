using System;
using System.Collections;

namespace NanoGc.Objects;

/// <summary>
/// A list in the arena. Its items are in chunks of 32, so growing never copies it and needs no large free block.
/// A member that throws <see cref="ArenaFullException"/> has changed nothing, and removing needs no free memory.
/// </summary>
/// <typeparam name="T">Any type that a field of an arena class may have.</typeparam>
[InArena]
public sealed partial class ArenaList<T> : IEnumerable
{
    private const int ChunkShift = 5;
    private const int ChunkItems = 1 << ChunkShift;
    private const int InChunk = ChunkItems - 1;

    // A page names 128 chunks, and 128 pages cover the largest arena.
    private const int PageShift = 12;
    private const int InPage = (1 << (PageShift - ChunkShift)) - 1;

    // The first chunk stands apart, so a short list has no pages.
    private T[]? _first;
    private T[]?[]?[]? _pages;
    private int _count;
    private int _edits;

    /// <summary>Creates an empty list.</summary>
    public ArenaList()
    {
    }

    /// <summary>Creates an empty list. It reserves nothing, since growing is cheap.</summary>
    /// <param name="capacity">Any number from 0.</param>
    public ArenaList(int capacity) => CollectionErrors.CheckCapacity(capacity);

    /// <summary>The number of items.</summary>
    public int Count => _count;

    /// <summary>The item at an index.</summary>
    /// <param name="index">From 0 to <see cref="Count"/> - 1.</param>
    /// <exception cref="ArgumentOutOfRangeException">The list has no such index; so for every member.</exception>
    public T this[int index]
    {
        get => ChunkOf(index)[index & InChunk];
        set
        {
            ChunkOf(index)[index & InChunk] = value;
            _edits++;
        }
    }

    /// <summary>Adds an item at the end.</summary>
    /// <param name="item">The item.</param>
    public void Add(T item)
    {
        // Storing a string allocates, so the count changes last.
        int index = _count;
        RoomFor(index)[index & InChunk] = item;
        _count = index + 1;
        _edits++;
    }

    /// <summary>Removes every item, in constant time.</summary>
    public void Clear()
    {
        _first = null;
        _pages = null;
        _count = 0;
        _edits++;
    }

    /// <summary>Lets <c>foreach</c> visit the items in order. It allocates nothing.</summary>
    public Enumerator GetEnumerator() => new(this);

    IEnumerator IEnumerable.GetEnumerator() => ToArray().GetEnumerator();

    private static TItem[] Doubled<TItem>(TItem[]? items)
    {
        var longer = new TItem[items == null ? 4 : 2 * items.Length];
        if (items != null)
        {
            Array.Copy(items, 0, longer, 0, items.Length);
        }

        return longer;
    }

    private T[] ChunkOf(int index)
    {
        if (index < 0 || index >= _count)
        {
            throw CollectionErrors.BadIndex(index, _count);
        }

        return index < ChunkItems ? _first! : _pages![index >> PageShift]![(index >> ChunkShift) & InPage]!;
    }

    /// <summary>Returns the chunk for the index just past the end.</summary>
    private T[] RoomFor(int index)
    {
        if (index < ChunkItems)
        {
            return _first == null || index == _first.Length ? _first = Doubled(_first) : _first;
        }

        int pageIndex = index >> PageShift;
        if (_pages == null || pageIndex == _pages.Length)
        {
            _pages = Doubled(_pages);
        }

        T[]?[]? page = _pages[pageIndex];
        int chunkIndex = (index >> ChunkShift) & InPage;
        if (page == null || chunkIndex == page.Length)
        {
            _pages[pageIndex] = page = Doubled(page);
        }

        return page[chunkIndex] ?? (page[chunkIndex] = new T[ChunkItems]);
    }

    private void Truncate(int count)
    {
        for (int index = _count - 1; index >= count; index--)
        {
            ChunkOf(index)[index & InChunk] = default!;

            // One empty chunk stays, so that adding and removing at its edge does not allocate each time.
            int spare = index + ChunkItems;
            if ((index & InChunk) == 0 && _pages != null && spare >> PageShift < _pages.Length)
            {
                T[]?[]? page = _pages[spare >> PageShift];
                if (page != null && ((spare >> ChunkShift) & InPage) < page.Length)
                {
                    page[(spare >> ChunkShift) & InPage] = null;
                }
            }
        }

        _count = count;
        _edits++;
    }

    /// <summary>The state of a <c>foreach</c> over a list.</summary>
    public struct Enumerator
    {
        private readonly ArenaList<T> _list;
        private readonly int _edits;
        private int _next;

        internal Enumerator(ArenaList<T> list)
        {
            _list = list;
            _edits = list._edits;
            _next = 0;
        }

        /// <summary>The item that <see cref="MoveNext"/> found.</summary>
        public readonly T Current => _list[_next - 1];

        /// <summary>Steps to the next item, and returns false if there is none.</summary>
        /// <exception cref="InvalidOperationException">The list has changed.</exception>
        public bool MoveNext()
        {
            if (_edits != _list._edits)
            {
                throw CollectionErrors.Changed();
            }

            if (_next >= _list._count)
            {
                return false;
            }

            _next++;
            return true;
        }
    }
}
