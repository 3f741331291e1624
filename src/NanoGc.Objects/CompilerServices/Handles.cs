using System;
using NanoGc.Kernel;

namespace NanoGc.Objects.CompilerServices;

/// <summary>
/// The references in static fields and in platform objects. Such a field holds a handle, an index of <see cref="Table"/>,
/// from its first store until its owner is garbage. Entry 0 is always null. For rewritten code only.
/// </summary>
public static class Handles
{
    /// <summary>An address for each handle.</summary>
    public static RootTable Table = null!;

    // So many owners are looked at for each new handle, so that none waits for a walk of the whole table.
    private const int OwnersPerHandle = 2;

    // Null for a static field, and for a free handle.
    private static WeakReference?[]? s_owners;
    private static int[]? s_free;
    private static int s_freeCount;
    private static int s_ownedCount;
    private static int s_cursor;

    /// <summary>Returns an unused handle.</summary>
    /// <param name="owner">The object whose field it is for, or null for a static field.</param>
    public static int Create(object? owner)
    {
        for (int step = 0; step < OwnersPerHandle && s_ownedCount > 0; step++)
        {
            ReleaseIfOrphan(s_cursor = s_cursor + 1 < Table.Count ? s_cursor + 1 : 1);
        }

        int handle = s_freeCount > 0 ? s_free![--s_freeCount] : Append();
        if (owner != null)
        {
            s_owners![handle] = new WeakReference(owner);
            s_ownedCount++;
        }

        return handle;
    }

    /// <summary>Stores null from a constructor, which may run before any heap is open.</summary>
    /// <param name="handle">The field's handle, or 0 if it has none yet.</param>
    public static void Clear(int handle)
    {
        if (handle != 0)
        {
            int claim = Runtime.Enter();
            Runtime.Barriers.Keep(Table, handle, 0);
            Runtime.Exit(claim);
        }
    }

    internal static void MoveTo(RootTable table) => Table = Runtime.HandOver(Table, table, 1);

    /// <summary>Runs the platform's collector if that could free a handle. Returns whether any object was let go.</summary>
    internal static bool ReleaseAfterPlatformCollection()
    {
        if (s_ownedCount == 0)
        {
            return false;
        }

        CollectPlatform();
        bool hasReleased = false;
        for (int handle = 1; handle < Table.Count; handle++)
        {
            hasReleased |= ReleaseIfOrphan(handle);
        }

        return hasReleased;
    }

    private static void CollectPlatform()
    {
#if NANOFRAMEWORK_1_0
        // The core library cannot ask for a collection, but the interpreter runs one when its heap is used up.
        for (var sentinel = new WeakReference(new object()); sentinel.IsAlive;)
        {
            Runtime.KeepAlive(new byte[256]);
        }
#else
        GC.Collect();
#endif
    }

    private static bool ReleaseIfOrphan(int handle)
    {
        if (s_owners![handle] is not { IsAlive: false })
        {
            return false;
        }

        bool heldObject = Table.Slots[handle] != 0;
        Runtime.Barriers.Keep(Table, handle, 0);
        s_owners[handle] = null;
        s_ownedCount--;
        s_free![s_freeCount++] = handle;
        return heldObject;
    }

    private static int Append()
    {
        RootTable table = Table;
        int count = table.Count;
        if (count == table.Slots.Length)
        {
            if (count == RootTable.MaxCount)
            {
                return ReleaseAfterPlatformCollection() || s_freeCount > 0 ? s_free![--s_freeCount] : throw Faults.TooManyHandles();
            }

            var owners = new WeakReference?[count < 8 ? 8 : count + count];
            s_owners?.CopyTo(owners, 0);
            s_free = new int[owners.Length];
            Runtime.Resize(table, owners.Length);
            s_owners = owners;
        }

        return table.Count++;
    }
}
