using System.Text;
using System.Text.RegularExpressions;
using NanoGc.CardTools.Scripts;
using NanoGc.Host;

namespace NanoGc.CardTools;

/// <param name="Apdu">Null for a reset.</param>
internal sealed record ScriptStep(int Line, byte[]? Apdu)
{
    /// <summary>The APDU in hex, cut short where it is long.</summary>
    public string Summary => Apdu is null ? "reset" : Apdu.Length <= 14 ? Convert.ToHexString(Apdu) : Convert.ToHexString(Apdu, 0, 12) + "...";
}

/// <summary>
/// A script in scriptor's format: a hex APDU a line, # comments, reset, exit, and a backslash to go on in the next line.
/// A line may also be a <see cref="ToolLine"/>, and the whole an <see cref="ApduToolScript"/>.
/// </summary>
internal sealed partial record ApduScript(string Path, IReadOnlyList<ScriptStep> Steps)
{
    /// <summary>A header, an extended Lc, 65,535 bytes and an extended Le.</summary>
    public const int MaxApduBytes = 4 + 3 + ushort.MaxValue + 2;

    /// <summary>The name that stands for standard input.</summary>
    public const string StandardInput = "-";

    /// <summary>What of the script was not taken as it stands.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public static ApduScript Read(string path, Stream? input = null) =>
        path == StandardInput ? Parse("standard input", TextFile.Read(input ?? Stream.Null, "standard input")) : Parse(path, TextFile.Read(path));

    public static ApduScript Parse(string path, string text) =>
        text.StartsWith("PK\u0003\u0004", StringComparison.Ordinal) ? throw new InputException($"{path}: it is a zip archive, not a script; the CAP file comes first, and then the script")
        : Statement().IsMatch(Exit().Split(text, 2)[0]) && !ToolLine.IsIn(text) ? new ApduToolScript(path).Parse(text)
        : ParseLines(path, text);

    // What follows is not read, so it has no say in the format.
    [GeneratedRegex(@"^[ \t]*exit\b", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Exit();

    // A semicolon outside a comment.
    [GeneratedRegex("^(?:[^#/;\n]|/[^/\n]|//aid/)*;", RegexOptions.Multiline | RegexOptions.NonBacktracking)]
    private static partial Regex Statement();

    [GeneratedRegex(@"#|(?<!\S)//")]
    private static partial Regex Comment();

    private static ApduScript ParseLines(string path, string text)
    {
        List<ScriptStep> steps = [];
        var pending = new StringBuilder();
        int line = 0;
        int firstLine = 0;
        foreach (ReadOnlySpan<char> whole in text.AsSpan().EnumerateLines())
        {
            firstLine = pending.Length == 0 ? line + 1 : firstLine;
            line++;
            Regex.ValueMatchEnumerator comments = Comment().EnumerateMatches(whole);
            ReadOnlySpan<char> content = (comments.MoveNext() ? whole[..comments.Current.Index] : whole).Trim();
            if (content.EndsWith('\\'))
            {
                pending.Append(content[..^1]).Append(' ');
                continue;
            }

            string command = pending.Append(content).ToString().Trim();
            pending.Clear();
            if (command.Equals("exit", StringComparison.OrdinalIgnoreCase))
            {
                break;
            }

            if (command.Length > 0)
            {
                steps.AddRange(command.Equals("reset", StringComparison.OrdinalIgnoreCase) ? [new ScriptStep(firstLine, null)] : ParseApdus(path, firstLine, command));
            }
        }

        return pending.Length == 0 ? new ApduScript(path, steps) : throw InputException.At(path, line, "the script ends in a backslash");
    }

    private static List<ScriptStep> ParseApdus(string path, int line, string text)
    {
        bool runsTool = ToolLine.IsIn(text);
        List<byte[]> apdus;
        try
        {
            apdus = runsTool ? ToolLine.Parse(text) : [Hex.Parse(text)];
        }
        catch (InputException error)
        {
            throw InputException.At(path, line, runsTool ? error.Message : $"{error.Message}; a line is an APDU in hex, or reset");
        }

        return apdus.ConvertAll(apdu => apdu.Length is >= 4 and <= MaxApduBytes
            ? new ScriptStep(line, apdu)
            : throw InputException.At(path, line, $"an APDU has 4 to {MaxApduBytes:N0} bytes, and this has {apdu.Length:N0}"));
    }
}
