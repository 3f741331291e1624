using NanoGc.Host;
using NanoGc.Persistence;
using NanoGc.Testing;

namespace NanoGc.Simulation.Images;

/// <summary>What a chip or a drive holds. A drive's medium is two equal halves, one for each file.</summary>
internal sealed record StoredImage(StoreKind Kind, byte[] Medium, int[] Lengths)
{
    /// <summary>The most that an image file's medium, or a chip, can have: all that an SPI chip's three address bytes reach.</summary>
    public const int MaxBytes = 16 * 1024 * 1024;

    /// <summary>Follows the message that refuses a damaged image.</summary>
    public const string SalvageAdvice = " nanogc image salvage looks for a whole commit in it.";

    /// <summary>The queue's receiver is not on the board, so what it has seen is kept beside the medium.</summary>
    public int ReceivedMessages { get; set; }

    /// <summary>Whether it came as the library itself writes it, and not in an <c>--image</c> file.</summary>
    public bool IsRaw { get; init; }

    /// <summary>What was wrong with the file around the medium, where that was overlooked for salvage.</summary>
    public string? Flaw { get; init; }

    public static StoredImage Blank(StoreKind kind, int arenaBytes) =>
        new(kind, new byte[kind == StoreKind.Fram ? ByteStore.BytesNeeded(arenaBytes) : FileStore.BytesNeeded(arenaBytes)], new int[2]);

    public static StoredImage OfChip(byte[] bytes) => new(StoreKind.Fram, bytes, new int[2]) { IsRaw = true };

    /// <summary>The drive has room for whatever a store of any arena adds to the files.</summary>
    public static StoredImage OfFiles(byte[] first, byte[] second)
    {
        int half = Math.Max(first.Length, second.Length) + (FileStore.BytesNeeded(HeapOptions.MaxArenaBytes) / 2);
        byte[] medium = new byte[2 * half];
        first.CopyTo(medium, 0);
        second.CopyTo(medium, half);
        return new(StoreKind.Flash, medium, [first.Length, second.Length]) { IsRaw = true };
    }

    /// <summary>Whether some bytes start as a store's do, but for a flipped bit or a first byte that an upgrade has changed.</summary>
    public static bool StartsAsStore(ReadOnlySpan<byte> bytes) =>
        bytes.Length >= ImageHeader.Length && !ImageWrapper.Starts(bytes) && !bytes.StartsWith("nanogc-dump"u8)
        && (bytes[1..].StartsWith("anoGc"u8) || ImageHeader.StartsAt(bytes[..8].ToArray(), 0, 8));

    /// <summary>Returns which of a drive's two files some bytes are, or null if their header is a chip's or is unreadable.</summary>
    public static int? FileNumberOf(ReadOnlySpan<byte> bytes)
    {
        var header = new ImageHeader(HostChecksum.Instance);
        bytes[..Math.Min(bytes.Length, ImageHeader.Length)].CopyTo(header.Bytes);
        return (header.IsSound || header.TryRepair()) && header.Generation > 0 ? header.Generation & 1 : null;
    }

    public static InputException Refusal(string? name, StoreException error) =>
        new($"{name}: {error.Message} It has been left as it is.{(error.Fault is StoreFault.Damaged or StoreFault.Truncated ? SalvageAdvice : "")}", error);

    public byte[] FileBytes(int file) => Medium.AsSpan(file * (Medium.Length / 2), Lengths[file]).ToArray();

    /// <summary>Returns a store over this very medium.</summary>
    public Store NewStore(PowerSupply? power = null, IMediumObserver? observer = null) => Kind == StoreKind.Fram
        ? new ByteStore(new SimulatedFram(Medium, power ?? new()) { Observer = observer }, HostChecksum.Instance)
        : new FileStore(new SimulatedDrive(Medium, Lengths, power ?? new()) { Observer = observer }, HostChecksum.Instance);
}
