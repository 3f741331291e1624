using System;
using NanoGc.Objects.Schema;
using NanoGc.Persistence;

namespace NanoGc.Objects.Upgrade;

/// <summary>Builds the upgraded heap in RAM, and only then replaces the image with it.</summary>
#if NANOFRAMEWORK_1_0
public
#else
internal
#endif
static class ImageUpgrade
{
    private const int HashBytes = 4;
    private const int MostRemembered = 8;

#if NANOFRAMEWORK_1_0
    /// <summary>Lets <see cref="ObjectHeap.Open"/> upgrade. The weaver calls it in a program that references this assembly.</summary>
    public static void Install() => ObjectHeap.Upgrader = Run;
#endif

    /// <exception cref="StoreException">The upgrade is refused, and the image is as it was.</exception>
    internal static void Run(Store store, HeapOptions options, ProgramTypes program, Conversion[] conversions)
    {
        // The heap that found the schemas to differ is still the store's, and a small board has no RAM for a third.
        store.Owner = null;
        try
        {
            PersistentHeap old = PersistentHeap.Snapshot(store);
            PersistentHeap draft = Rebuild(old, options, program, conversions);
            program.ForgetSchema();
            PersistentHeap.Replace(store, old, draft);
        }
        catch (ArenaFullException)
        {
            throw new StoreException(StoreFault.TooSmall, "The upgraded objects do not fit in an arena of " + options.ArenaBytes + " bytes, so the image is left as it is. Raise ArenaBytes.");
        }
    }

    private static PersistentHeap Rebuild(Heap old, HeapOptions options, ProgramTypes program, Conversion[] conversions)
    {
        // Ids that do not fit a byte are refused here, before any is written.
        program.AssignIds(program.Schema);
        var image = new TypedImage(old);
        byte[] history = NextHistory(old, program, out bool isImageNewer);
        var plan = new UpgradePlan(image.Schema, program.Schema, conversions, isImageNewer);
        PersistentHeap draft = PersistentHeap.Draft(options);
        if (!RootDirectory.TryCreate(draft, program, history))
        {
            throw new ArenaFullException("There is no room for the schema.");
        }

        new ObjectCopier(image, draft, plan).CopyAll();
        return draft;
    }

    /// <summary>The hashes of the schemas that the image has had, oldest first. A return to one of them forgets it and all after it.</summary>
    private static byte[] NextHistory(Heap old, ProgramTypes program, out bool isImageNewer)
    {
        byte[] history = RootDirectory.ReadHistory(old);
        int present = Hash(program.EncodedSchema);
        int end = 0;
        while (end + HashBytes <= history.Length && BitConverter.ToInt32(history, end) != present)
        {
            end += HashBytes;
        }

        isImageNewer = end + HashBytes <= history.Length;
        int start = !isImageNewer && end >= MostRemembered * HashBytes ? HashBytes : 0;
        byte[] next = new byte[end - start + (isImageNewer ? 0 : HashBytes)];
        Array.Copy(history, start, next, 0, end - start);
        if (!isImageNewer)
        {
            Array.Copy(BitConverter.GetBytes(Hash(RootDirectory.ReadSchema(old))), 0, next, end - start, HashBytes);
        }

        return next;
    }

    private static int Hash(byte[] schema) => new ManagedChecksum().Compute(schema, 0, schema.Length);
}
