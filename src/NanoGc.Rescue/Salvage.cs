using System;
using NanoGc.Memory;
using NanoGc.Persistence;

namespace NanoGc.Rescue;

/// <summary>The newest whole commit that is left in a store which opening refuses as damaged.</summary>
public sealed class Salvage
{
    private readonly Store _store;
    private readonly Search? _search;

    private Salvage(Store store, Search? search, string damage)
    {
        _store = store;
        _search = search;
        LostSaves = search == null ? 0 : search.LostSaves;
        IsCertain = search == null || search.Doubt == null;
        Report = damage
            + (LostSaves == 0 ? " The newest commit is whole, and nothing is lost."
                : " An earlier commit is whole. At least " + LostSaves + (LostSaves == 1 ? " commit or checkpoint after it is lost." : " commits or checkpoints after it are lost."))
            + (IsCertain ? "" : " This is not certain: " + search!.Doubt + ".");
    }

    /// <summary>The commits and checkpoints after the one that was found, at least: damage can hide more. 0 if it is the newest.</summary>
    public int LostSaves { get; }

    /// <summary>False where the result rests on a likely guess, which <see cref="Report"/> names.</summary>
    public bool IsCertain { get; }

    /// <summary>What was wrong, and what is lost, in a few sentences.</summary>
    public string Report { get; }

    /// <summary>Looks for the commit. It writes nothing, and needs one arena's worth of RAM.</summary>
    /// <param name="store">The store, which may also be sound.</param>
    /// <param name="options">The arena size and collector that the image had. They are used only if it has no header left.</param>
    /// <exception cref="StoreException">No whole commit is left, or the store is blank or from a newer release.</exception>
    public static Salvage Find(Store store, HeapOptions? options = null)
    {
        Store twin = (store ?? throw new ArgumentNullException(nameof(store))).Twin();
        if (Refusal(twin) is not { } refusal)
        {
            return new Salvage(store, null, twin.FlipsFound == 0 ? "The image is sound." : "The image has a flipped bit, which opening it repairs.");
        }

        if (refusal.Fault is StoreFault.Blank or StoreFault.Newer)
        {
            throw refusal;
        }

        ImageHeader? given = null;
        if (options != null)
        {
            given = new ImageHeader(store.Checksum);
            given.Describe(options.Collector, options.CheckedLayout(hasUndoLog: true).Size, 0);
        }

        Search search = twin is ByteStore chip ? new ChipSearch(chip) : new DriveSearch((FileStore)twin);
        return search.TryFind(given)
            ? new Salvage(store, search, refusal.Message)
            : throw new StoreException(refusal.Fault, refusal.Message + " No whole commit is left.");
    }

    /// <summary>Makes that commit the store's image, to be opened as usual. After a cut in this, salvage finds the same commit again.</summary>
    /// <exception cref="StoreException">The device did not keep what was written.</exception>
    public void Restore()
    {
        if (_search == null)
        {
            return;
        }

        _store.Owner = null;
        if (!_search.TryRestore())
        {
            throw new StoreException(StoreFault.NotStored, "The device did not keep the salvaged commit: it is full, or failing.");
        }
    }

    private static StoreException? Refusal(Store store)
    {
        try
        {
            store.Read(new Arena(new ArenaLayout(store.ReadOptions().ArenaBytes, hasUndoLog: true), 0, tracksChanges: false));
            return null;
        }
        catch (StoreException error)
        {
            return error;
        }
    }
}
