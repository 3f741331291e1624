using System.IO.Hashing;
using NanoGc.Host;
using NanoGc.Samples;

namespace NanoGc.Simulation.Queue;

/// <summary>Gives each line of a file as a message, with its line end, byte for byte and in no particular encoding.</summary>
internal sealed class LineSensor : ISensor, IDisposable
{
    private const int MaxFileBytes = 256 * 1024 * 1024;

    private readonly FileStream _file;

    // The part of the file that is in memory.
    private readonly byte[] _window = new byte[4 * MessageQueue.MaxMessageBytes];
    private int _windowStart;
    private int _windowEnd;

    /// <summary>Looks through the file, and refuses it if a line is too long for the queue.</summary>
    public LineSensor(string path)
    {
        Path = path;
        _file = TextFile.OpenSeekable(path, MaxFileBytes);
        Length = (int)_file.Length;
        var hash = new XxHash64();
        for (int start = 0, end; start < Length; start = end)
        {
            end = NextLine(start);
            Lines++;
            if (end - start > MessageQueue.MaxMessageBytes)
            {
                _file.Dispose();
                throw InputException.At(path, Lines, $"the line has {end - start} bytes, and the limit for a message is {MessageQueue.MaxMessageBytes}");
            }

            hash.Append(Bytes(start, end));
        }

        Fingerprint = (long)hash.GetCurrentHashAsUInt64();
    }

    public string Path { get; }

    public int Length { get; }

    public int Lines { get; }

    /// <summary>Tells this input from another when a later run finds the queue in its image.</summary>
    public long Fingerprint { get; }

    public int Read(int position, byte[] buffer, int most, out bool endsMessage)
    {
        int limit = Math.Min(position + most, Length);
        int end = LineEnd(position, limit);
        endsMessage = end <= limit;
        end = Math.Min(end, limit);
        Bytes(position, end).CopyTo(buffer);
        return position < Length ? end - position : -1;
    }

    /// <summary>The number of the line that holds a position.</summary>
    public int LineAt(int position)
    {
        int line = 1;
        for (int end = NextLine(0); end <= position && end < Length; end = NextLine(end))
        {
            line++;
        }

        return line;
    }

    public void Dispose() => _file.Dispose();

    private int NextLine(int start)
    {
        for (int limit; ; start = limit - 1)
        {
            limit = Math.Min(start + MessageQueue.MaxMessageBytes, Length);
            if (LineEnd(start, limit) is int end && end <= limit)
            {
                return end;
            }
        }
    }

    /// <summary>Returns the position after the next LF, CRLF or lone CR; or one above the limit, if the line goes on past it.</summary>
    private int LineEnd(int start, int limit)
    {
        ReadOnlySpan<byte> bytes = Bytes(start, Math.Min(limit + 1, Length));
        int found = bytes[..(limit - start)].IndexOfAny((byte)'\n', (byte)'\r');
        if (found < 0)
        {
            return limit == Length ? limit : limit + 1;
        }

        return start + found + (bytes[found..].StartsWith("\r\n"u8) ? 2 : 1);
    }

    private ReadOnlySpan<byte> Bytes(int start, int end)
    {
        if (start < _windowStart || end > _windowEnd)
        {
            _file.Position = _windowStart = start;
            _windowEnd = start + _file.ReadAtLeast(_window, _window.Length, throwOnEndOfStream: false);
        }

        return end <= _windowEnd ? _window.AsSpan(start - _windowStart, end - start) : throw new InputException($"{Path}: the file became shorter while it was read");
    }
}
