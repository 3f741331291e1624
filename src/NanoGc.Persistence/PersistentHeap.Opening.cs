namespace NanoGc.Persistence;

// The ways to get a heap from a store.
public sealed partial class PersistentHeap
{
    /// <summary>Erases the store, and makes an empty heap in it.</summary>
    /// <param name="store">Where the heap is kept.</param>
    /// <param name="options">The heap's settings. The image records the arena's size and the collector.</param>
    /// <exception cref="StoreException">The store is too small.</exception>
    public static PersistentHeap Format(Store store, HeapOptions options)
    {
        var heap = new PersistentHeap(store, options);
        heap.ExchangeState(loading: false);
        store.Owner = null;
        store.Format(heap.Arena, heap._changes, options.Collector);
        heap._changes.Clear();
        store.Owner = heap;
        return heap;
    }

    /// <summary>Recovers the heap that a store holds.</summary>
    /// <param name="store">Where the heap is kept.</param>
    /// <param name="options">The heap's settings, with the image's arena size and collector; see <see cref="Store.ReadOptions"/>.</param>
    /// <exception cref="StoreException">The store holds no sound image that fits the options. It is left as it is.</exception>
    public static PersistentHeap Open(Store store, HeapOptions options)
    {
        var heap = new PersistentHeap(store, options);
        HeapOptions stored = store.ReadOptions();
        if (stored.ArenaBytes != heap.Arena.Layout.Size || stored.Collector != options.Collector)
        {
            throw new StoreException(
                StoreFault.Mismatch,
                "The image has an arena of " + stored.ArenaBytes + " bytes under " + NameOf(stored.Collector)
                + ", not one of " + heap.Arena.Layout.Size + " bytes under " + NameOf(options.Collector) + ".");
        }

        store.Owner = heap;
        heap.ResumedCycle = heap.Recover();
        return heap;
    }

    /// <summary>Opens the store's heap, or formats the store if it is blank. Anything else in it is refused, as by <see cref="Open"/>.</summary>
    /// <param name="store">Where the heap is kept.</param>
    /// <param name="options">The heap's settings.</param>
    /// <exception cref="StoreException">The store is too small, or holds something other than a sound image that fits the options.</exception>
    public static PersistentHeap OpenOrFormat(Store store, HeapOptions options) =>
        store != null && store.IsBlank ? Format(store, options) : Open(store!, options);

    private static string NameOf(CollectorKind collector) => collector switch
    {
        CollectorKind.MarkSweep => "mark-sweep",
        CollectorKind.Copying => "copying",
        CollectorKind.Cheney => "cheney",
        CollectorKind.BenAri => "ben-ari",
        _ => "generational",
    };
}
