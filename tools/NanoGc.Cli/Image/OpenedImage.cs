using NanoGc.Checks;
using NanoGc.Host;
using NanoGc.Persistence;
using NanoGc.Simulation.Images;

namespace NanoGc.Cli.Image;

/// <summary>An image's last commit in RAM. Right checksums do not make the contents a heap, so it is audited before anything trusts it.</summary>
internal sealed class OpenedImage
{
    private readonly Dictionary<Ref, int> _ids = [];

    public OpenedImage(StoredImage image, string name)
    {
        (Stored, Name) = (image, name);
        try
        {
            Store store = image.NewStore();
            Options = store.ReadOptions();
            Version = store.Header.Version;
            Heap = PersistentHeap.OpenDetached(store, new HeapOptions { ArenaBytes = Options.ArenaBytes, Collector = Options.Collector, Checker = new HeapAudit() });
            HeapAudit.Check(Heap);
            FindObjects();
        }
        catch (StoreException error)
        {
            throw StoredImage.Refusal(name, error);
        }
        catch (Exception error) when (error is HeapAuditException or ArgumentException or InvalidOperationException or IndexOutOfRangeException or ArithmeticException)
        {
            throw new InputException($"{name}: the image is damaged: its checksums are right, but it holds no sound heap. {error.Message}", error);
        }
    }

    public StoredImage Stored { get; }

    public string Name { get; }

    public int Version { get; }

    public HeapOptions Options { get; }

    /// <summary>As it was stored, in mid-cycle if it was so. Its Refs stay valid.</summary>
    public PersistentHeap Heap { get; }

    /// <summary>All that the roots lead to, nearest first.</summary>
    public List<Ref> Objects { get; } = [];

    public int LiveBytes { get; private set; }

    public byte[] BytesOf(Ref item)
    {
        byte[] bytes = new byte[Heap.ByteCount(item)];
        Heap.Read(item, 0, bytes, 0, bytes.Length);
        return bytes;
    }

    /// <summary>An object's place among <see cref="Objects"/>, from 1.</summary>
    public int IdOf(Ref item) => _ids[item];

    private void FindObjects()
    {
        for (int root = 0; root < NanoGc.Heap.RootCount; root++)
        {
            Add(Heap.GetRoot(root));
        }

        for (int index = 0; index < Objects.Count; index++)
        {
            for (int slot = 0; slot < Heap.RefCount(Objects[index]); slot++)
            {
                Add(Heap.GetRef(Objects[index], slot));
            }
        }
    }

    private void Add(Ref item)
    {
        if (item != Ref.Null && _ids.TryAdd(item, Objects.Count + 1))
        {
            Objects.Add(item);
            LiveBytes += NanoGc.Heap.SizeOf(Heap.RefCount(item), Heap.ByteCount(item));
            if (LiveBytes > Heap.CapacityBytes)
            {
                throw new InvalidOperationException("Its objects overlap.");
            }
        }
    }
}
