using System;
using NanoGc.Memory;
using NanoGc.Persistence;

namespace NanoGc.Rescue;

/// <summary>
/// Replays what is sound in a drive's files. A gap may have changed any word, so a commit is whole only if every word
/// has been written since the last gap before it. The records' stretches often make that true again after the damage.
/// </summary>
internal sealed class DriveSearch(FileStore store) : Search
{
    private readonly LogReader _reader = store.Reader;
    private ImageHeader _header = store.Header;
    private Arena? _arena;

    // The file written last, and its generation.
    private FrameWalk? _newer;
    private int _generation;
    private bool _needsNoOlder;

    // The newest whole commit so far ends at this position of this file.
    private FrameWalk? _bestFile;
    private int _bestEnd;

    public override bool TryFind(ImageHeader? given)
    {
        try
        {
            return TryFiles(new FrameWalk(_reader, store.Checksum, 0), new FrameWalk(_reader, store.Checksum, 1), given);
        }
        finally
        {
            _reader.Close();
        }
    }

    /// <summary>The newer file is first made to hold the commit by itself, so that the older can give way to a sound one.</summary>
    public override bool TryRestore()
    {
        var writer = new LogWriter(_reader.Storage, _reader);
        int file = _newer!.File;
        int size = _header.ArenaBytes;
        _header.Describe(_header.Collector, size, _generation);
        if (!(_needsNoOlder || writer.TryAppend(file, _reader.LengthOf(file), _header, _arena, null, 0)) || !writer.TryDelete(1 - file))
        {
            return false;
        }

        _header.Describe(_header.Collector, size, _generation + 1);
        return writer.TryAppend(1 - file, 0, _header, _arena, null, 0) && writer.TryDelete(file);
    }

    private static int GenerationOf(FrameWalk file) => file.Header != null && IsUsable(file.Header) ? file.Header.Generation : 0;

    private bool TryFiles(FrameWalk first, FrameWalk second, ImageHeader? given)
    {
        _newer = GenerationOf(first) > GenerationOf(second) || second.Length == 0 ? first : second;
        FrameWalk older = _newer == first ? second : first;
        _generation = GenerationOf(_newer);
        if ((_generation > 0 ? _newer.Header : given) is not { } header)
        {
            return false;
        }

        Adopt(header);
        bool isZeroBased = _generation == 1 || (_generation == 2 && GenerationOf(older) == 1);
        _generation = _generation > 0 ? _generation : 2 + _newer.File;
        if (older.Length > 0 && GenerationOf(older) == 0 && IsComplete(_newer))
        {
            // An older file is always complete. Where both are, the one without a header may be either.
            if (IsComplete(older))
            {
                Doubt = "a file has lost its header, and may have held newer commits";
                return TryReplay(null, _newer, isZeroBased);
            }

            FrameWalk swapped = older;
            older = _newer;
            _newer = swapped;
            _generation++;
        }

        bool isOfOtherShape = GenerationOf(older) > 0 && (older.Header!.ArenaBytes != header.ArenaBytes || older.Header.Collector != header.Collector);
        bool belongs = older.Length > 0 && _generation > 1 && !isOfOtherShape && (GenerationOf(older) == 0 || GenerationOf(older) == _generation - 1);
        bool standsAlone = TryReplay(null, _newer, _generation == 1);
        if (standsAlone || (belongs && TryReplay(older, _newer, isZeroBased)))
        {
            _needsNoOlder = standsAlone && GenerationOf(_newer) > 0;
            return true;
        }

        if (belongs || GenerationOf(older) == 0)
        {
            return false;
        }

        // The other file is from before an upgrade, or from long ago.
        int lost = LostSaves;
        Adopt(older.Header!);
        bool isFound = TryReplay(null, older, GenerationOf(older) == 1);
        LostSaves += lost;
        return isFound;
    }

    private void Adopt(ImageHeader header)
    {
        _header = header;
        _arena = null;
        _arena = NewArena(header.ArenaBytes);
    }

    private bool IsComplete(FrameWalk file)
    {
        int copiedBytes = 0;
        for (file.Start(); file.Next();)
        {
            int end = TryApply();
            copiedBytes = _reader.Frame.IsLast ? end : copiedBytes;
        }

        return copiedBytes == _header.ArenaBytes;
    }

    /// <summary>One run finds the newest whole commit, and a second stops there.</summary>
    private bool TryReplay(FrameWalk? older, FrameWalk newer, bool isZeroBased)
    {
        _bestFile = null;
        LostSaves = 0;
        ChangeSet known = _arena!.Changes!;
        known.Clear();
        known.TouchRange(0, isZeroBased ? _header.ArenaBytes : 0);
        if (older != null)
        {
            Survey(older, mustBeComplete: true);
        }

        Survey(newer, mustBeComplete: false);
        if (_bestFile == null)
        {
            return false;
        }

        Array.Clear(_arena.Bytes, 0, _header.ArenaBytes);
        if (older != null && older != _bestFile)
        {
            ApplyUpTo(older, older.Length);
        }

        ApplyUpTo(_bestFile, _bestEnd);
        return true;
    }

    private void Survey(FrameWalk file, bool mustBeComplete)
    {
        ChangeSet known = _arena!.Changes!;
        int copiedBytes = 0;
        bool isWhole = false;
        for (file.Start(); file.Next();)
        {
            if (file.FollowsGap)
            {
                known.Clear();
                isWhole = false;
                LostSaves += _reader.Frame.IsVersion1 || _reader.Frame.Index == 0 ? 1 : 0;
            }

            int end = TryApply();
            isWhole &= end >= 0;
            if (_reader.Frame.IsLast)
            {
                copiedBytes = end;
                LostSaves++;
                if (isWhole = isWhole || (known.GroupCount == known.Words.Length && known.CountBytes() == _header.ArenaBytes))
                {
                    _bestFile = file;
                    _bestEnd = file.Position;
                    LostSaves = 0;
                }
            }
        }

        // An older file may end in a write that failed, but not before it is complete.
        if (mustBeComplete ? copiedBytes != _header.ArenaBytes : file.FollowsGap)
        {
            known.Clear();
            LostSaves++;
        }
    }

    private void ApplyUpTo(FrameWalk file, int end)
    {
        file.HasGuessed = false;
        for (file.Start(); file.Position < end && file.Next();)
        {
            TryApply();
        }

        Doubt = file.HasGuessed ? Version1Repair : Doubt;
    }

    /// <summary>Returns where the frame's last extent ends, or -1 for one that is not of this arena, which counts as a gap.</summary>
    private int TryApply()
    {
        try
        {
            return _reader.Frame.Apply(_arena!.Bytes, _header.ArenaBytes, _arena.Changes);
        }
        catch (StoreException)
        {
            _arena!.Changes!.Clear();
            return -1;
        }
    }
}
