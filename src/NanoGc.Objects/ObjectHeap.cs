using System;
using NanoGc.Objects.CompilerServices;
using NanoGc.Objects.Schema;
using NanoGc.Persistence;

namespace NanoGc.Objects;

/// <summary>
/// Chooses the heap that a program's arena objects are in. A program has one at a time: choosing another makes every
/// reference to an arena object null, as a reboot would.
/// </summary>
public static class ObjectHeap
{
#if NANOFRAMEWORK_1_0
    // On a board the upgrade is an assembly of its own, which sets this if the program was built with it.
    internal static ImageUpgrader? Upgrader { get; set; }
#else
    private static ImageUpgrader? Upgrader => Upgrade.ImageUpgrade.Run;
#endif

    /// <summary>The most references that the running methods may hold at once. It limits recursion.</summary>
    public static int MaxHeldReferences
    {
        get => Runtime.MaxHeldReferences;
        set => Runtime.MaxHeldReferences = value;
    }

    /// <summary>
    /// Recovers the store's heap and its roots, or formats a blank store. An image with other classes, another arena
    /// size or another collector is upgraded; a cut at any byte of that leaves the old image or the new.
    /// </summary>
    /// <param name="store">Where the heap is kept.</param>
    /// <param name="options">The heap's settings.</param>
    /// <param name="conversions">How to make the changes to fields that are otherwise refused.</param>
    /// <exception cref="StoreException">The image is not sound, or upgrading would lose or misread its data. It is left as it is.</exception>
    public static PersistentHeap Open(Store store, HeapOptions options, params Conversion[] conversions)
    {
        if (store == null || options == null || conversions == null)
        {
            throw new ArgumentNullException(store == null ? nameof(store) : options == null ? nameof(options) : nameof(conversions));
        }

        var program = new ProgramTypes();
        PersistentHeap heap = TryOpen(store, options, program) ?? Upgraded(store, options, program, conversions);
        program.Attach(heap, RootDirectory.Bind(heap, program));
        return heap;
    }

    /// <summary>Puts arena objects in a heap without storing any root. Whatever the heap holds already is left alone.</summary>
    /// <param name="heap">The heap.</param>
    public static void Use(Heap heap) => new ProgramTypes().Attach(heap ?? throw new ArgumentNullException(nameof(heap)), null);

    /// <summary>Returns null if the image has other classes than the program.</summary>
    private static PersistentHeap? TryOpen(Store store, HeapOptions options, ProgramTypes program)
    {
        if (store.IsBlank)
        {
            return PersistentHeap.Format(store, options);
        }

        HeapOptions stored = store.ReadOptions();
        if (stored.ArenaBytes != (options.ArenaBytes & ~7) || stored.Collector != options.Collector)
        {
            // New classes may be refused, or fit only in the new size, so both change in one step.
            return RootDirectory.Suits(PersistentHeap.Snapshot(store), program) ? PersistentHeap.OpenOrUpgrade(store, options) : null;
        }

        PersistentHeap heap = PersistentHeap.Open(store, options);
        return RootDirectory.Suits(heap, program) ? heap : null;
    }

    private static PersistentHeap Upgraded(Store store, HeapOptions options, ProgramTypes program, Conversion[] conversions)
    {
        ImageUpgrader upgrade = Upgrader ?? throw new StoreException(
            StoreFault.Mismatch, "The image has other classes than the program, which was built without NanoGc.Objects.Upgrade. It is left as it is.");
        try
        {
            upgrade(store, options, program, conversions);
        }
        catch (OutOfMemoryException)
        {
            // Only here is all that the upgrade held garbage, so that there is room for the message.
            program.ForgetSchema();
            throw new StoreException(StoreFault.TooSmall, "There is too little RAM to upgrade the image, which takes both arenas and both schemas at once. No data is lost.");
        }

        return PersistentHeap.Open(store, options);
    }
}

internal delegate void ImageUpgrader(Store store, HeapOptions options, ProgramTypes program, Conversion[] conversions);
