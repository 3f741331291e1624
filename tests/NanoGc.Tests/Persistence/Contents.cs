using System.Text;
using NanoGc.Persistence;

namespace NanoGc.Tests.Persistence;

/// <summary>Something to store, and a description of what a heap holds that does not depend on addresses.</summary>
internal static class Contents
{
    /// <summary>Replaces one of a few objects that share a neighbour and point back at their table.</summary>
    public static void Change(Heap heap, int value, int bytes = 12)
    {
        if (heap.GetRoot(0) == Ref.Null)
        {
            heap.SetRoot(0, heap.Allocate(4, 4));
            heap.SetRoot(15, heap.Allocate(0, 3));
        }

        Ref item = heap.Allocate(2, bytes);
        byte[] data = new byte[bytes];
        new Random(value).NextBytes(data);
        heap.Write(item, 0, data, 0, bytes);
        heap.SetRef(item, 0, heap.GetRoot(0));
        heap.SetRef(item, 1, heap.GetRoot(15));
        heap.SetRef(heap.GetRoot(0), value & 3, item);
        heap.SetInt32(heap.GetRoot(0), 0, value);
    }

    public static PersistentHeap Fill(Device device, HeapOptions options, int commits = 30)
    {
        PersistentHeap heap = PersistentHeap.Format(device.Boot(), options);
        for (int value = 0; value < commits; value++)
        {
            Change(heap, value);
            heap.Commit();
        }

        return heap;
    }

    public static string Of(Heap heap)
    {
        List<Ref> found = [Ref.Null];
        var text = new StringBuilder(string.Join(',', Enumerable.Range(0, Heap.RootCount).Select(root => Number(heap.GetRoot(root)))));
        for (int index = 1; index < found.Count; index++)
        {
            Ref item = found[index];
            byte[] bytes = new byte[heap.ByteCount(item)];
            heap.Read(item, 0, bytes, 0, bytes.Length);
            text.Append(' ').AppendJoin(',', Enumerable.Range(0, heap.RefCount(item)).Select(slot => Number(heap.GetRef(item, slot)))).Append(':').Append(Convert.ToHexString(bytes));
        }

        return text.ToString();

        int Number(Ref item)
        {
            if (!found.Contains(item))
            {
                found.Add(item);
            }

            return found.IndexOf(item);
        }
    }
}
