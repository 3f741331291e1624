namespace NanoGc.Cli.Common;

/// <summary>Guesses what a misspelt word was meant to be.</summary>
internal static class Spelling
{
    private const int LongestWord = 40;

    /// <summary>A question, with a space before it, or nothing if no choice is close.</summary>
    public static string Suggest(string word, IEnumerable<string> choices)
    {
        string typed = word[..Math.Min(word.Length, LongestWord)].ToLowerInvariant();
        int letters = typed.TrimStart('-').Length;
        string? best = choices
            .Where(choice => Distance(typed, choice) <= (letters < 6 ? 1 : 2) || (letters >= 3 && choice.StartsWith(typed, StringComparison.Ordinal)))
            .MinBy(choice => Distance(typed, choice));
        return best is null ? "" : $" Did you mean '{best}'?";
    }

    /// <summary>The fewest letters to add, drop, replace, or swap with a neighbour.</summary>
    private static int Distance(string from, string to)
    {
        int[,] edits = new int[from.Length + 1, to.Length + 1];
        for (int i = 0; i <= from.Length; i++)
        {
            for (int j = 0; j <= to.Length; j++)
            {
                edits[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, edits[i - 1, j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[from.Length, to.Length];
    }
}
