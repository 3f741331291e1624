using NanoGc.Memory;

namespace NanoGc.Persistence;

/// <summary>Appends to a file store's files, and reads back what it appended. Each method returns whether the drive has done it.</summary>
internal sealed class LogWriter(IFileStorage storage, LogReader reader)
{
    // Copying twice what changed keeps a file to about one and a half arenas.
    private const int CopyRatio = 2;

    /// <summary>The bytes that the last append had for the file, whether or not they reached it.</summary>
    public int Written;

    /// <summary>Where in the arena the last record's stretch ends.</summary>
    public int StretchEnd;

    private readonly Frame _frame = reader.Frame;
    private bool _isDriveFull;

    public bool TryDelete(int file)
    {
        for (int attempt = 0; attempt < Store.Attempts; attempt++)
        {
            storage.Delete(file);
            if (storage.Length(file) == 0)
            {
                reader.Wear.Touched();
                return true;
            }
        }

        return false;
    }

    public bool TryAppendHeader(int file, int length, ImageHeader header) => TryAppend(file, length, header, null, null, 0);

    /// <summary>
    /// Appends, to a file of the given length, a header and a record; either may be null. The record is the changes and
    /// the arena's next stretch from <paramref name="copiedBytes"/>, or without changes all of the arena.
    /// </summary>
    public bool TryAppend(int file, int length, ImageHeader? header, Arena? arena, ChangeSet? changes, int copiedBytes)
    {
        bool isClosed = false;
        Written = 0;
        _isDriveFull = false;
        try
        {
            storage.OpenToAppend(file);
            if (header != null)
            {
                Append(header.Bytes, ImageHeader.Length);
            }

            if (arena != null)
            {
                AppendRecord(arena.Bytes, arena.Layout.Size, changes, copiedBytes);
            }

            if (!_isDriveFull)
            {
                storage.Close();
                isClosed = true;
            }
        }
        catch (DriveFullException)
        {
            // The caller knows how much room to ask for.
        }
        finally
        {
            if (!isClosed)
            {
                storage.Abandon();
            }
        }

        if (!isClosed || !IsInFile(file, length))
        {
            return false;
        }

        reader.Wear.Appended(length, length + Written);
        return true;
    }

    /// <summary>The length shows bytes that were dropped, and the checksums a gap that a later write left.</summary>
    private bool IsInFile(int file, int position)
    {
        reader.Select(file);
        if (reader.Length != position + Written)
        {
            return false;
        }

        try
        {
            _frame.IsVersion1 = false;
            while (position < reader.Length && reader.ReadPiece(position, mayRepair: false) <= Piece.Header)
            {
                position += reader.PieceBytes;
            }
        }
        finally
        {
            reader.Close();
        }

        return position == reader.Length;
    }

    private void AppendRecord(byte[] arena, int size, ChangeSet? changes, int start)
    {
        _frame.StartRecord();
        StretchEnd = size;
        if (changes == null || changes.CountBytes() > size >> 2)
        {
            // With its stretch, such a record would be most of the arena anyway.
            start = 0;
        }
        else
        {
            int stretch = (CopyRatio * (AddChanges(arena, changes) + Frame.HeadBytes + Frame.CrcBytes + Frame.ExtentHeadBytes)) & ~7;
            StretchEnd = stretch < size - start ? start + stretch : size;
        }

        // The stretch comes last: recovery reads from its end how far the file has got.
        AddRange(arena, start, StretchEnd);
        Append(_frame.Bytes, _frame.Seal(isLast: true));
    }

    /// <summary>Adds each run of changed words to the record, and returns at most how many bytes they take there.</summary>
    private int AddChanges(byte[] arena, ChangeSet changes)
    {
        int total = 0;
        for (int index = 0; index < changes.GroupCount; index++)
        {
            int address = changes.Groups[index] << 6;
            for (int words = changes.Words[address >> 6]; words != 0;)
            {
                int skipped = Bits.Lowest(words);
                int count = Bits.Lowest((words >> skipped) + 1);
                words >>= skipped + count;
                address += skipped << 3;
                AddRange(arena, address, address += count << 3);
                total += Frame.ExtentHeadBytes + (count << 3);
            }
        }

        return total;
    }

    private void AddRange(byte[] arena, int address, int end)
    {
        while ((address += _frame.Add(arena, address, end - address)) < end)
        {
            Append(_frame.Bytes, _frame.Seal(isLast: false));
        }
    }

    /// <summary>Once the drive is full this only counts, so that the error can say what the whole record needs.</summary>
    private void Append(byte[] bytes, int count)
    {
        Written += count;
        try
        {
            if (!_isDriveFull)
            {
                storage.Append(bytes, 0, count);
            }
        }
        catch (DriveFullException)
        {
            _isDriveFull = true;
        }
    }
}
