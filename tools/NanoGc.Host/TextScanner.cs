namespace NanoGc.Host;

/// <summary>Streams text as lines or as words, without allocating. A result is valid until the next call.</summary>
public sealed class TextScanner(string file, TextReader reader, int maxLength = TextScanner.MaxLength)
{
    /// <summary>The longest line or word, unless the caller allows another length.</summary>
    public const int MaxLength = 1 << 18;

    private readonly char[] _buffer = new char[maxLength];
    private int _start;
    private int _end;
    private long _lineEnds;
    private char _lastSeparator;
    private bool _isCutShort;

    /// <summary>The line of the last result, counted from 1.</summary>
    public long Line { get; private set; } = 1;

    /// <summary>The next line that is not empty. Empty at the end of the file.</summary>
    public ReadOnlySpan<char> NextLine() => Next(endsAtSpace: false);

    /// <summary>The next run of characters without white space. Empty at the end of the file.</summary>
    public ReadOnlySpan<char> NextWord() => Next(endsAtSpace: true);

    /// <summary>An error in the last result. Where the file stops within that, the likely cause is named too.</summary>
    public InputException Error(string cause) => _isCutShort ? Truncated(cause) : InputException.At(file, Line, cause);

    public InputException Truncated(string evidence) => InputException.At(file, Line, $"the file is truncated: {evidence}");

    // Control-Z ends some DOS files, and a no-break space comes from pasting.
    private static bool IsSeparator(char letter, bool endsAtSpace) =>
        letter is '\n' or '\r' or '\x1A' || (endsAtSpace && letter is ' ' or '\t' or '\f' or '\u00A0');

    private ReadOnlySpan<char> Next(bool endsAtSpace)
    {
        while (true)
        {
            ReadOnlySpan<char> rest = _buffer.AsSpan(_start.._end);
            int length = 0;
            while (length < rest.Length && !IsSeparator(rest[length], endsAtSpace))
            {
                length++;
            }

            if (length == rest.Length)
            {
                if (Refill())
                {
                    continue;
                }

                _isCutShort |= length > 0;
                Line = length > 0 ? _lineEnds + 1 : Line;
                _start = _end;
                return _buffer.AsSpan(0, length);
            }

            char separator = rest[length];
            Line = length > 0 ? _lineEnds + 1 : Line;
            if (separator == '\r' || (separator == '\n' && (length > 0 || _lastSeparator != '\r')))
            {
                _lineEnds++;
            }

            _lastSeparator = separator;
            _start += length + 1;
            if (length > 0)
            {
                return rest[..length];
            }
        }
    }

    private bool Refill()
    {
        _buffer.AsSpan(_start.._end).CopyTo(_buffer);
        (_start, _end) = (0, _end - _start);
        if (_end == _buffer.Length)
        {
            throw InputException.At(file, _lineEnds + 1, FormattableString.Invariant($"the line is past the limit of {maxLength:N0} characters"));
        }

        int count = reader.Read(_buffer.AsSpan(_end));
        _end += count;
        return count > 0;
    }
}
