using System;
using NanoGc.Memory;

namespace NanoGc.Persistence;

// Recovery, and scrubbing.
public sealed partial class FileStore
{
    // A bit for each file in which a failed write may have left bytes that are not frames.
    private int _filesWithVoids;

    // Scrubbing has reached this position of the older file (0) or the newer (1).
    private int _scrubbedFile;
    private int _scrubbedBytes;

    /// <inheritdoc/>
    public override bool IsBlank => SeemedBlank = !LogReplay.HasRecords(Reader, 1) && !LogReplay.HasRecords(Reader, 0);

    internal override bool Scrub(Arena arena)
    {
        bool isNewer = _scrubbedFile == 1;
        int file = (_generation + (isNewer ? 0 : 1)) & 1;
        Reader.Select(file);
        int end = isNewer ? _length : Reader.Length;

        // Only the first file, and one that has copied the whole arena, can do without an older one.
        if (!_needsRewrite && (_scrubbedBytes < end || (!isNewer && _generation > 1 && _copiedBytes < _arenaBytes)))
        {
            ScrubPiece(file);
        }

        if (_scrubbedBytes < end && !_needsRewrite)
        {
            return true;
        }

        _scrubbedBytes = 0;
        _scrubbedFile = isNewer || _needsRewrite ? 0 : 1;
        return _scrubbedFile == 1;
    }

    /// <summary>Reads a file's header into <see cref="Store.Header"/>, and returns its generation: 0 for a file that holds no record.</summary>
    internal int ReadGeneration(int file)
    {
        if (!LogReplay.HasRecords(Reader, file))
        {
            return 0;
        }

        try
        {
            if (Reader.ReadPiece(0, mayRepair: true) != Piece.Header)
            {
                Reader.Read(0, 0, Reader.Length < ImageHeader.Length ? Reader.Length : ImageHeader.Length);
            }
        }
        finally
        {
            Reader.Close();
        }

        Array.Copy(Reader.Frame.Bytes, Header.Bytes, ImageHeader.Length);
        Header.Check(Reader.Length);
        return Header.Generation > 0 && (Header.Generation & 1) == file ? Header.Generation : throw StoreException.Damaged("a file has the other's header");
    }

    private protected override void ReadHeader()
    {
        int first = ReadGeneration(0);
        int second = ReadGeneration(1);
        if (first == second)
        {
            throw StoreException.Blank();
        }

        if (first > second && second > 0 && ReadGeneration(0) != first)
        {
            throw StoreException.Damaged("its header has changed");
        }
    }

    private protected override void ReadImage(Arena arena)
    {
        int size = Header.ArenaBytes;
        int generation = Header.Generation;
        CollectorKind collector = Header.Collector;
        bool hasVersion1 = Header.Version == 1;
        int otherFile = (generation - 1) & 1;
        int otherGeneration = ReadGeneration(otherFile);
        bool isOtherAbsent = Reader.Length == 0;
        if (otherGeneration != 0 && otherGeneration != generation - 1)
        {
            throw StoreException.Damaged("its two files do not belong together");
        }

        // An older file of another size or collector is what an upgrade has replaced.
        LogReplay? older = otherGeneration != 0 && Header.ArenaBytes == size && Header.Collector == collector ? new LogReplay(Reader, otherFile) : null;
        hasVersion1 |= older != null && Header.Version == 1;
        var newer = new LogReplay(Reader, generation & 1);
        Replay(older, newer, arena);
        if (older != null && older.CopiedBytes != size)
        {
            throw StoreException.Truncated("its older file ends early");
        }

        // The first file is a log over an arena of zeros.
        if (older == null && (generation == 1 ? newer.CopiedBytes == 0 : newer.CopiedBytes != size))
        {
            throw StoreException.Damaged(generation == 1 ? "it holds no whole record" : "its older file is missing");
        }

        _generation = generation - 1;
        StartFile(collector, size);
        _length = newer.End;
        _copiedBytes = newer.CopiedBytes;
        _endsInVersion1 = Reader.Frame.IsVersion1;
        _mayHaveRemains = newer.End != Reader.Length;
        _needsRewrite = hasVersion1 || FlipsFound > 0;
        _doubtedFiles = isOtherAbsent && _copiedBytes == size ? 1 << otherFile : 0;
        _filesWithVoids = newer.VoidCount > 0 || _mayHaveRemains || (older != null && older.VoidCount > 0) ? 0b11 : 0;
        SeemedBlank = false;
    }

    private protected override void Settle(Arena arena)
    {
        if (FlipsFound > 0)
        {
            TryRewrite(arena);
        }
    }

    private int GenerationOrZero(int file)
    {
        try
        {
            return ReadGeneration(file);
        }
        catch (StoreException)
        {
            // Formatting is asked for, so a file that is not ours goes like any other.
            return 0;
        }
    }

    private void Replay(LogReplay? older, LogReplay newer, Arena arena)
    {
        Reader.Frame.Repairs = 0;
        for (int run = 0; run == 0 || newer.MustRunAgain || (older != null && older.MustRunAgain); run++)
        {
            if (run > Attempts)
            {
                throw StoreException.Damaged("a void mark names no record");
            }

            Array.Clear(arena.Bytes, 0, arena.Layout.Size);
            older?.Run(arena.Bytes, arena.Layout.Size);
            newer.Run(arena.Bytes, arena.Layout.Size);
            FlipsFound = run == 0 ? Reader.Frame.Repairs : FlipsFound;
        }
    }

    private void ScrubPiece(int file)
    {
        try
        {
            Reader.Frame.IsVersion1 = false;
            _needsRewrite = Reader.ReadPiece(_scrubbedBytes, mayRepair: false) > Piece.Header;
        }
        finally
        {
            Reader.Close();
        }

        CountRepairs(_needsRewrite && (_filesWithVoids & (1 << file)) == 0 ? 1 : 0);
        _needsRewrite |= Reader.Frame.IsVersion1;
        _scrubbedBytes += Reader.PieceBytes;
    }
}
