using System;
using NanoGc.Memory;

namespace NanoGc.Persistence;

/// <summary>
/// An image on a file system where only closing a file makes it durable, such as the ESP32's internal drive.
///
/// Each change is one record, appended to a log. A record also copies the next stretch of the arena, in proportion
/// to its own size, so no commit ever has to compact the log. When a file has copied the whole arena it stands
/// alone: the older file is deleted, and the next record starts a new one.
/// </summary>
public sealed partial class FileStore : Store
{
    private const int CyclesPerBlock = 100_000;

    internal readonly LogReader Reader;

    private readonly LogWriter _writer;

    private CollectorKind _collector;
    private int _arenaBytes;

    // The file being written: where its last record ends, or 0 before its first, and how much of the arena it has copied.
    private int _generation;
    private int _length;
    private int _copiedBytes;

    // Whether a write that failed may have left something after that record.
    private bool _mayHaveRemains;
    private bool _endsInVersion1;

    // A bit for each file that was reported absent where it could have held the newest commits.
    private int _doubtedFiles;

    // Set while the files hold damage, or frames of version 1, which cannot be repaired.
    private bool _needsRewrite;

    /// <summary>Creates a store. It touches the storage only when a heap is formatted or opened.</summary>
    /// <param name="storage">Two files, with room for <see cref="BytesNeeded"/> bytes between them.</param>
    /// <param name="checksum">A native CRC, where there is one.</param>
    public FileStore(IFileStorage storage, IChecksum? checksum = null)
        : base(checksum)
    {
        Reader = new LogReader(storage ?? throw new ArgumentNullException(nameof(storage)), Checksum);
        _writer = new LogWriter(storage, Reader);
    }

    /// <summary>About how many blocks of 4 KiB the ESP32's drive has erased for this store since it was created.</summary>
    public long EstimatedErases => Reader.Wear.Erases;

    internal override bool AwaitsSave => _needsRewrite;

    internal override int Generation => _generation;

    /// <summary>
    /// Returns the most bytes that the two files can take together, without the file system's own: about 5.4 arenas.
    /// Where every commit is small they take about 3.
    /// </summary>
    /// <param name="arenaBytes">The arena's size.</param>
    public static int BytesNeeded(int arenaBytes) => 2 * (ImageHeader.Length + (arenaBytes * 13 / 8) + Frame.RecordBytes(arenaBytes));

    /// <summary>Returns how many erases a drive lasts. littlefs spreads them unevenly, so that is three quarters of what its blocks could take.</summary>
    /// <param name="driveBytes">The size of a drive that holds little but the store.</param>
    public static long ErasesInLife(int driveBytes) => (long)(driveBytes / FlashWear.BlockBytes) * CyclesPerBlock * 3 / 4;

    internal override Store Twin() => new FileStore(Reader.Storage, Checksum);

    internal override void Format(Arena arena, ChangeSet changes, CollectorKind collector)
    {
        // The newer file goes first, so that a cut never leaves one that needs the other.
        _doubtedFiles = SeemedBlank ? 0b11 : 0;
        int newer = GenerationOrZero(1) > GenerationOrZero(0) ? 1 : 0;
        SeemedBlank = _needsRewrite = false;
        _generation = 0;
        StartFile(collector, arena.Layout.Size);
        Require(TryClear(newer) && TryClear(1 - newer) && TryAppend(arena, changes));
    }

    internal override void Save(Arena arena, ChangeSet changes) => Require((_needsRewrite && TryRewrite(arena)) || TryAppend(arena, changes));

    internal override void Replace(Arena spare, int generationSeen, Arena arena, CollectorKind collector)
    {
        Read(spare);
        if (generationSeen != 0 && generationSeen != _generation)
        {
            throw WasHidden();
        }

        Require(TryComplete(spare));
        StartFile(collector, arena.Layout.Size);
        Require(TryAppend(arena, null));
        _writer.TryDelete((_generation + 1) & 1);
    }

    private static StoreException WasHidden() =>
        new(StoreFault.NotStored, "The drive reported a file of the store absent, but it is there. It has been kept: open the store again.");

    private void Require(bool isStored)
    {
        if (!isStored)
        {
            // littlefs copies the file's last block to a new one, and the record may start in that and end in another.
            int blocks = ((_writer.Written + FlashWear.BlockBytes - 1) / FlashWear.BlockBytes) + 1;
            throw new StoreException(
                StoreFault.NotStored,
                "The drive did not keep a write: it is full, or failing. The write needs " + (blocks * FlashWear.BlockBytes) + " bytes free, and an arena of "
                + _arenaBytes + " bytes needs up to " + BytesNeeded(_arenaBytes) + " for its two files.");
        }
    }

    private void StartFile(CollectorKind collector, int arenaBytes)
    {
        _collector = collector;
        _arenaBytes = arenaBytes;
        _generation++;
        _length = _copiedBytes = _scrubbedFile = _scrubbedBytes = 0;
        _filesWithVoids &= ~(1 << (_generation & 1));
        _endsInVersion1 = false;
    }

    /// <summary>Stores a record: the changes, or with null the whole arena.</summary>
    private bool TryAppend(Arena arena, ChangeSet? changes)
    {
        if (_copiedBytes == _arenaBytes)
        {
            StartFile(_collector, _arenaBytes);
        }

        if (!TryVoidRemains())
        {
            return false;
        }

        if (_length == 0)
        {
            Header.Describe(_collector, _arenaBytes, _generation);
        }

        _mayHaveRemains = true;
        if (!_writer.TryAppend(_generation & 1, _length, _length == 0 ? Header : null, arena, changes, _copiedBytes))
        {
            // At once, for a gap would look like damage to the next boot.
            int needed = _writer.Written;
            TryVoidRemains();
            _writer.Written = needed;
            return false;
        }

        _mayHaveRemains = false;
        _length += _writer.Written;
        _copiedBytes = _writer.StretchEnd;
        return true;
    }

    /// <summary>Makes the file ready for a record. It cannot be shortened, so what a failed write left is marked void.</summary>
    private bool TryVoidRemains()
    {
        int file = _generation & 1;
        if (_length == 0)
        {
            return TryClear(file);
        }

        for (int attempt = 0; _mayHaveRemains || _endsInVersion1; attempt++)
        {
            int length = Reader.LengthOf(file);
            if (length == _length && !_endsInVersion1)
            {
                break;
            }

            if (length < _length || attempt == Attempts)
            {
                return false;
            }

            // The mark is a header of this version, so it also ends the frames of version 1.
            Header.Describe(_collector, -_length, _generation);
            _filesWithVoids |= 1 << file;
            if (_writer.TryAppendHeader(file, length, Header))
            {
                _length = length + ImageHeader.Length;
                _mayHaveRemains = _endsInVersion1 = false;
            }
        }

        return true;
    }

    /// <summary>Deletes a file. One whose absence is in doubt must first show a length, which a header does no harm to give it.</summary>
    private bool TryClear(int file)
    {
        if ((_doubtedFiles & (1 << file)) != 0)
        {
            Header.Describe(_collector, _arenaBytes, _generation);
            if (Reader.LengthOf(file) == 0 && !_writer.TryAppendHeader(file, 0, Header) && Reader.LengthOf(file) == 0)
            {
                return false;
            }

            if (LogReplay.HasRecords(Reader, file) || Reader.Length == 0)
            {
                throw WasHidden();
            }

            _doubtedFiles &= ~(1 << file);
        }

        return _writer.TryDelete(file);
    }

    /// <summary>Makes the file being written stand alone, or else leaves it out, so that the next generation may start.</summary>
    private bool TryComplete(Arena arena)
    {
        if (_length == 0)
        {
            _generation--;
            return true;
        }

        return _copiedBytes == _arenaBytes || TryAppend(arena, null);
    }

    /// <summary>
    /// Leaves the arena alone in a new file, and returns whether it is stored. Where there is no room for that, ordinary
    /// saves retire the old files in time.
    /// </summary>
    private bool TryRewrite(Arena arena)
    {
        _needsRewrite = false;
        bool isStoredByCompleting = _length != 0 && _copiedBytes != _arenaBytes;
        if (!TryComplete(arena))
        {
            return false;
        }

        StartFile(_collector, _arenaBytes);
        if (!TryAppend(arena, null))
        {
            return isStoredByCompleting;
        }

        _writer.TryDelete((_generation + 1) & 1);
        return true;
    }
}
