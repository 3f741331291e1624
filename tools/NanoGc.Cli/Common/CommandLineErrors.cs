using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;

namespace NanoGc.Cli.Common;

/// <summary>Says what is wrong with a command line, where the parser would blame the wrong word or notice nothing.</summary>
internal static class CommandLineErrors
{
    /// <summary>Null if nothing is.</summary>
    public static string? Explain(string[] arguments, ParseResult parsed)
    {
        List<Command> path = [];
        for (SymbolResult? result = parsed.CommandResult; result is CommandResult inner; result = result.Parent)
        {
            path.Insert(0, inner.Command);
        }

        Dictionary<string, Option> options = [];
        foreach (Option option in path.SelectMany(command => command.Options.Where(option => option.Recursive || command == path[^1])))
        {
            foreach (string name in option.Aliases.Append(option.Name))
            {
                options[name] = option;
            }
        }

        string[] words = [.. arguments.TakeWhile(word => word != "--")];
        string? cause = UnknownCommand(words, path) ?? MissingValue(words, options)
            ?? (parsed.Action is ParseErrorAction ? UnknownOption(parsed, options.Keys) ?? string.Join(" ", parsed.Errors.Select(error => error.Message)) : null);
        return cause is null ? null : $"{cause} See {string.Join(' ', path.Skip(1).Select(command => command.Name).Prepend("nanogc"))} --help.";
    }

    // A word in brackets is for the parser, as when a shell asks for completions.
    private static string? UnknownCommand(string[] words, List<Command> path) =>
        path[^1] is { Subcommands.Count: > 0, Arguments.Count: 0 } parent && words.ElementAtOrDefault(path.Count - 1) is [not ('-' or '['), ..] word
            ? $"There is no command '{word}'.{Spelling.Suggest(word, parent.Subcommands.Select(command => command.Name))}"
            : null;

    // The parser gives an option the next word, even if that is another option.
    private static string? MissingValue(string[] words, Dictionary<string, Option> options)
    {
        foreach ((int index, string word) in words.Index())
        {
            if (options.GetValueOrDefault(word) is { Arity.MinimumNumberOfValues: > 0 } option
                && (index + 1 == words.Length || options.ContainsKey(words[index + 1].Split('=')[0])))
            {
                return $"{word} lacks its {(option.HelpName is { Length: > 1 } name && name.All(char.IsAsciiLetterUpper) ? name.ToLowerInvariant() : "value")}.";
            }
        }

        return null;
    }

    // The parser takes a misspelt option for the command's argument, and then blames the words after it.
    private static string? UnknownOption(ParseResult parsed, IEnumerable<string> names) =>
        parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)
            .FirstOrDefault(token => token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal))?.Value.Split('=')[0] is { } unknown
            ? $"There is no option '{unknown}'.{Spelling.Suggest(unknown, names)}"
            : null;
}
