using System.Globalization;

namespace NanoGc.Captures.Formats;

/// <summary>The settings under one heading of a session's INI file.</summary>
internal sealed class IniSection
{
    private readonly Dictionary<string, string> _values = [];

    /// <param name="text">The whole file.</param>
    /// <param name="heading">How the section's first line starts.</param>
    public IniSection(string text, string heading)
    {
        IEnumerable<string> lines = text.Split('\n', StringSplitOptions.TrimEntries)
            .SkipWhile(line => !line.StartsWith(heading, StringComparison.Ordinal)).Skip(1).TakeWhile(line => !line.StartsWith('['));
        foreach (string line in lines)
        {
            if (line.Split('=', 2, StringSplitOptions.TrimEntries) is [string key, string value])
            {
                _values[key] = value;
            }
        }
    }

    public string? Text(string key) => _values.GetValueOrDefault(key);

    public long? Number(string key) => Parse(Text(key));

    /// <summary>The settings such as <c>probe3</c>, in order of their numbers.</summary>
    public IEnumerable<(int Number, string Name)> Numbered(string prefix) =>
        from entry in _values
        where entry.Key.StartsWith(prefix, StringComparison.Ordinal)
        let number = Parse(entry.Key.AsSpan(prefix.Length))
        where number <= int.MaxValue
        orderby number
        select ((int)number.Value, entry.Value);

    private static long? Parse(ReadOnlySpan<char> text) => long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long number) ? number : null;
}
