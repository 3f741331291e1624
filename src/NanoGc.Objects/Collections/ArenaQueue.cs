using System;
using System.Collections;
using System.Diagnostics.CodeAnalysis;
using NanoGc.Objects.CompilerServices;

namespace NanoGc.Objects;

/// <summary>
/// A first-in, first-out queue in the arena. It is a chain of short chunks, so growing never copies it. A member that
/// throws <see cref="ArenaFullException"/> has changed nothing, and removing needs no free memory.
/// </summary>
/// <typeparam name="T">Any type that a field of an arena class may have.</typeparam>
[InArena]
public sealed class ArenaQueue<T> : IEnumerable
{
    // With its header, a chunk of so many references fills whole words.
    private const int FewestChunkItems = 3;
    private const int MostChunkItems = 15;

    private Chunk? _head;
    private Chunk? _tail;
    private int _count;
    private short _edits;

    // The oldest item's place in the head, and the first free place in the tail.
    private byte _start;
    private byte _end;

    /// <summary>Creates an empty queue.</summary>
    public ArenaQueue()
    {
    }

    /// <summary>Creates an empty queue. It reserves nothing, since growing is cheap.</summary>
    /// <param name="capacity">Any number from 0.</param>
    public ArenaQueue(int capacity) => CollectionErrors.CheckCapacity(capacity);

    /// <summary>The number of items.</summary>
    public int Count => _count;

    /// <summary>Adds an item at the end.</summary>
    /// <param name="item">The item.</param>
    public void Enqueue(T item)
    {
        // Storing a string allocates, so the item is in place before anything else changes.
        Chunk? tail = _tail;
        if (tail != null && _end < tail.Items.Length)
        {
            tail.Items[_end] = item;
            _end++;
        }
        else
        {
            var added = new Chunk(_count < MostChunkItems / 2 ? FewestChunkItems : MostChunkItems);
            added.Items[0] = item;
            if (tail == null)
            {
                _head = added;
            }
            else
            {
                tail.Next = added;
            }

            _tail = added;
            _end = 1;
        }

        _count++;
        _edits++;
    }

    /// <summary>Returns the oldest item.</summary>
    /// <exception cref="InvalidOperationException">The queue is empty.</exception>
    public T Peek() => _count > 0 ? _head!.Items[_start] : throw CollectionErrors.Empty();

    /// <summary>Removes and returns the oldest item.</summary>
    /// <exception cref="InvalidOperationException">The queue is empty.</exception>
    public T Dequeue()
    {
        T item = Peek();
        Chunk head = _head!;
        head.Items[_start] = default!;
        _edits++;
        if (--_count == 0)
        {
            _start = _end = 0;
        }
        else if (++_start == head.Items.Length)
        {
            _head = head.Next;
            _start = 0;
        }

        return item;
    }

    /// <summary>Gives the oldest item, and returns false if the queue is empty.</summary>
    /// <param name="result">The item.</param>
    public bool TryPeek([MaybeNullWhen(false)] out T result)
    {
        result = _count > 0 ? Peek() : default;
        return _count > 0;
    }

    /// <summary>Removes and gives the oldest item, and returns false if the queue is empty.</summary>
    /// <param name="result">The item.</param>
    public bool TryDequeue([MaybeNullWhen(false)] out T result)
    {
        bool hasItem = _count > 0;
        result = hasItem ? Dequeue() : default;
        return hasItem;
    }

    /// <summary>Removes every item, in constant time.</summary>
    public void Clear()
    {
        _head = _tail = null;
        _count = _start = _end = 0;
        _edits++;
    }

    /// <summary>Returns whether some item equals the given one. It looks at each in turn.</summary>
    /// <param name="item">The item.</param>
    public bool Contains(T item)
    {
        int index = _start;
        for (Chunk? chunk = _head; chunk != null; chunk = chunk.Next, index = 0)
        {
            for (int end = EndOf(chunk); index < end; index++)
            {
                if (Intrinsics.Equal(chunk.Items[index], item))
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>Copies the items into an array, oldest first.</summary>
    /// <param name="array">Receives them.</param>
    /// <param name="arrayIndex">Where the first goes.</param>
    /// <exception cref="ArgumentException">They do not fit.</exception>
    public void CopyTo(T[] array, int arrayIndex)
    {
        CollectionErrors.CheckRange(arrayIndex, _count, array != null ? array.Length : throw new ArgumentNullException(nameof(array)));
        int start = _start;
        for (Chunk? chunk = _head; chunk != null; chunk = chunk.Next, start = 0)
        {
            int count = EndOf(chunk) - start;
            Array.Copy(chunk.Items, start, array, arrayIndex, count);
            arrayIndex += count;
        }
    }

    /// <summary>Returns the items in a new array.</summary>
    public T[] ToArray()
    {
        var array = new T[_count];
        CopyTo(array, 0);
        return array;
    }

    /// <summary>Lets <c>foreach</c> visit the items, oldest first. It allocates nothing.</summary>
    public Enumerator GetEnumerator() => new(this);

    IEnumerator IEnumerable.GetEnumerator() => ToArray().GetEnumerator();

    private int EndOf(Chunk chunk) => chunk == _tail ? _end : chunk.Items.Length;

    /// <summary>The state of a <c>foreach</c> over a queue.</summary>
    public struct Enumerator
    {
        private readonly ArenaQueue<T> _queue;
        private readonly int _edits;
        private Chunk? _chunk;
        private int _index;
        private int _left;

        internal Enumerator(ArenaQueue<T> queue)
        {
            _queue = queue;
            _edits = queue._edits;
            _chunk = queue._head;
            _index = queue._start - 1;
            _left = queue._count;
        }

        /// <summary>The item that <see cref="MoveNext"/> found.</summary>
        public readonly T Current => _chunk!.Items[_index];

        /// <summary>Steps to the next item, and returns false if there is none.</summary>
        /// <exception cref="InvalidOperationException">The queue has changed.</exception>
        public bool MoveNext()
        {
            if (_edits != _queue._edits)
            {
                throw CollectionErrors.Changed();
            }

            if (_left == 0)
            {
                return false;
            }

            _left--;
            if (++_index == _chunk!.Items.Length)
            {
                _chunk = _chunk.Next;
                _index = 0;
            }

            return true;
        }
    }

    [InArena]
    private sealed class Chunk(int length)
    {
        public readonly T[] Items = new T[length];
        public Chunk? Next;
    }
}
