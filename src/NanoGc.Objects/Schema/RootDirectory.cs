using System;
using NanoGc.Objects.CompilerServices;
using NanoGc.Persistence;

namespace NanoGc.Objects.Schema;

/// <summary>
/// The object in the heap's last root, which leads to the schema and to the program's roots. Its binding remembers the
/// class ids of the last program that opened it, so that the same program boots without reading the schema.
/// </summary>
internal static class RootDirectory
{
    public const int FirstRootSlot = 2;

    private const int SchemaSlot = 0;
    private const int BindingSlot = 1;

    // "NGob", and then the hashes of earlier schemas.
    private const int Magic = 0x626F474E;
    private const int HistoryOffset = 4;

    // A binding is a fingerprint, and then an id for each class.
    private const int IdsOffset = 8;

    public static bool IsIn(Heap heap)
    {
        Ref directory = Find(heap);
        return directory != Ref.Null && heap.RefCount(directory) >= FirstRootSlot && heap.ByteCount(directory) >= HistoryOffset
            && heap.GetInt32(directory, 0) == Magic && heap.GetRef(directory, SchemaSlot) != Ref.Null;
    }

    public static Ref Find(Heap heap) => heap.GetRoot(Runtime.DirectoryRoot);

    public static byte[] ReadSchema(Heap heap) => ReadFrom(heap, heap.GetRef(Find(heap), SchemaSlot), 0);

    public static byte[] ReadHistory(Heap heap) => ReadFrom(heap, Find(heap), HistoryOffset);

    /// <summary>Whether the program can use the heap's objects as they are.</summary>
    /// <exception cref="StoreException">The directory's root holds something else.</exception>
    public static bool Suits(Heap heap, ProgramTypes program)
    {
        if (program.RootCount == 0 || Find(heap) == Ref.Null)
        {
            return true;
        }

        if (!IsIn(heap))
        {
            throw new StoreException(
                StoreFault.Foreign, "Root " + Runtime.DirectoryRoot + " of the image holds an untyped object, and ObjectHeap needs that root. Move the object to another root first.");
        }

        return IsBound(heap, program) || AreEqual(ReadSchema(heap), program.EncodedSchema);
    }

    /// <summary>Gives a heap that suits the program a directory and a binding, and returns the class ids; null if the program has no roots.</summary>
    /// <exception cref="StoreException">There is no room for a directory.</exception>
    public static byte[]? Bind(PersistentHeap heap, ProgramTypes program)
    {
        if (program.RootCount == 0)
        {
            return null;
        }

        if (Find(heap) != Ref.Null && IsBound(heap, program))
        {
            return ReadFrom(heap, heap.GetRef(Find(heap), BindingSlot), IdsOffset);
        }

        byte[] ids = program.AssignIds(program.Schema);
        if (Find(heap) == Ref.Null && !TryCreate(heap, program, new byte[0]))
        {
            heap.Abort();
            heap.Collect();
            if (!TryCreate(heap, program, new byte[0]))
            {
                throw new StoreException(
                    StoreFault.TooSmall, "The arena has no room for the schema of the program's classes, which takes " + program.EncodedSchema.Length + " bytes. Raise ArenaBytes.");
            }
        }

        // A full arena does without the binding, and only boots more slowly.
        Ref binding = heap.TryAllocate(0, IdsOffset + ids.Length);
        if (binding != Ref.Null)
        {
            heap.Write(binding, 0, BitConverter.GetBytes(program.Fingerprint), 0, IdsOffset);
            heap.Write(binding, IdsOffset, ids, 0, ids.Length);
            heap.SetRef(Find(heap), BindingSlot, binding);
        }

        program.ForgetSchema();
        if (heap.HasChanges)
        {
            heap.Commit();
        }

        return ids;
    }

    /// <summary>Makes a directory whose roots are null, and returns false if there is no room.</summary>
    public static bool TryCreate(Heap heap, ProgramTypes program, byte[] history)
    {
        Ref directory = heap.TryAllocate(FirstRootSlot + program.RootCount, HistoryOffset + history.Length);
        if (directory == Ref.Null)
        {
            return false;
        }

        heap.SetInt32(directory, 0, Magic);
        heap.Write(directory, HistoryOffset, history, 0, history.Length);
        heap.SetRoot(Runtime.DirectoryRoot, directory);
        byte[] encoded = program.EncodedSchema;
        Ref schema = heap.TryAllocate(0, encoded.Length);
        if (schema != Ref.Null)
        {
            heap.Write(schema, 0, encoded, 0, encoded.Length);
            heap.SetRef(Find(heap), SchemaSlot, schema);
        }

        return schema != Ref.Null;
    }

    public static byte[] ReadFrom(Heap heap, Ref holder, int offset)
    {
        byte[] bytes = new byte[heap.ByteCount(holder) - offset];
        heap.Read(holder, offset, bytes, 0, bytes.Length);
        return bytes;
    }

    private static bool IsBound(Heap heap, ProgramTypes program)
    {
        Ref binding = heap.GetRef(Find(heap), BindingSlot);
        return binding != Ref.Null && heap.ByteCount(binding) == IdsOffset + program.ClassCount
            && BitConverter.ToInt64(ReadFrom(heap, binding, 0), 0) == program.Fingerprint;
    }

    private static bool AreEqual(byte[] first, byte[] second)
    {
        int same = 0;
        while (same < first.Length && same < second.Length && first[same] == second[same])
        {
            same++;
        }

        return same == first.Length && same == second.Length;
    }
}
