using System;
using System.Collections;
using System.Collections.Generic;
using System.Diagnostics.CodeAnalysis;
using NanoGc.Objects.CompilerServices;

namespace NanoGc.Objects;

/// <summary>
/// A hash table in the arena, which keeps its entries in the order that they were added. It grows by one bucket at a
/// time, so it never stops to rehash. A member that throws <see cref="ArenaFullException"/> has changed no entry, and
/// removing needs no free memory.
/// </summary>
/// <typeparam name="TKey">A primitive, an enum, <see cref="DateTime"/>, <see cref="TimeSpan"/> or <see cref="string"/>.</typeparam>
/// <typeparam name="TValue">Any type that a field of an arena class may have.</typeparam>
[InArena]
public sealed partial class ArenaDictionary<TKey, TValue> : IEnumerable
    where TKey : notnull
{
    // No arena holds more entries than these bits of a hash can tell apart.
    private const int HashBits = 0x7FFF;

    // Linear hashing: a hash's bits under the mask choose its bucket, or one bit fewer if that bucket is yet to come.
    private ArenaList<Entry?>? _table;
    private Entry? _oldest;
    private Entry? _newest;
    private short _mask;
    private short _count;
    private int _adds;

    /// <summary>Creates an empty dictionary.</summary>
    public ArenaDictionary()
    {
    }

    /// <summary>Creates an empty dictionary. It reserves nothing, since growing is cheap.</summary>
    /// <param name="capacity">Any number from 0.</param>
    public ArenaDictionary(int capacity) => CollectionErrors.CheckCapacity(capacity);

    /// <summary>The number of entries.</summary>
    public int Count => _count;

    /// <summary>The value of a key. Setting it adds the key if need be.</summary>
    /// <param name="key">The key.</param>
    /// <exception cref="ArgumentNullException">The key is null; so for every member.</exception>
    /// <exception cref="KeyNotFoundException">The key is read, and is not there.</exception>
    public TValue this[TKey key]
    {
        get => (Find(key, HashOf(key)) ?? throw CollectionErrors.MissingKey()).Value;
        set
        {
            int hash = HashOf(key);
            Entry? entry = Find(key, hash);
            if (entry == null)
            {
                Append(key, hash, value);
            }
            else
            {
                entry.Value = value;
            }
        }
    }

    /// <summary>Adds a key and its value.</summary>
    /// <param name="key">The key.</param>
    /// <param name="value">Its value.</param>
    /// <exception cref="ArgumentException">The key is there already.</exception>
    public void Add(TKey key, TValue value)
    {
        if (!TryAdd(key, value))
        {
            throw CollectionErrors.RepeatedKey();
        }
    }

    /// <summary>Adds a key and its value, or returns false if the key is there already.</summary>
    /// <param name="key">The key.</param>
    /// <param name="value">Its value.</param>
    public bool TryAdd(TKey key, TValue value)
    {
        int hash = HashOf(key);
        if (Find(key, hash) != null)
        {
            return false;
        }

        Append(key, hash, value);
        return true;
    }

    /// <summary>Returns whether a key is there.</summary>
    /// <param name="key">The key.</param>
    public bool ContainsKey(TKey key) => Find(key, HashOf(key)) != null;

    /// <summary>Returns whether some key has the given value. It looks at each in turn.</summary>
    /// <param name="value">The value.</param>
    public bool ContainsValue(TValue value)
    {
        Entry? entry = _oldest;
        while (entry != null && !Intrinsics.Equal(entry.Value, value))
        {
            entry = entry.Newer;
        }

        return entry != null;
    }

    /// <summary>Gives a key's value, and returns false if the key is not there.</summary>
    /// <param name="key">The key.</param>
    /// <param name="value">Its value.</param>
    public bool TryGetValue(TKey key, [MaybeNullWhen(false)] out TValue value)
    {
        Entry? entry = Find(key, HashOf(key));
        value = entry != null ? entry.Value : default;
        return entry != null;
    }

    /// <summary>Returns a key's value, or the type's default if the key is not there.</summary>
    /// <param name="key">The key.</param>
    public TValue? GetValueOrDefault(TKey key) => GetValueOrDefault(key, default!);

    /// <summary>Returns a key's value, or the given one if the key is not there.</summary>
    /// <param name="key">The key.</param>
    /// <param name="defaultValue">What stands for a missing value.</param>
    public TValue GetValueOrDefault(TKey key, TValue defaultValue)
    {
        Entry? entry = Find(key, HashOf(key));
        return entry != null ? entry.Value : defaultValue;
    }

    /// <summary>Removes a key, and returns whether it was there. A <c>foreach</c> may do this as it goes.</summary>
    /// <param name="key">The key.</param>
    public bool Remove(TKey key) => Unlink(Find(key, HashOf(key)));

    /// <summary>Removes a key and gives its value, and returns whether it was there.</summary>
    /// <param name="key">The key.</param>
    /// <param name="value">Its value.</param>
    public bool Remove(TKey key, [MaybeNullWhen(false)] out TValue value)
    {
        Entry? entry = Find(key, HashOf(key));
        value = entry != null ? entry.Value : default;
        return Unlink(entry);
    }

    /// <summary>Removes every entry, in constant time.</summary>
    public void Clear()
    {
        _table = null;
        _oldest = _newest = null;
        _mask = _count = 0;
    }

    private static int HashOf(TKey key) => Intrinsics.IsNull(key) ? throw new ArgumentNullException(nameof(key)) : Intrinsics.Hash(key) & HashBits;

    private int BucketOf(int hash) => (hash & _mask) < _table!.Count ? hash & _mask : hash & (_mask >> 1);

    private Entry? Find(TKey key, int hash)
    {
        Entry? entry = _count == 0 ? null : _table![BucketOf(hash)];
        while (entry != null && (entry.Hash != hash || !Intrinsics.Equal(entry.Key, key)))
        {
            entry = entry.Next;
        }

        return entry;
    }

    private void Append(TKey key, int hash, TValue value)
    {
        // All that allocates comes before the entry is linked.
        var entry = new Entry(key, (short)hash, value);
        ArenaList<Entry?> table = _table ??= new ArenaList<Entry?>();
        if (_count == table.Count)
        {
            AddBucket(table);
        }

        Chain(entry);
        entry.Older = _newest;
        if (_newest == null)
        {
            _oldest = entry;
        }
        else
        {
            _newest.Newer = entry;
        }

        _newest = entry;
        _count++;
        _adds++;
    }

    /// <summary>The new bucket takes its share of the one that has stood in for it.</summary>
    private void AddBucket(ArenaList<Entry?> table)
    {
        int added = table.Count;
        table.Add(null);
        if (added > _mask)
        {
            _mask = (short)((2 * _mask) + 1);
        }

        int shared = added & (_mask >> 1);
        Entry? entry = table[shared];
        table[shared] = null;
        while (entry != null)
        {
            Entry? next = entry.Next;
            Chain(entry);
            entry = next;
        }
    }

    private void Chain(Entry entry)
    {
        int bucket = BucketOf(entry.Hash);
        entry.Next = _table![bucket];
        _table[bucket] = entry;
    }

    private void Unchain(Entry entry)
    {
        int bucket = BucketOf(entry.Hash);
        Entry before = _table![bucket]!;
        if (before == entry)
        {
            _table[bucket] = entry.Next;
            return;
        }

        while (before.Next != entry)
        {
            before = before.Next!;
        }

        before.Next = entry.Next;
    }

    private bool Unlink(Entry? entry)
    {
        if (entry == null)
        {
            return false;
        }

        Unchain(entry);
        if (entry.Older == null)
        {
            _oldest = entry.Newer;
        }
        else
        {
            entry.Older.Newer = entry.Newer;
        }

        if (entry.Newer == null)
        {
            _newest = entry.Older;
        }
        else
        {
            entry.Newer.Older = entry.Older;
        }

        entry.Older = entry;
        _count--;
        return true;
    }

    [InArena]
    internal sealed class Entry(TKey key, short hash, TValue value)
    {
        public readonly TKey Key = key;
        public readonly short Hash = hash;
        public TValue Value = value;

        // The next in its bucket.
        public Entry? Next;

        // A removed entry is its own Older, and keeps its Newer for a foreach that stands on it.
        public Entry? Older;
        public Entry? Newer;
    }
}
