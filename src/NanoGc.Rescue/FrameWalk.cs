using System;
using System.Collections;
using NanoGc.Persistence;

namespace NanoGc.Rescue;

/// <summary>Goes through the sound frames of a damaged file, of either version, and finds the next after each stretch that is not.</summary>
internal sealed class FrameWalk
{
    /// <summary>The first sound header, which describes the image; null if there is none.</summary>
    public readonly ImageHeader? Header;

    public readonly int File;
    public readonly int Length;

    /// <summary>Where the present frame ends.</summary>
    public int Position;

    /// <summary>Whether something is missing before the present frame, or at the file's end once that is reached.</summary>
    public bool FollowsGap;

    public bool HasGuessed;

    private readonly LogReader _reader;
    private readonly IChecksum _checksum;

    // Each is the start and the end of what a failed write left.
    private readonly ArrayList _voids = new();
    private int _nextIndex;

    /// <summary>Surveys the file for its headers and void marks.</summary>
    public FrameWalk(LogReader reader, IChecksum checksum, int file)
    {
        _reader = reader;
        _checksum = checksum;
        File = file;
        Start();
        Length = reader.Length;
        while (NextPiece() is var piece && piece <= Piece.Header)
        {
            if (piece == Piece.Header && reader.Header.ArenaBytes < 0)
            {
                _voids.Add(new[] { -reader.Header.ArenaBytes, Position });
            }
            else if (piece == Piece.Header && Header == null && (reader.Header.Generation & 1) == file)
            {
                Header = new ImageHeader(checksum);
                Array.Copy(reader.Header.Bytes, Header.Bytes, ImageHeader.Length);
            }
        }
    }

    public void Start()
    {
        _reader.Close();
        _reader.Select(File);
        Position = _nextIndex = 0;
    }

    /// <summary>Reads the next frame into the reader's buffer. Returns false at the file's end.</summary>
    public bool Next()
    {
        FollowsGap = false;
        Piece piece;
        do
        {
            SkipVoids();
            piece = NextPiece();
        }
        while (piece == Piece.Header);

        // A record that stops short is a gap, whether another follows or the file ends.
        Frame frame = _reader.Frame;
        bool isFrame = piece == Piece.Frame;
        FollowsGap |= isFrame ? !frame.IsVersion1 && frame.Index != _nextIndex : _nextIndex != 0;
        _nextIndex = !isFrame || frame.IsLast ? 0 : frame.IsVersion1 ? 1 : frame.Index + 1;
        return isFrame;
    }

    private void SkipVoids()
    {
        for (int index = 0; index < _voids.Count; index++)
        {
            int[] stretch = (int[])_voids[index]!;
            Position = Position >= stretch[0] && Position < stretch[1] ? stretch[1] : Position;
        }
    }

    /// <summary>Returns the next sound frame or header, or else <see cref="Piece.Unfinished"/>.</summary>
    private Piece NextPiece()
    {
        for (bool isExpected = true; Position < _reader.Length; isExpected = false)
        {
            Piece piece = ReadEitherVersion(isExpected);
            if (piece <= Piece.Header)
            {
                Position += _reader.PieceBytes;
                return piece;
            }

            // A file's header holds nothing of the arena.
            FollowsGap |= Position > 0;
            Position = Position == 0 ? ImageHeader.Length : FindLikelyStart(Position + 1);
        }

        _reader.Close();
        return Piece.Unfinished;
    }

    /// <summary>Repairs are tried only where a piece is expected; elsewhere they would make sense of noise.</summary>
    private Piece ReadEitherVersion(bool mayRepair)
    {
        Frame frame = _reader.Frame;
        frame.IsVersion1 = false;
        Piece piece = _reader.ReadPiece(Position, mayRepair || Position == ImageHeader.Length);
        if (piece <= Piece.Header || _reader.Length - Position < Frame.CheckedHeadBytes || frame.HasSoundHead(mayRepair: false))
        {
            return piece;
        }

        frame.IsVersion1 = true;
        piece = _reader.ReadPiece(Position, mayRepair: false);
        int length = frame.Length;
        if (piece == Piece.Damaged && mayRepair && frame.HasSoundHead(mayRepair: false)
            && BitErrors.TryFlip(frame.Bytes, 2, length - 2, _checksum.Compute(frame.Bytes, 0, length) ^ BitErrors.Residue))
        {
            HasGuessed = true;
            return Piece.Frame;
        }

        return piece;
    }

    /// <summary>Passes over bytes that can start neither a header nor a frame of a possible length.</summary>
    private int FindLikelyStart(int position)
    {
        byte[] bytes = _reader.Frame.Bytes;
        while (_reader.Length - position > Frame.HeadBytes)
        {
            int count = _reader.Length - position < Frame.MaxBytes ? _reader.Length - position : Frame.MaxBytes;
            _reader.Read(position, 0, count);
            for (int index = 0; index + Frame.HeadBytes < count; index++, position++)
            {
                int length = bytes[index] | (bytes[index + 1] << 8);
                if ((length > Frame.HeadBytes && length <= Frame.MaxBytes) || ImageHeader.StartsAt(bytes, index, ImageHeader.Length))
                {
                    return position;
                }
            }
        }

        return _reader.Length;
    }
}
