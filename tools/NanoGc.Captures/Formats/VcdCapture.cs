using System.Globalization;
using System.Text.RegularExpressions;
using NanoGc.Captures.Analysis;
using NanoGc.Host;

namespace NanoGc.Captures.Formats;

/// <summary>A value change dump (IEEE 1364). Of several changes to a signal at one time, the last counts.</summary>
internal sealed partial class VcdCapture : Capture
{
    public const int MaxSignals = 200_000;
    public const int MaxScopeLength = 1000;

    private const int MaxSectionWords = 64;

    private readonly TextScanner _text;
    private readonly Dictionary<string, int> _indexOfIdentifier = [];
    private readonly Stack<string> _scopes = new([""]);
    private int _high;
    private int _unknown;

    public VcdCapture(string file, TextScanner text)
        : base(file)
    {
        _text = text;
        while (ReadDeclaration())
        {
        }
    }

    public override string Format => "VCD";

    public override void Read(IReadOnlyList<Probe> probes, PauseAnalyzer analyzer)
    {
        double tick = Tick ?? Nanoseconds.PerSecond / SampleRate ?? throw Error("it has no $timescale; give ticks a second, as in --sample-rate 1MHz");
        int[] wiresOfIndex = new int[_indexOfIdentifier.Count];
        foreach (Probe probe in probes)
        {
            wiresOfIndex[probe.Channel.Index] |= probe.Wire.Bit();
            _unknown |= probe.Wire.Bit();
        }

        var identifiers = _indexOfIdentifier.GetAlternateLookup<ReadOnlySpan<char>>();
        long? time = null;
        for (ReadOnlySpan<char> word; !(word = _text.NextWord()).IsEmpty;)
        {
            if (word[0] == '#')
            {
                long next = ParseTime(word, tick, notBefore: time ?? 0);
                if (next > time)
                {
                    analyzer.Change(time.Value, _high, _unknown);
                }

                time = next;
            }
            else if (word[0] == '$')
            {
                // A $dump section holds ordinary changes, and some writers never end it.
                if (!word.StartsWith("$dump", StringComparison.OrdinalIgnoreCase) && !IsEnd(word))
                {
                    ReadSection(Printable.Of(word));
                }
            }
            else
            {
                char level = SplitChange(word, out ReadOnlySpan<char> identifier);
                SetLevel(level, identifiers.TryGetValue(identifier, out int index)
                    ? wiresOfIndex[index]
                    : throw _text.Error($"no $var declares the identifier '{Printable.Of(identifier)}'"));
                time ??= 0;
            }
        }

        analyzer.Change(time ?? throw _text.Truncated("no values follow its header"), _high, _unknown);
    }

    private static bool IsEnd(ReadOnlySpan<char> word) => word.Equals("$end", StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex(@"^([1-9][0-9]{0,8}(?:\.[0-9]{1,6})?) ?([munpf]?)s$", RegexOptions.IgnoreCase)]
    private static partial Regex Timescale();

    [GeneratedRegex(@"^Acquisition with \S+ channels at (.+)$")]
    private static partial Regex SigrokRate();

    private bool ReadDeclaration()
    {
        ReadOnlySpan<char> word = _text.NextWord();
        if (word is not ['$', ..] || IsEnd(word))
        {
            // sigrok-cli may print a line of its own among the declarations.
            return word.IsEmpty ? throw _text.Truncated("it ends before $enddefinitions") : true;
        }

        string keyword = Printable.Of(word).ToLowerInvariant();
        if (keyword == "$dumpvars")
        {
            // Some writers leave out $enddefinitions.
            return false;
        }

        List<string> words = ReadSection(keyword);
        switch (keyword)
        {
            case "$timescale":
                Tick = ParseTimescale(string.Join(' ', words));
                break;
            case "$comment":
                SampleRate ??= Captures.SampleRate.TryParse(SigrokRate().Match(string.Join(' ', words)).Groups[1].Value);
                IsSimulated |= words is [VcdWriter.SimulatedComment];
                break;
            case "$scope":
                _scopes.Push(words.Count > 1 ? $"{_scopes.Peek()}{string.Join(' ', words.Skip(1))}." : _scopes.Peek());
                if (_scopes.Peek().Length > MaxScopeLength || _scopes.Count > MaxScopeLength)
                {
                    throw _text.Error($"the scope's path is past the limit of {MaxScopeLength} characters");
                }

                break;
            case "$upscope" when _scopes.Count > 1:
                _scopes.Pop();
                break;
            case "$var":
                Declare(words);
                break;
        }

        return keyword != "$enddefinitions";
    }

    private List<string> ReadSection(string keyword)
    {
        List<string> words = [];
        for (ReadOnlySpan<char> word; !IsEnd(word = _text.NextWord());)
        {
            if (word.IsEmpty)
            {
                throw _text.Truncated($"{keyword} has no $end");
            }

            if (words.Count < MaxSectionWords)
            {
                words.Add(word.ToString());
            }
        }

        return words;
    }

    private void Declare(List<string> words)
    {
        if (words is not [string type, string width, string identifier, _, ..])
        {
            throw _text.Error("a $var needs a type, a width, an identifier and a name");
        }

        if (Channels.Count == MaxSignals)
        {
            throw _text.Error(FormattableString.Invariant($"the dump is past the limit of {MaxSignals:N0} signals"));
        }

        _indexOfIdentifier.TryAdd(identifier, _indexOfIdentifier.Count);
        string name = string.Join(' ', words.Skip(3)).Replace(" [", "[", StringComparison.Ordinal);
        Channels.Add(new Channel(name, _indexOfIdentifier[identifier])
        {
            Scope = _scopes.Peek(),
            Unusable = type is "real" or "string" ? $"is a {type}" : width != "1" ? $"is {Printable.Of(width)} bits wide" : null,
        });
    }

    private double ParseTimescale(string text)
    {
        Match match = Timescale().Match(text);
        decimal unit = match.Groups[2].Value.ToLowerInvariant() switch
        {
            "m" => 1e6m,
            "u" => 1e3m,
            "n" => 1,
            "p" => 1e-3m,
            "f" => 1e-6m,
            _ => 1e9m,
        };
        return match.Success
            ? (double)(decimal.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture) * unit)
            : throw _text.Error($"'{Printable.Of(text)}' is not a timescale such as 1 us");
    }

    private long ParseTime(ReadOnlySpan<char> word, double tick, long notBefore)
    {
        if (!ulong.TryParse(word[1..], NumberStyles.None, CultureInfo.InvariantCulture, out ulong ticks) || ticks * tick >= Nanoseconds.Limit)
        {
            throw _text.Error($"'{Printable.Of(word)}' is not a time, or is more than a century");
        }

        long time = double.IsInteger(tick) ? (long)ticks * (long)tick : Nanoseconds.Round(ticks * tick);
        return time >= notBefore ? time : throw _text.Error($"the time {Printable.Of(word)} is earlier than the one before");
    }

    private char SplitChange(ReadOnlySpan<char> word, out ReadOnlySpan<char> identifier)
    {
        // The letters past x and z are VHDL's.
        bool isScalar = word[0] is '0' or '1' or '-' || char.ToLowerInvariant(word[0]) is 'x' or 'z' or 'u' or 'w' or 'h' or 'l';
        if (!isScalar && char.ToLowerInvariant(word[0]) is not ('b' or 'r' or 's'))
        {
            throw _text.Error($"'{Printable.Of(word)}' is neither a time nor a value");
        }

        char level = isScalar ? word[0] : word[^1];
        identifier = isScalar && word.Length > 1 ? word[1..] : _text.NextWord();
        return identifier.IsEmpty ? throw _text.Truncated("its last value has no identifier") : level;
    }

    private void SetLevel(char level, int wires)
    {
        bool isHigh = level is '1' or 'h' or 'H';
        _high = isHigh ? _high | wires : _high & ~wires;
        _unknown = isHigh || level is '0' or 'l' or 'L' ? _unknown & ~wires : _unknown | wires;
    }
}
