using NanoGc.Objects.Schema;
using NanoGc.Persistence;

namespace NanoGc.Objects.Upgrade;

/// <summary>A heap read through its own stored schema. Nothing may allocate in it meanwhile.</summary>
internal sealed class TypedImage
{
    public readonly Heap Heap;
    public readonly StoredSchema Schema;

    /// <exception cref="StoreException">The schema is damaged, or from a later release.</exception>
    public TypedImage(Heap heap)
    {
        Heap = heap;
        Schema = SchemaReader.Read(RootDirectory.ReadSchema(heap));
        if (heap.RefCount(RootDirectory.Find(heap)) != RootDirectory.FirstRootSlot + Schema.Roots.Length)
        {
            throw StoreException.Damaged("its roots are not those of its schema");
        }
    }

    public ImageObject Roots => new(this, RootDirectory.Find(Heap), null);

    /// <summary>Returns an object's own class, or null for a string or an array.</summary>
    /// <exception cref="StoreException">The object cannot be of the declared type.</exception>
    public StoredClass? ClassOf(Ref item, StoredType declared)
    {
        int slots = Heap.RefCount(item);
        int bytes = Heap.ByteCount(item);
        StoredClass? found = declared.Class;
        if (found != null && found.Kind != ClassKind.Untagged)
        {
            found = null;
            foreach (StoredClass candidate in Schema.Classes)
            {
                found = bytes > 0 && candidate.Kind == ClassKind.Tagged && candidate.Id == Heap.GetByte(item, 0) ? candidate : found;
            }
        }

        bool isSound = declared.Class != null ? found != null && found.Slots == slots && found.Bytes == bytes && Hierarchy.IsA(found, declared.Class)
            : declared.Element == null ? slots == 0
            : declared.Element.IsReference ? bytes == 0 : slots == 0 && bytes % declared.Element.Size == 0;
        return isSound ? found : throw StoreException.Damaged("an object is not the " + Names.Of(declared) + " that its schema promises");
    }

    public int LengthOf(Ref array, StoredType element) => element.IsReference ? Heap.RefCount(array) : Heap.ByteCount(array) / element.Size;

    /// <summary>A null holder is a root of a value type that was never set, and gives zeros.</summary>
    public byte[] ReadBytes(Ref holder, int offset, int count)
    {
        byte[] bytes = new byte[count];
        if (holder != Ref.Null)
        {
            Heap.Read(holder, offset + count <= Heap.ByteCount(holder) ? offset : throw StoreException.Damaged("a root is shorter than its type"), bytes, 0, count);
        }

        return bytes;
    }
}
