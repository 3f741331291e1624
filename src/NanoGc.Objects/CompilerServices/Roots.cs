using NanoGc.CompilerServices;

namespace NanoGc.Objects.CompilerServices;

/// <summary>Keeps each root's handle and its slot in the directory alike. For rewritten code only.</summary>
public static class Roots
{
    private static ArenaRoot[]? s_roots;
    private static int s_directorySlot;

    // By handle, for a store through a ref, which knows no more.
    private static ArenaRoot?[]? s_byHandle;

    /// <summary>Stores a reference in a root.</summary>
    /// <param name="root">The root.</param>
    /// <param name="target">An object, or 0.</param>
    [Kernel]
    public static void Store(ArenaRoot root, int target)
    {
        int handle = root.Handle != 0 ? root.Handle : throw Faults.NotOpened(root);
        if (root.Slot != 0)
        {
            int directory = Runtime.Barriers.Load(s_directorySlot);
            Runtime.Barriers.Store(directory, SlotOf(directory, root), target);
        }

        Runtime.Barriers.Keep(Handles.Table, handle, target);
    }

    /// <summary>Returns the object that holds a root of a value type, and makes it if the root has never been written.</summary>
    /// <param name="root">The root.</param>
    /// <param name="bytes">The value's size.</param>
    public static int Box(ArenaRoot root, int bytes)
    {
        int box = Runtime.Barriers.Fetch(Handles.Table, root.Handle);
        if (box == 0)
        {
            Store(root, box = Runtime.Allocate(0, bytes));
        }

        return box;
    }

    [Kernel]
    internal static void StoreByHandle(int handle, int target)
    {
        if (handle < s_byHandle!.Length && s_byHandle[handle] is { } root)
        {
            Store(root, target);
        }
        else
        {
            Runtime.Barriers.Keep(Handles.Table, handle, target);
        }
    }

    internal static void MoveTo(ArenaAccess access)
    {
        s_directorySlot = access.RootSlot(Runtime.DirectoryRoot);
        s_roots = Catalog.Roots();
        int last = 0;
        foreach (ArenaRoot root in s_roots)
        {
            root.Handle = root.Handle != 0 ? root.Handle : Handles.Create(null);
            last = root.Handle > last ? root.Handle : last;
        }

        s_byHandle = new ArenaRoot?[last + 1];
        foreach (ArenaRoot root in s_roots)
        {
            s_byHandle[root.Handle] = root;
        }

        Reload();
        access.Aborted = Reload;
    }

    [Kernel]
    private static int SlotOf(int directory, ArenaRoot root) => directory + Values.SlotsOffset(directory) + root.Slot + root.Slot;

    private static void Reload()
    {
        int directory = Runtime.Barriers.Load(s_directorySlot);
        foreach (ArenaRoot root in s_roots!)
        {
            if (root.Slot != 0)
            {
                Runtime.Barriers.Keep(Handles.Table, root.Handle, Runtime.Barriers.Load(SlotOf(directory, root)));
            }
        }
    }
}
