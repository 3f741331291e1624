using System;
using NanoGc.Memory;

namespace NanoGc.Persistence;

// Formatting, and changing the header. Both turn on the store's first byte, which a cut leaves old or new.
public sealed partial class ByteStore
{
    // These stand for the magic's first byte. Each is at least five bits from it and from the other, and is not its inverse.
    private const byte Formatting = 0xB7;
    private const byte Switched = 0x89;

    // While the store is switched, these two bytes say where the second copy is.
    private const int SecondCopyPointer = Mirror.LabelBytes;

    /// <inheritdoc/>
    public override bool IsBlank => SeemedBlank = IsBlankUpTo(Copies.Storage.Capacity);

    internal override void CheckRoom(int arenaBytes)
    {
        if (Copies.Storage.Capacity < BytesNeeded(arenaBytes))
        {
            throw new StoreException(
                StoreFault.TooSmall,
                "The store is too small: an arena of " + arenaBytes + " bytes needs " + BytesNeeded(arenaBytes) + ", and it has " + Copies.Storage.Capacity + ".");
        }
    }

    internal override void Format(Arena arena, ChangeSet changes, CollectorKind collector)
    {
        CheckRoom(arena.Layout.Size);
        if (SeemedBlank)
        {
            // A loose wire reads as a blank chip. No image uses the last byte, and both of these values count as erased.
            int last = Copies.Storage.Capacity - 1;
            SeemedBlank = false;
            Require(Copies.PutByte(last, 0xFF) && Copies.PutByte(last, 0) && IsBlankUpTo(Mirror.ArenaOffset));
        }

        Describe(arena, collector);
        Array.Clear(Header.Bytes, ImageHeader.MagicLength, ImageHeader.Length - ImageHeader.MagicLength);
        Require(Copies.PutByte(0, Formatting) && Copies.Put(1, Header.Bytes, 1, ImageHeader.Length - 1));
        Require(Copies.Mend(1, arena.Bytes) && Copies.Mend(0, arena.Bytes));
    }

    internal override void Replace(Arena spare, int generationSeen, Arena arena, CollectorKind collector)
    {
        Load(spare);
        Require(TryCatchUp(spare.Bytes));

        // A larger image's second copy lies clear of the old first copy, and a smaller image's first clear of the old second.
        bool isLarger = arena.Layout.Size >= spare.Layout.Size;
        Require(isLarger ? Copies.PutByte(Copies.StartOf(1) + Mirror.Seal, ~Copies.Label[Mirror.Seal]) : TrySwitchToSecondCopy());
        Describe(arena, collector);
        Require(isLarger ? Copies.Mend(1, arena.Bytes) && TrySwitchToSecondCopy() : Copies.Mend(0, arena.Bytes));
        _behind = isLarger ? 0 : 1;
        TryCatchUp(arena.Bytes);
    }

    /// <summary>Whether the magic's other bytes are in the buffer; with <paramref name="mayBeErased"/>, some may be still to come.</summary>
    private static bool HasRestOfMagic(byte[] bytes, bool mayBeErased)
    {
        for (int index = 1; index < ImageHeader.MagicLength; index++)
        {
            if (bytes[index] != ImageHeader.MagicByte(index) && !(mayBeErased && bytes[index] is 0 or 0xFF))
            {
                return false;
            }
        }

        return true;
    }

    private static bool IsErased(byte[] bytes, int count)
    {
        for (int index = 0; index < count; index++)
        {
            if (index + 8 <= count && BitConverter.ToInt64(bytes, index) is 0 or -1)
            {
                index += 7;
            }
            else if (bytes[index] is not (0 or 0xFF))
            {
                return false;
            }
        }

        return true;
    }

    private bool IsBlankUpTo(int end)
    {
        byte[] bytes = Copies.Buffer;

        // All of it is read: an image whose header was wiped is damaged, and must not be formatted over.
        for (int address = 0; address < end; address += bytes.Length)
        {
            int count = end - address < bytes.Length ? end - address : bytes.Length;
            Copies.Storage.Read(address, bytes, 0, count);
            if (address == 0 && count >= Mirror.ArenaOffset && bytes[0] == Formatting && HasRestOfMagic(bytes, mayBeErased: true))
            {
                // Formatting spoils the header until the image is whole, so under a sound one this byte has been damaged.
                bytes[0] = (byte)ImageHeader.MagicByte(0);
                return bytes[ImageHeader.MagicLength] == 1 || Checksum.Compute(bytes, 0, ImageHeader.Length) != BitErrors.Residue;
            }

            if (!IsErased(bytes, count))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Makes the sums and the label those of a new image.</summary>
    private void Describe(Arena arena, CollectorKind collector)
    {
        Header.Describe(collector, arena.Layout.Size, 0);
        Copies.Sums.Reset(arena.Bytes, Header);
        MakeNextLabel();
        _isVersion1 = _areSumsAhead = false;
        _behind = Neither;
    }

    /// <summary>Leaves the image to the second copy alone, until the first is mended.</summary>
    private bool TrySwitchToSecondCopy()
    {
        int pointer = (Copies.Sums.ArenaBytes >> 3) - 1;
        return Copies.PutByte(SecondCopyPointer, pointer) && Copies.PutByte(SecondCopyPointer + 1, pointer >> 8) && Copies.PutByte(0, Switched);
    }
}
