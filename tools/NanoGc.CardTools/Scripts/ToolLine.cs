using System.Text.RegularExpressions;
using NanoGc.CardTools.Running;
using NanoGc.Host;

namespace NanoGc.CardTools.Scripts;

/// <summary>A line that runs GlobalPlatformPro or opensc-tool, or one from the trace that <c>gp -d</c> prints.</summary>
internal static partial class ToolLine
{
    /// <summary>Whether a text has such a line, or is one.</summary>
    public static bool IsIn(string text) => Start().IsMatch(text);

    public static List<byte[]> Parse(string line)
    {
        Match start = Start().Match(line);
        string rest = line[(start.Index + start.Length)..];
        if (start.Groups["trace"].Success)
        {
            return start.Groups["trace"].Value == ">>" ? [Hex.Parse(rest)] : [];
        }

        bool isGp = !start.Groups["opensc"].Success;
        string[] words = [.. Word().Matches(rest).Select(word => word.Value.Trim('"', '\''))];
        (List<byte[]> selects, List<byte[]> apdus) = ([], []);
        for (int i = 0; i < words.Length; i++)
        {
            string option = words[i];
            string Value() => ++i < words.Length ? words[i] : throw new InputException($"{option} has no value");
            switch (isGp, option.StartsWith("--", StringComparison.Ordinal) ? option[1..] : option)
            {
                case (true, "-a" or "-apdu") or (false, "-s" or "-send-apdu"):
                    apdus.Add(Hex.Parse(Value()));
                    break;
                case (true, "-applet"):
                    selects = [ManagementApdus.Select(Hex.ParseAid(Value()))];
                    break;
                case (_, "-r" or "-reader") or (false, "-c" or "-card-driver"):
                    Value();
                    break;
                case (_, "-d" or "-debug" or "-v" or "-verbose" or "-w" or "-wait"):
                    break;
                default:
                    throw new InputException($"'{Hex.Shown(option)}' sends no plain APDU; for that, run the tool itself against card serve");
            }
        }

        return [.. selects, .. apdus];
    }

    [GeneratedRegex(
        """^[ \t]*(?:A(?<trace>>>|<<)(?: T=\d)?(?: \([\d+]+\))?|(?:\$ )?(?:java -jar )?(?:[^\s/#][^\s]*[/\\]|/[^\s/]\S*/)?(?:gp|(?<opensc>opensc-tool))(?:\.jar|\.exe)?(?=\s|$))""",
        RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Start();

    [GeneratedRegex("""
        "[^"]*"|'[^']*'|[^\s=;]+
        """)]
    private static partial Regex Word();
}
