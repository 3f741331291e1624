using NanoGc.Host;
using NanoGc.Persistence;
using NanoGc.Simulation.Images;
using NanoGc.Testing;

namespace NanoGc.Simulation;

/// <summary>The board's storage, sized for its arena: FRAM or a drive, in memory or mirrored in an image file.</summary>
public sealed class SimulatedStorage : IMediumObserver, IDisposable
{
    public const int DefaultArenaBytes = 64 * 1024;

    private readonly ImageFile? _file;
    private readonly StoredImage _image;

    /// <summary>Opens the storage. A setting that is null is the image's, or else the default; one that contradicts the image is refused.</summary>
    public SimulatedStorage(string? imagePath, StoreKind? kind, int? arenaBytes, CollectorKind? collector, int defaultArenaBytes = DefaultArenaBytes)
    {
        CheckedArena(arenaBytes);
        ImagePath = imagePath;
        _file = imagePath is null ? null : ImageFile.Open(imagePath);
        try
        {
            if (_file?.Image is { } stored && TryAdopt(stored, kind, arenaBytes & ~7, collector))
            {
                _image = stored;
                return;
            }

            (ArenaBytes, Collector) = ((arenaBytes ?? defaultArenaBytes) & ~7, collector ?? CollectorKind.MarkSweep);
            var blank = StoredImage.Blank(kind ?? StoreKind.Fram, ArenaBytes);
            _image = _file?.Create(blank) ?? blank;
        }
        catch
        {
            _file?.Dispose();
            throw;
        }
    }

    public string? ImagePath { get; }

    public PowerSupply Power { get; } = new();

    public SimulatedClock Clock { get; } = new();

    public StoreKind Kind => _image.Kind;

    public int ArenaBytes { get; private set; }

    public CollectorKind Collector { get; private set; }

    /// <summary>What the flash chip has had to do, the file system's own copying included.</summary>
    public long FlashBlocksErased { get; private set; }

    public long FlashBytesProgrammed { get; private set; }

    internal int ReceivedMessages
    {
        get => _image.ReceivedMessages;
        set
        {
            _image.ReceivedMessages = value;
            _file?.WriteReceivedMessages();
        }
    }

    /// <summary>Returns the value of <c>--arena</c>, unless no arena has that size.</summary>
    public static int? CheckedArena(int? bytes) => bytes is < HeapOptions.MinArenaBytes or > HeapOptions.MaxArenaBytes
        ? throw new InputException($"--arena: {Quantity.FormatSize(bytes.Value)} is out of range; an arena has 1 KiB to 512 KiB")
        : bytes;

    /// <summary>Restores the power, and returns a store that remembers nothing, as after a reboot.</summary>
    public Store PowerOn()
    {
        Power.Restore();
        return NewStore();
    }

    public void Dispose() => _file?.Dispose();

    void IMediumObserver.WasRead(int count) => Transfer(count);

    void IMediumObserver.WasWritten(int address, int count)
    {
        Transfer(count);
        _file?.Write(address, count);
    }

    void IMediumObserver.LengthChanged(int file, int length, int erasedBlocks, int programmedBytes)
    {
        long pages = (programmedBytes + SimulatedClock.FlashPageBytes - 1) / SimulatedClock.FlashPageBytes;
        Clock.Advance((pages * SimulatedClock.FlashPageNanoseconds) + ((long)erasedBlocks * SimulatedClock.FlashEraseNanoseconds));
        FlashBlocksErased += erasedBlocks;
        FlashBytesProgrammed += programmedBytes;
        _file?.WriteLength(file);
    }

    internal Store NewStore() => _image.NewStore(Power, this);

    internal InputException Refusal(StoreException error) => StoredImage.Refusal(ImagePath, error);

    private static string Name(StoreKind kind) => kind.ToString().ToLowerInvariant();

    private void Transfer(int count) => Clock.Advance(SimulatedClock.TransferNanoseconds + ((long)count * SimulatedClock.TransferredByteNanoseconds));

    /// <summary>Takes the settings of the file's image, unless it holds no heap yet.</summary>
    private bool TryAdopt(StoredImage stored, StoreKind? kind, int? arenaBytes, CollectorKind? collector)
    {
        try
        {
            HeapOptions options = stored.NewStore().ReadOptions();
            (ArenaBytes, Collector) = (options.ArenaBytes, options.Collector);
        }
        catch (StoreException error)
        {
            return error.Fault == StoreFault.Blank ? false : throw Refusal(error);
        }

        string? conflict = kind is { } askedKind && askedKind != stored.Kind ? $"--store {Name(stored.Kind)}, not {Name(askedKind)}"
            : collector is { } asked && asked != Collector ? $"--collector {CollectorNames.Of(Collector)}, not {CollectorNames.Of(asked)}"
            : arenaBytes is { } askedBytes && askedBytes != ArenaBytes ? $"--arena {ArenaBytes}, not {askedBytes}"
            : null;
        return conflict is null ? true : throw new InputException(
            $"{ImagePath}: the image was made with {conflict}. Leave the option out to use it as it is, change it with nanogc image convert, or name another file.");
    }
}
