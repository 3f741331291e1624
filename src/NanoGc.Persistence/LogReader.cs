using System;

namespace NanoGc.Persistence;

/// <summary>What lies at some position of a file store's file.</summary>
internal enum Piece
{
    Frame,

    /// <summary>A header: at the file's start, or a void mark, or one that was written to see whether the file existed.</summary>
    Header,

    /// <summary>The file ends inside something that a failed write left.</summary>
    Unfinished,

    /// <summary>The file ends inside a frame of version 1.</summary>
    Truncated,
    Damaged,
}

/// <summary>Reads the pieces of one file at a time, from any position. What fails its checksum is read again.</summary>
internal sealed class LogReader(IFileStorage storage, IChecksum checksum)
{
    private const int Closed = -1;

    public readonly IFileStorage Storage = storage;
    public readonly FlashWear Wear = new();
    public readonly Frame Frame = new(checksum);
    public readonly ImageHeader Header = new(checksum);

    /// <summary>The length of the selected file.</summary>
    public int Length;

    /// <summary>The bytes that the last sound piece takes.</summary>
    public int PieceBytes;

    private readonly bool _canSeek = storage is ISeekableFileStorage;
    private int _file;
    private int _position = Closed;

    /// <summary>A file is taken for absent only after several askings: the ESP32's File.Exists answers false on any error.</summary>
    public int LengthOf(int file)
    {
        int length = 0;
        for (int attempt = 0; attempt < Store.Attempts && length == 0; attempt++)
        {
            length = Storage.Length(file);
        }

        if (length > 0)
        {
            Wear.Touched();
        }

        return length;
    }

    /// <summary>Chooses the file to read. Whoever reads must <see cref="Close"/> it.</summary>
    public void Select(int file)
    {
        _file = file;
        Length = LengthOf(file);
    }

    public void Close()
    {
        if (_position == Closed)
        {
            return;
        }

        bool isClosed = false;
        _position = Closed;
        try
        {
            Storage.Close();
            isClosed = true;
        }
        finally
        {
            if (!isClosed)
            {
                Storage.Abandon();
            }
        }
    }

    /// <summary>Reads bytes into the frame's buffer. On its way to them it may overwrite all of that.</summary>
    public void Read(int position, int offset, int count)
    {
        if (_position == Closed || (position < _position && !_canSeek))
        {
            Reopen();
        }

        if (_canSeek && position != _position)
        {
            ((ISeekableFileStorage)Storage).Seek(_position = position);
        }

        for (int part; _position < position; _position += part)
        {
            Storage.Read(Frame.Bytes, 0, part = position - _position < Frame.MaxBytes ? position - _position : Frame.MaxBytes);
        }

        Storage.Read(Frame.Bytes, offset, count);
        _position += count;
    }

    /// <summary>Reads a piece into <see cref="Frame"/> or <see cref="Header"/>. A header gives the version of the frames after it.</summary>
    public Piece ReadPiece(int position, bool mayRepair)
    {
        for (int attempt = 1; ; attempt++)
        {
            Piece piece = ReadOnce(position, mayRepair && attempt == Store.Attempts);
            if (piece <= Piece.Header || attempt == Store.Attempts)
            {
                return piece;
            }
        }
    }

    private void Reopen()
    {
        Close();
        bool isOpen = false;
        try
        {
            Storage.OpenToRead(_file);
            isOpen = true;
            Wear.Touched();
            _position = 0;
        }
        finally
        {
            if (!isOpen)
            {
                Storage.Abandon();
            }
        }
    }

    private Piece ReadOnce(int position, bool mayRepair)
    {
        const int Head = Frame.CheckedHeadBytes;
        Frame frame = Frame;
        int left = Length - position;
        if (left <= 0)
        {
            return Piece.Unfinished;
        }

        Read(position, 0, left < Head ? left : Head);
        if (ImageHeader.StartsAt(frame.Bytes, 0, left))
        {
            return left < ImageHeader.Length ? Piece.Unfinished : ReadRestOfHeader(position, mayRepair);
        }

        if (left >= Head && !frame.HasSoundHead(mayRepair))
        {
            return Piece.Damaged;
        }

        if (left < Head || frame.Length > left)
        {
            return frame.IsVersion1 ? Piece.Truncated : Piece.Unfinished;
        }

        Read(position + Head, Head, (PieceBytes = frame.Length) - Head);
        return frame.IsSound(mayRepair) ? Piece.Frame : Piece.Damaged;
    }

    private Piece ReadRestOfHeader(int position, bool mayRepair)
    {
        Read(position + Frame.CheckedHeadBytes, Frame.CheckedHeadBytes, ImageHeader.Length - Frame.CheckedHeadBytes);
        Array.Copy(Frame.Bytes, Header.Bytes, PieceBytes = ImageHeader.Length);
        if (!Header.IsSound)
        {
            if (!mayRepair || !Header.TryRepair())
            {
                return Piece.Damaged;
            }

            Frame.Repairs++;
        }

        Frame.IsVersion1 = Header.Version == 1;
        return Piece.Header;
    }
}
