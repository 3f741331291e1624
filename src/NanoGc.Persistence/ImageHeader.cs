using System;

namespace NanoGc.Persistence;

/// <summary>The bytes that start each copy of a byte store, and each file of a file store. docs/internals/format.md gives the fields.</summary>
internal sealed class ImageHeader(IChecksum checksum)
{
    public const int Length = 20;
    public const int MagicLength = 6;
    public const int CurrentVersion = 2;

    // "nanoGc", little-endian.
    private const long Magic = 0x63476F6E616E;

    public readonly byte[] Bytes = new byte[Length];

    public int Version => Bytes[6];

    public CollectorKind Collector => (CollectorKind)Bytes[7];

    /// <summary>Inside a file, a header whose size is negative is a void mark: this is minus the position that it voids from.</summary>
    public int ArenaBytes => BitConverter.ToInt32(Bytes, 8);

    /// <summary>0 in a byte store. In a file store, the file's place in the series, from 1.</summary>
    public int Generation => BitConverter.ToInt32(Bytes, 12);

    public int Crc => BitConverter.ToInt32(Bytes, 16);

    public bool IsSound => checksum.Compute(Bytes, 0, Length) == BitErrors.Residue;

    public static int MagicByte(int index) => (int)((Magic >> (index << 3)) & 0xFF);

    /// <summary>Whether some bytes are the magic but for one bit, or else all that there is room for of it. Eight must be readable.</summary>
    public static bool StartsAt(byte[] bytes, int index, int available)
    {
        long difference = (BitConverter.ToInt64(bytes, index) ^ Magic) & ((1L << ((available < MagicLength ? available : MagicLength) << 3)) - 1);
        return available < MagicLength ? difference == 0 : BitErrors.IsAtMostOneBit(difference);
    }

    public void Describe(CollectorKind collector, int arenaBytes, int generation)
    {
        LittleEndian.Write64(Bytes, 0, Magic);
        Bytes[6] = CurrentVersion;
        Bytes[7] = (byte)collector;
        LittleEndian.Write32(Bytes, 8, arenaBytes);
        LittleEndian.Write32(Bytes, 12, generation);
        LittleEndian.Write32(Bytes, 16, checksum.Compute(Bytes, 0, 16));
    }

    /// <summary>Puts right a header that is one bit from a sound one.</summary>
    public bool TryRepair() => BitErrors.TryFlip(Bytes, 0, Length, checksum.Compute(Bytes, 0, Length) ^ BitErrors.Residue);

    /// <summary>Refuses the header unless it is ours, and whole but for one bit. Only <paramref name="available"/> of its bytes were there to read.</summary>
    public void Check(int available)
    {
        bool isSound = available >= Length && (IsSound || TryRepair());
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
        if (!isSound)
        {
            throw StoreException.Damaged("its header's checksum is wrong");
        }

        if (Version > CurrentVersion || Collector > CollectorKind.Generational)
        {
            throw new StoreException(
                StoreFault.Newer,
                "The image is from a newer nanoGc: it has format version " + Version + " and collector " + (int)Bytes[7] + ", and this release reads up to version " + CurrentVersion + ".");
        }

        if (Version == 0 || ArenaBytes <= 0 || ArenaBytes > HeapOptions.MaxArenaBytes || (ArenaBytes & 7) != 0)
        {
            throw StoreException.Damaged("its header describes no possible arena");
        }
    }
}
