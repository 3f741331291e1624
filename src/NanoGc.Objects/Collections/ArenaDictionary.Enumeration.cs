using System;
using System.Collections;

namespace NanoGc.Objects;

// foreach over the entries, the keys or the values.
public sealed partial class ArenaDictionary<TKey, TValue>
{
    /// <summary>The keys, oldest first.</summary>
    public KeyCollection Keys => new(this);

    /// <summary>The values, in the order of <see cref="Keys"/>.</summary>
    public ValueCollection Values => new(this);

    /// <summary>Lets <c>foreach</c> visit the entries, oldest first. It allocates nothing.</summary>
    public Enumerator GetEnumerator() => new(this);

    IEnumerator IEnumerable.GetEnumerator()
    {
        var pairs = new ArrayList();
        foreach (ArenaPair<TKey, TValue> pair in this)
        {
            pairs.Add(pair);
        }

        return pairs.GetEnumerator();
    }

    /// <summary>Returns the entry after the given one, or the first after null; null at the end.</summary>
    private Entry? After(Entry? entry, int adds)
    {
        if (adds != _adds)
        {
            throw CollectionErrors.Changed();
        }

        entry = _count == 0 ? null : entry == null ? _oldest : entry.Newer;
        while (entry != null && entry.Older == entry)
        {
            entry = entry.Newer;
        }

        return entry;
    }

    /// <summary>The state of a <c>foreach</c> over a dictionary.</summary>
    public struct Enumerator
    {
        internal Entry? Place;

        private readonly ArenaDictionary<TKey, TValue> _dictionary;
        private readonly int _adds;

        internal Enumerator(ArenaDictionary<TKey, TValue> dictionary)
        {
            _dictionary = dictionary;
            _adds = dictionary._adds;
            Place = null;
        }

        /// <summary>The entry that <see cref="MoveNext"/> found.</summary>
        public readonly ArenaPair<TKey, TValue> Current => new(Place!.Key, Place.Value);

        /// <summary>Steps to the next entry, and returns false if there is none.</summary>
        /// <exception cref="InvalidOperationException">A key has been added.</exception>
        public bool MoveNext()
        {
            Entry? next = _dictionary.After(Place, _adds);
            Place = next ?? Place;
            return next != null;
        }
    }

    /// <summary>A dictionary's keys, for <c>foreach</c>.</summary>
    public struct KeyCollection
    {
        private readonly ArenaDictionary<TKey, TValue> _dictionary;

        internal KeyCollection(ArenaDictionary<TKey, TValue> dictionary) => _dictionary = dictionary;

        /// <summary>The number of keys.</summary>
        public readonly int Count => _dictionary._count;

        /// <summary>Starts at the oldest key.</summary>
        public readonly KeyEnumerator GetEnumerator() => new(_dictionary);
    }

    /// <summary>A dictionary's values, for <c>foreach</c>.</summary>
    public struct ValueCollection
    {
        private readonly ArenaDictionary<TKey, TValue> _dictionary;

        internal ValueCollection(ArenaDictionary<TKey, TValue> dictionary) => _dictionary = dictionary;

        /// <summary>The number of values.</summary>
        public readonly int Count => _dictionary._count;

        /// <summary>Starts at the oldest key's value.</summary>
        public readonly ValueEnumerator GetEnumerator() => new(_dictionary);
    }

    /// <summary>The state of a <c>foreach</c> over <see cref="Keys"/>.</summary>
    public struct KeyEnumerator
    {
        private Enumerator _entries;

        internal KeyEnumerator(ArenaDictionary<TKey, TValue> dictionary) => _entries = new Enumerator(dictionary);

        /// <summary>The key that <see cref="MoveNext"/> found.</summary>
        public readonly TKey Current => _entries.Place!.Key;

        /// <inheritdoc cref="Enumerator.MoveNext"/>
        public bool MoveNext() => _entries.MoveNext();
    }

    /// <summary>The state of a <c>foreach</c> over <see cref="Values"/>.</summary>
    public struct ValueEnumerator
    {
        private Enumerator _entries;

        internal ValueEnumerator(ArenaDictionary<TKey, TValue> dictionary) => _entries = new Enumerator(dictionary);

        /// <summary>The value that <see cref="MoveNext"/> found.</summary>
        public readonly TValue Current => _entries.Place!.Value;

        /// <inheritdoc cref="Enumerator.MoveNext"/>
        public bool MoveNext() => _entries.MoveNext();
    }
}
