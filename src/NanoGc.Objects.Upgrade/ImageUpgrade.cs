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
        // Ids that do not fit a byte are refused here, before any is written.
        program.AssignIds(program.Schema);
        PersistentHeap old;
        PersistentHeap draft;
        try
        {
            old = PersistentHeap.Snapshot(store);
            var image = new TypedImage(old);
            byte[] history = NextHistory(old, program, out bool isImageNewer);
            var plan = new UpgradePlan(image.Schema, program.Schema, conversions, isImageNewer);
            draft = PersistentHeap.Draft(options);
            if (!RootDirectory.TryCreate(draft, program, history))
            {
                throw new ArenaFullException("");
            }

            new ObjectCopier(image, draft, plan).CopyAll();
        }
        catch (ArenaFullException)
        {
            throw new StoreException(StoreFault.TooSmall, "The upgraded objects do not fit in an arena of " + options.ArenaBytes + " bytes, so the image is left as it is. Raise ArenaBytes.");
        }
        catch (OutOfMemoryException)
        {
            int stored = store.ReadOptions().ArenaBytes;
            throw new StoreException(
                StoreFault.TooSmall, "Upgrading the image needs about " + ((7 * stored / 4) + (5 * options.ArenaBytes / 4) + 8192) + " free bytes of RAM, so it is left as it is.");
        }

        PersistentHeap.Replace(store, old, draft);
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
