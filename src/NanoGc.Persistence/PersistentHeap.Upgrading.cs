using System;
using NanoGc.Memory;

namespace NanoGc.Persistence;

// Moving an image to another size, collector or store: it is rebuilt in RAM, and then takes the stored one's place.
public sealed partial class PersistentHeap
{
    private const int DetachedSliceUnits = 4096;

    /// <summary>
    /// Formats a blank store, opens an image that fits the options, and otherwise moves the image to their arena size
    /// and collector, in place. A cut at any byte leaves the old image or the new. Moving needs both arenas in RAM.
    /// </summary>
    /// <param name="store">Where the heap is kept.</param>
    /// <param name="options">The heap's settings.</param>
    /// <exception cref="StoreException">
    /// The store holds no sound image, or the new arena, the store or RAM is too small. The message says what is needed,
    /// and the old image is still there.
    /// </exception>
    public static PersistentHeap OpenOrUpgrade(Store store, HeapOptions options)
    {
        int size = CheckedSize(store, options);
        if (store.IsBlank)
        {
            return Format(store, options);
        }

        HeapOptions stored = store.ReadOptions();
        int repairs = stored.ArenaBytes == size && stored.Collector == options.Collector ? 0 : Move(store, store, options);
        PersistentHeap heap = Open(store, options);
        heap.Statistics.RepairCount += repairs;
        return heap;
    }

    /// <summary>
    /// Copies the last commit of one store to another, which may be of another kind, and opens it there. The source is
    /// not written to. An image that the target holds is replaced, and a cut leaves what the target held or the copy.
    /// </summary>
    /// <param name="source">Holds the image.</param>
    /// <param name="target">A blank store, or one with a sound image.</param>
    /// <param name="options">The copy's settings. Its arena size and collector may differ from the source's.</param>
    /// <exception cref="StoreException">As for <see cref="OpenOrUpgrade"/>.</exception>
    public static PersistentHeap Copy(Store source, Store target, HeapOptions options)
    {
        CheckedSize(target, options);
        Move(source ?? throw new ArgumentNullException(nameof(source)), target, options);
        return Open(target, options);
    }

    /// <summary>Returns a store's last commit in RAM, between cycles. It never writes to the store, and collects only when asked.</summary>
    internal static PersistentHeap Snapshot(Store store)
    {
        PersistentHeap heap = OpenDetached(store, store.ReadOptions());
        while (heap.Phase != CollectorPhase.Idle)
        {
            heap.Step(DetachedSliceUnits);
        }

        return heap;
    }

    /// <summary>As <see cref="Snapshot"/>, with a cycle that was under way left so. It sets some of the options.</summary>
    internal static PersistentHeap OpenDetached(Store store, HeapOptions stored)
    {
        stored.AutomaticCollection = false;
        stored.SliceUnits = DetachedSliceUnits;
        return Open(new DetachedStore(store.Twin()), stored);
    }

    /// <summary>Returns an empty heap in RAM, for <see cref="Replace"/>. It collects only when asked.</summary>
    internal static PersistentHeap Draft(HeapOptions options, int cycles = 0)
    {
        PersistentHeap draft = Format(
            new DetachedStore(null), new HeapOptions { ArenaBytes = options.ArenaBytes, Collector = options.Collector, Temps = options.Temps, AutomaticCollection = false });
        draft.Allocator.Cycles = cycles;
        return draft;
    }

    /// <summary>Makes a draft the store's image; a cut leaves the old or the new. The snapshot is of that store, and is of no use afterwards.</summary>
    internal static void Replace(Store store, PersistentHeap snapshot, PersistentHeap draft)
    {
        draft.Commit();
        store.CheckRoom(draft.Arena.Layout.Size);
        store.Owner = null;
        store.Replace(snapshot.Arena, snapshot._store.Generation, draft.Arena, draft._store.Header.Collector);
    }

    /// <summary>Makes a draft the image of a blank store.</summary>
    internal static void FormatWith(Store store, PersistentHeap draft)
    {
        draft.Commit();
        draft._changes.TouchRange(0, draft.Arena.Layout.Size);
        store.Owner = null;
        store.Format(draft.Arena, draft._changes, draft._store.Header.Collector);
    }

    /// <summary>The error for live objects that do not fit the arena of some options.</summary>
    internal static StoreException TooMuchData(int liveBytes, HeapOptions options)
    {
        int spaces = options.Collector is CollectorKind.Copying or CollectorKind.Cheney ? 2 : 1;
        int size = options.ArenaBytes & ~7;
        for (int lack; size <= HeapOptions.MaxArenaBytes && (lack = (liveBytes * spaces) - size + new ArenaLayout(size, hasUndoLog: true).Objects) > 0;)
        {
            size += lack;
        }

        return new StoreException(
            StoreFault.TooSmall,
            "An arena of " + options.ArenaBytes + " bytes is too small for the image: under " + NameOf(options.Collector) + " its " + liveBytes + " bytes of live objects need "
            + (size > HeapOptions.MaxArenaBytes ? "more than the largest arena." : "an arena of " + size + " bytes or more."));
    }

    private static int CheckedSize(Store store, HeapOptions options) => store == null || options == null
        ? throw new ArgumentNullException(store == null ? nameof(store) : nameof(options))
        : options.CheckedLayout(hasUndoLog: true).Size;

    /// <summary>Returns how many flipped bits it found in the source.</summary>
    private static int Move(Store source, Store target, HeapOptions options)
    {
        target.CheckRoom(options.ArenaBytes & ~7);
        int oldSize = source.ReadOptions().ArenaBytes;
        try
        {
            int repairs = TryMove(source, target, options);
            if (repairs >= 0)
            {
                return repairs;
            }

            PersistentHeap snapshot = Snapshot(source);
            snapshot.Collect();
            throw TooMuchData(snapshot.CapacityBytes - snapshot.FreeBytes, options);
        }
        catch (OutOfMemoryException)
        {
            // An eighth is the maps of changes and of a transaction, and the store's sums.
            int both = oldSize + options.ArenaBytes;
            throw new StoreException(
                StoreFault.TooSmall,
                "There is too little RAM to move the image: its arena of " + oldSize + " bytes and the new one of " + options.ArenaBytes + " need about "
                + (both + (both >> 3)) + " bytes free at once. Convert it on a PC, with nanogc image convert.");
        }
    }

    /// <summary>Returns -1 if the objects do not fit. Its heaps are garbage once it returns, which leaves RAM for the one that is opened next.</summary>
    private static int TryMove(Store source, Store target, HeapOptions options)
    {
        PersistentHeap? snapshot = Snapshot(source);
        int repairs = snapshot.Statistics.RepairCount;
        PersistentHeap draft = Draft(options, snapshot.Statistics.Cycles);
        if (!new GraphCopier(snapshot, draft).TryCopy())
        {
            return -1;
        }

        snapshot = source == target ? snapshot : null;
        if (snapshot == null && target.IsBlank)
        {
            FormatWith(target, draft);
        }
        else
        {
            Replace(target, snapshot ?? Draft(target.ReadOptions()), draft);
        }

        return repairs;
    }
}
