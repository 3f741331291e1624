using System.Globalization;
using NanoGc.Host;

namespace NanoGc.Simulation.Scripts;

/// <summary>Reads a whole heap script, so that a mistake on its last line stops it before its first has run.</summary>
internal static class ScriptReader
{
    private const int MaxPathLength = 65536;
    private const int MaxLineLength = 1 << 20;

    // Each verb's arguments, as the manual writes them.
    private static readonly Dictionary<Verb, string[]> Arguments = new()
    {
        [Verb.New] = ["PATH", "REFS", "BYTES"],
        [Verb.Link] = ["PATH", "PATH2"],
        [Verb.Put] = ["PATH", "OFFSET", "HEX"],
        [Verb.Get] = ["PATH", "OFFSET", "LENGTH"],
        [Verb.Same] = ["PATH", "PATH2"],
        [Verb.Step] = ["N"],
    };

    private static readonly Dictionary<string, Verb> Verbs = Enum.GetValues<Verb>().ToDictionary(verb => verb.ToString().ToLowerInvariant(), StringComparer.OrdinalIgnoreCase);

    /// <summary>Checks every line, and returns commands that are parsed again as they run, since all at once would not fit in memory.</summary>
    public static IEnumerable<ScriptLine> Read(string file)
    {
        IEnumerable<ScriptLine> script = Commands(file, TextFile.ReadBytes(file));
        _ = script.Count();
        return script;
    }

    private static IEnumerable<ScriptLine> Commands(string file, byte[] bytes)
    {
        using TextReader reader = TextFile.Reader(bytes);
        var text = new TextScanner(file, reader, MaxLineLength);
        while (Next(file, text) is { } command)
        {
            yield return command;
        }
    }

    private static ScriptLine? Next(string file, TextScanner text)
    {
        for (ReadOnlySpan<char> line; !(line = text.NextLine()).IsEmpty;)
        {
            string command = (line.IndexOf('#') is >= 0 and int comment ? line[..comment] : line).ToString().Replace("\uFEFF", "", StringComparison.Ordinal);
            try
            {
                if (command.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) is [_, ..] words)
                {
                    return Parse((int)text.Line, words);
                }
            }
            catch (FormatException error)
            {
                throw InputException.At(file, text.Line, error.Message);
            }
        }

        return null;
    }

    private static ScriptLine Parse(int number, string[] words)
    {
        if (!Verbs.TryGetValue(words[0], out Verb verb))
        {
            throw new FormatException($"{Quote(words[0])} is not a command; the commands are {string.Join(", ", Verbs.Keys)}");
        }

        string[] names = Arguments.GetValueOrDefault(verb, []);
        if (words.Length - 1 < names.Length || (words.Length - 1 > names.Length && verb != Verb.Put))
        {
            throw new FormatException($"the command is '{string.Join(' ', [words[0].ToLowerInvariant(), .. names])}', and this line has {words.Length - 1} arguments");
        }

        List<int[]> paths = [];
        List<int> numbers = [];
        byte[] bytes = [];
        foreach ((int index, string name) in names.Index())
        {
            string word = words[index + 1];
            if (name == "HEX")
            {
                bytes = ParseHex(string.Concat(words[(index + 1)..]));
            }
            else if (name is "PATH" or "PATH2")
            {
                paths.Add(name == "PATH2" && word.Equals("null", StringComparison.OrdinalIgnoreCase) ? [] : ParsePath(word));
            }
            else
            {
                numbers.Add(ParseNumber(word) ?? throw new FormatException($"{name} is {Quote(word)}; it must be a whole number from 0 to {int.MaxValue}"));
            }
        }

        return new ScriptLine(number, verb, [.. paths], [.. numbers], bytes);
    }

    private static int? ParseNumber(string word) => int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : null;

    private static int[] ParsePath(string word)
    {
        if (word.AsSpan().Count('.') >= MaxPathLength)
        {
            throw new FormatException($"the path has more than the limit of {MaxPathLength} steps");
        }

        int[] path = [.. word.Split('.').Select(step => ParseNumber(step) ?? throw new FormatException($"{Quote(word)} is not a path; write a root and slots, as in 0.2.1"))];
        return path[0] < Heap.RootCount ? path : throw new FormatException($"there is no root {path[0]}; roots are 0 to {Heap.RootCount - 1}");
    }

    private static byte[] ParseHex(string word)
    {
        string digits = word.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? word[2..] : word;
        return digits.Length > 0 && digits.Length % 2 == 0 && digits.All(char.IsAsciiHexDigit)
            ? Convert.FromHexString(digits)
            : throw new FormatException($"{Quote(word)} is not hex; write two digits for each byte");
    }

    /// <summary>Shows a user's word without flooding the terminal or steering it.</summary>
    private static string Quote(string word) => $"'{string.Concat(word.Take(40).Select(letter => char.IsControl(letter) ? '?' : letter))}{(word.Length > 40 ? "…" : "")}'";
}
