using System;

namespace NanoGc.Persistence;

/// <summary>The bytes that start a byte store, and each file of a file store. docs/internals/format.md gives the fields.</summary>
internal sealed class ImageHeader(IChecksum checksum)
{
    public const int Length = 20;
    public const int MagicLength = 6;

    private const int Version = 1;
    private const string Magic = "nanoGc";

    public readonly byte[] Bytes = new byte[Length];

    public CollectorKind Collector => (CollectorKind)Bytes[7];

    public int ArenaBytes => BitConverter.ToInt32(Bytes, 8);

    /// <summary>0 in a byte store. In a file store, the file's place in the series, from 1.</summary>
    public int Generation => BitConverter.ToInt32(Bytes, 12);

    public static int MagicByte(int index) => Magic[index];

    public void Describe(CollectorKind collector, int arenaBytes, int generation)
    {
        for (int index = 0; index < MagicLength; index++)
        {
            Bytes[index] = (byte)MagicByte(index);
        }

        Bytes[6] = Version;
        Bytes[7] = (byte)collector;
        LittleEndian.Write32(Bytes, 8, arenaBytes);
        SetGeneration(generation);
    }

    public void SetGeneration(int generation)
    {
        LittleEndian.Write32(Bytes, 12, generation);
        LittleEndian.Write32(Bytes, 16, checksum.Compute(Bytes, 0, 16));
    }

    /// <summary>Refuses the header unless it is whole and ours. Only <paramref name="available"/> of its bytes were there to read.</summary>
    public void Check(int available)
    {
        for (int index = 0; index < MagicLength && index < available; index++)
        {
            if (Bytes[index] != MagicByte(index))
            {
                throw new StoreException(StoreFault.Foreign, "The store holds foreign data: it does not start as a nanoGc image does.");
            }
        }

        if (available < Length)
        {
            throw StoreException.Truncated("it ends inside its header");
        }

        // Every version keeps the checksum in this place, so that damage is never taken for a later version.
        if (BitConverter.ToInt32(Bytes, 16) != checksum.Compute(Bytes, 0, 16))
        {
            throw StoreException.Damaged("its header's checksum is wrong");
        }

        if (Bytes[6] > Version || Collector > CollectorKind.Generational)
        {
            throw new StoreException(
                StoreFault.Newer,
                "The image is from a newer nanoGc: it has format version " + (int)Bytes[6] + " and collector " + (int)Bytes[7] + ", and this release reads version " + Version + ".");
        }

        if (Bytes[6] != Version || ArenaBytes <= 0 || ArenaBytes > HeapOptions.MaxArenaBytes || (ArenaBytes & 7) != 0)
        {
            throw StoreException.Damaged("its header describes no possible arena");
        }
    }
}
