using NanoGc.Host;
using NanoGc.Persistence;
using NanoGc.Simulation;
using NanoGc.Simulation.Images;

namespace NanoGc.Cli.Image;

/// <summary>Writes an image's live objects to a new file.</summary>
internal static class ImageOutput
{
    /// <summary>Returns a line that says what was written. A chip's bytes stay a chip's bytes; anything else becomes an <c>--image</c> file unless asked to be raw.</summary>
    public static string Write(OpenedImage source, string path, HeapOptions options, StoreKind kind, bool isRaw)
    {
        bool isSameChip = source.Stored is { IsRaw: true, Kind: StoreKind.Fram } && kind == StoreKind.Fram;
        var target = StoredImage.Blank(kind, options.ArenaBytes & ~7);
        target.ReceivedMessages = source.Stored.ReceivedMessages;
        PersistentHeap.FormatWith(target.NewStore(), Rebuild(source, options));

        // A new image on a drive is all in file 1.
        isRaw |= isSameChip;
        Replace(path, !isRaw ? [.. ImageWrapper.Header(target, ImageWrapper.State.Sealed), .. target.Medium] : kind == StoreKind.Fram ? target.Medium : target.FileBytes(1));
        string form = !isRaw ? $"an --image file of {(kind == StoreKind.Fram ? "FRAM" : "flash")}" : kind == StoreKind.Fram ? "the bytes of an FRAM chip" : "file 1 of a drive, which must have no file 0";
        return $"{path}: {source.LiveBytes:N0} bytes of objects in an arena of {Quantity.FormatSize(options.ArenaBytes & ~7)} under {CollectorNames.Of(options.Collector)}, as {form}";
    }

    /// <summary>Unlike the library's own copy, this does not first finish a cycle: from a crafted image's state, that might never end.</summary>
    private static PersistentHeap Rebuild(OpenedImage source, HeapOptions options)
    {
        PersistentHeap old = source.Heap;
        PersistentHeap draft = PersistentHeap.Draft(options, old.Statistics.Cycles);
        if (source.LiveBytes > draft.CapacityBytes)
        {
            throw new ArenaFullException($"{source.Name}: {PersistentHeap.TooMuchData(source.LiveBytes, options).Message} Nothing has been written.");
        }

        // Nothing moves in a draft, so an address outlasts the allocations that end a Ref.
        int[] addresses = [0, .. source.Objects.Select(item => draft.AddressOf(draft.Allocate(old.RefCount(item), old.ByteCount(item))))];
        foreach (Ref item in source.Objects)
        {
            byte[] bytes = source.BytesOf(item);
            draft.Write(CopyOf(item), 0, bytes, 0, bytes.Length);
            for (int slot = 0; slot < old.RefCount(item); slot++)
            {
                draft.SetRef(CopyOf(item), slot, CopyOf(old.GetRef(item, slot)));
            }
        }

        for (int root = 0; root < Heap.RootCount; root++)
        {
            draft.SetRoot(root, CopyOf(old.GetRoot(root)));
        }

        return draft;

        Ref CopyOf(Ref item) => draft.RefTo(addresses[item == Ref.Null ? 0 : source.IdOf(item)]);
    }

    /// <summary>A file that is there stays whole until the new one is, and one that a run has open is refused.</summary>
    private static void Replace(string path, byte[] bytes)
    {
        if (new FileInfo(path) is not { Exists: true, Length: > 0 } existing)
        {
            File.WriteAllBytes(path, bytes);
            return;
        }

        path = existing.ResolveLinkTarget(returnFinalTarget: true)?.FullName ?? path;
        File.Open(path, FileMode.Open, FileAccess.Write, FileShare.None).Dispose();
        string draft = $"{path}.{Path.GetRandomFileName()}";
        try
        {
            File.WriteAllBytes(draft, bytes);
            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
