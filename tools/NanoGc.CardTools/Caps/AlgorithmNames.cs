using NanoGc.Card.Loading;

namespace NanoGc.CardTools.Caps;

/// <summary>Writes a call that asks for an algorithm with the names of its constants.</summary>
internal static class AlgorithmNames
{
    private static readonly Lazy<string[][]> Lines = new(() =>
    {
        using var text = new StreamReader(typeof(AlgorithmNames).Assembly.GetManifestResourceStream("algorithm-names.txt")!);
        return [.. text.ReadToEnd().Split('\n', StringSplitOptions.TrimEntries).Select(line => line.Split(' '))];
    });

    public static string OfCall(int classId, int member, long[] arguments)
    {
        // The card's own classes have no names. Their objects refuse when they were made on a card with more algorithms.
        if (classId >> 8 == 0)
        {
            return "the algorithm of a key or an engine that it already holds";
        }

        string type = ApiNames.Of(classId).Split('.', 3)[^1];
        string[] kinds = Array.Find(Lines.Value, words => words is ["call", var name, var token, ..] && name == type && token == $"{member - MethodHandle.Static}")?[3..] ?? [];
        return $"{ApiNames.Of(classId, member)}({string.Join(", ", kinds.Zip(arguments, (kind, word) => Describe(kind, (short)word)).OfType<string>())})";
    }

    private static string? Describe(string kind, int value) => kind switch
    {
        "-" => null,
        "flag" => value != 0 ? "true" : "false",
        _ => Array.Find(Lines.Value, words => words is ["set", var name, ..] && name == kind)
            ?.Select(constant => constant.Split('=')).FirstOrDefault(pair => pair[0] == $"{value}")?[1] ?? $"{value}",
    };
}
