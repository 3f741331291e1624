using System.Collections;

namespace NanoGc.Persistence;

/// <summary>
/// Applies one file's records to an arena. A write that failed may have left part of a record: at the file's end, or
/// followed by a void mark that names its start. That shows only once some of it is applied, so it takes a second run.
/// </summary>
internal sealed class LogReplay(LogReader reader, int file)
{
    /// <summary>Where the last whole record or header ends.</summary>
    public int End;

    /// <summary>How much of the arena the records have copied.</summary>
    public int CopiedBytes;

    /// <summary>Whether the arena holds something that the next run will leave out.</summary>
    public bool MustRunAgain;

    /// <summary>A run stops on reaching this position.</summary>
    public int Limit = int.MaxValue;

    // Each is the start and the end of a stretch of the file that does not count.
    private readonly ArrayList _voids = new();

    public int VoidCount => _voids.Count;

    /// <summary>Whether a file holds anything but headers and the start of a first record, which is to say anything to lose.</summary>
    public static bool HasRecords(LogReader reader, int file)
    {
        reader.Select(file);
        reader.Frame.IsVersion1 = true;
        try
        {
            for (int position = 0; ; position += reader.PieceBytes)
            {
                Piece piece = reader.ReadPiece(position, mayRepair: true);
                if (piece != Piece.Header && (piece != Piece.Frame || reader.Frame.IsLast || reader.Frame.IsVersion1))
                {
                    return piece != Piece.Unfinished;
                }
            }
        }
        finally
        {
            reader.Close();
        }
    }

    /// <exception cref="StoreException">The file is damaged at <see cref="End"/> or after it.</exception>
    public void Run(byte[] arena, int arenaBytes)
    {
        End = CopiedBytes = 0;
        MustRunAgain = false;
        reader.Select(file);
        if (reader.Length == 0)
        {
            throw StoreException.Damaged("a file that was there a moment ago is reported absent");
        }

        try
        {
            while (End < reader.Length && End < Limit)
            {
                if (!TrySkipVoid())
                {
                    ApplyRecord(arena, arenaBytes);
                }
            }
        }
        finally
        {
            reader.Close();
        }
    }

    private bool TrySkipVoid()
    {
        int start = End;
        for (int index = 0; index < _voids.Count; index++)
        {
            int[] stretch = (int[])_voids[index]!;
            if (stretch[0] == start)
            {
                End = stretch[1];
                reader.Frame.IsVersion1 = false;
            }
        }

        return End != start;
    }

    private void ApplyRecord(byte[] arena, int arenaBytes)
    {
        Frame frame = reader.Frame;
        int position = End;
        Piece piece;
        int index = 0;
        for (; (piece = reader.ReadPiece(position, mayRepair: true)) == Piece.Frame && (frame.IsVersion1 || frame.Index == index); index++)
        {
            int copiedBytes = frame.Apply(arena, arenaBytes);
            position += reader.PieceBytes;
            if (frame.IsLast)
            {
                End = position;
                CopiedBytes = copiedBytes;
                return;
            }
        }

        if (piece == Piece.Header && position == End && reader.Header.ArenaBytes > 0)
        {
            End += ImageHeader.Length;
            return;
        }

        // Version 1 never went on after a failed write, so a record of its own that stops short has been cut off since.
        bool wasVersion1 = frame.IsVersion1;
        if (!TryFindVoidMark(position))
        {
            frame.IsVersion1 = wasVersion1;
            if (piece == Piece.Truncated || (wasVersion1 && position > End))
            {
                throw piece == Piece.Damaged ? Damage() : StoreException.Truncated("a file ends inside a record");
            }

            CheckUnfinished(position, index);
            Limit = End;
            MustRunAgain |= position > End;
        }
    }

    private static StoreException Damage() => StoreException.Damaged("a record's checksum is wrong");

    /// <summary>Refuses the rest of the file unless it is sound frames that come after the missing one in its record.</summary>
    private void CheckUnfinished(int position, int missing)
    {
        for (int index = missing; ; position += reader.PieceBytes)
        {
            Piece piece = reader.ReadPiece(position, mayRepair: true);
            if (piece == Piece.Unfinished)
            {
                return;
            }

            if (piece != Piece.Frame || reader.Frame.Index <= index)
            {
                throw Damage();
            }

            index = reader.Frame.Index;
        }
    }

    /// <summary>Looks at every position from here on, and skips to after the first mark that voids the record being read.</summary>
    private bool TryFindVoidMark(int from)
    {
        for (int attempt = 0; attempt < 2; attempt++)
        {
            for (int position = from; (position = FindMagic(position)) >= 0; position++)
            {
                if (reader.ReadPiece(position, mayRepair: true) == Piece.Header && reader.Header.ArenaBytes < 0 && reader.Header.ArenaBytes >= -End)
                {
                    MustRunAgain |= -reader.Header.ArenaBytes < from;
                    _voids.Add(new[] { -reader.Header.ArenaBytes, End = position + ImageHeader.Length });
                    return true;
                }
            }
        }

        return false;
    }

    private int FindMagic(int position)
    {
        byte[] bytes = reader.Frame.Bytes;
        while (reader.Length - position >= ImageHeader.Length)
        {
            int count = reader.Length - position < Frame.MaxBytes ? reader.Length - position : Frame.MaxBytes;
            reader.Read(position, 0, count);
            for (int index = 0; index + ImageHeader.Length <= count; index++, position++)
            {
                // One flipped bit leaves the first or the second letter as it was.
                if ((bytes[index] == 'n' || bytes[index + 1] == 'a') && ImageHeader.StartsAt(bytes, index, ImageHeader.Length))
                {
                    return position;
                }
            }
        }

        return -1;
    }
}
