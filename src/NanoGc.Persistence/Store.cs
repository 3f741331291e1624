using NanoGc.Memory;

namespace NanoGc.Persistence;

/// <summary>
/// Keeps one heap's image on a storage device, and changes it all at once or not at all. It serves one heap at a
/// time. It reads back what it writes, so a device that drops a write is noticed. Exceptions from the device pass
/// through unchanged.
/// </summary>
public abstract class Store
{
    /// <summary>How often a read or a write is tried before its failure is believed.</summary>
    internal const int Attempts = 3;

    internal readonly IChecksum Checksum;
    internal readonly ImageHeader Header;

    /// <summary>The heap that last opened or formatted the store. An earlier one's arena no longer matches the image.</summary>
    internal PersistentHeap? Owner;

    /// <summary>The flipped bits that the last <see cref="Read"/> put right in the arena.</summary>
    internal int FlipsFound;

    /// <summary>See <see cref="PersistentHeap.IdleCallsPerScrub"/>.</summary>
    internal int IdleCallsPerScrub;

    internal int IdleCalls;

    /// <summary>Set when the store was last found blank. A device that fails can look so, and formatting makes sure first.</summary>
    private protected bool SeemedBlank;

    private protected Store(IChecksum? checksum)
    {
        Checksum = checksum ?? new ManagedChecksum();
        Header = new ImageHeader(Checksum);
    }

    /// <summary>Whether there is nothing to lose by formatting: the store is new or erased, or its formatting was cut short.</summary>
    public abstract bool IsBlank { get; }

    /// <summary>Whether the store has damage that only a save can repair.</summary>
    internal virtual bool AwaitsSave => false;

    /// <summary>After a <see cref="Read"/>: which of its files' generations it found, or 0 where there are none.</summary>
    internal virtual int Generation => 0;

    /// <summary>Returns default options with the arena size and the collector of the stored image.</summary>
    /// <exception cref="StoreException">The store holds no image that this release can read.</exception>
    public HeapOptions ReadOptions()
    {
        Read(null);
        return new HeapOptions { ArenaBytes = Header.ArenaBytes, Collector = Header.Collector };
    }

    /// <summary>Fills the arena from the image, or with null reads only its header. It writes nothing.</summary>
    internal void Read(Arena? arena)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                FlipsFound = 0;
                ReadHeader();
                if (arena != null)
                {
                    ReadImage(arena.Layout.Size == Header.ArenaBytes ? arena : throw StoreException.Damaged("its header has changed"));
                }

                // A bit that was flipped only on its way here needs no repair.
                if (FlipsFound == 0 || attempt > 1)
                {
                    return;
                }
            }
            catch (StoreException error)
            {
                if (attempt == Attempts || error.Fault == StoreFault.Newer)
                {
                    throw;
                }
            }
        }
    }

    /// <summary>Fills the arena from the image. Once every check has passed, it finishes what a cut left undone, and repairs.</summary>
    internal void Load(Arena arena)
    {
        Read(arena);
        CountRepairs(FlipsFound);
        Settle(arena);
    }

    /// <summary>Refuses an arena that the device is known to be too small for.</summary>
    internal virtual void CheckRoom(int arenaBytes)
    {
    }

    /// <summary>Returns another store on the same device. Reading through it leaves this one's heap undisturbed.</summary>
    internal abstract Store Twin();

    /// <summary>Replaces whatever the store holds with the arena, which is zero but for its changes.</summary>
    internal abstract void Format(Arena arena, ChangeSet changes, CollectorKind collector);

    /// <summary>Makes the changed words durable, all or none.</summary>
    internal abstract void Save(Arena arena, ChangeSet changes);

    /// <summary>
    /// Replaces the image by an arena of any size, so that a cut leaves the old or the new. The old is first loaded
    /// into <paramref name="spare"/>, which must be of its size. An arena made from the old gives the generation that it saw.
    /// </summary>
    internal abstract void Replace(Arena spare, int generationSeen, Arena arena, CollectorKind collector);

    /// <summary>Checks the next small piece of the image. Returns false after the last piece; the next call starts again.</summary>
    internal abstract bool Scrub(Arena arena);

    /// <summary>Leaves the image's header in <see cref="Header"/>.</summary>
    private protected abstract void ReadHeader();

    private protected abstract void ReadImage(Arena arena);

    private protected abstract void Settle(Arena arena);

    private protected void CountRepairs(int count)
    {
        if (Owner != null)
        {
            Owner.Statistics.RepairCount += count;
        }
    }
}
