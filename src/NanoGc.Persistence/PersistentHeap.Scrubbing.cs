namespace NanoGc.Persistence;

// Finding damage to the store while RAM still has what it should hold.
public sealed partial class PersistentHeap
{
    /// <summary>
    /// <see cref="Heap.Idle"/> calls <see cref="Scrub"/> once in so many of the calls that find nothing to collect; 0 for
    /// never. The default is 8 for a <see cref="ByteStore"/>, and 0 for a <see cref="FileStore"/>, where each piece
    /// opens a file twice: on an ESP32 that allocates, and 32 openings cost an erase.
    /// </summary>
    public int IdleCallsPerScrub
    {
        get => _store.IdleCallsPerScrub;
        set => _store.IdleCallsPerScrub = value;
    }

    /// <summary>
    /// Checks the next piece of the store, at most 1 KiB, and repairs any damage there from the heap in RAM. It commits
    /// nothing, and leaves each <see cref="Ref"/> valid. On a drive a repair writes the whole arena, as a checkpoint.
    /// </summary>
    /// <returns>False when it has come to the store's end; the next call starts from the beginning.</returns>
    public bool Scrub()
    {
        CheckOwner();
        if (_isHalfLoaded)
        {
            return false;
        }

        bool hasMore = _store.Scrub(Arena);
        if (_store.AwaitsSave)
        {
            // A save with no changes would not reach the store.
            _changes.Touch(0);
            Checkpoint();
        }

        return hasMore;
    }

    /// <summary>It asks for no further call, so that a loop over Idle still ends.</summary>
    internal override bool UseSpareTime()
    {
        Store store = _store;
        if (store.IdleCallsPerScrub > 0 && ++store.IdleCalls >= store.IdleCallsPerScrub && store.Owner == this)
        {
            store.IdleCalls = 0;
            Scrub();
        }

        return false;
    }
}
