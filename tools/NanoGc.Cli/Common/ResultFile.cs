using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json;
using NanoGc.Host;

namespace NanoGc.Cli.Common;

/// <summary>The files that options such as --json name.</summary>
internal static class ResultFile
{
    private static readonly JsonSerializerOptions JsonStyle = new(JsonSerializerDefaults.Web) { WriteIndented = true };

    // The standard output of the command line that is being run, if --json - has asked for it.
    private static readonly AsyncLocal<Stream?> JsonOutput = new();

    public static Option<string> JsonOption(string description) => new("--json") { Description = $"{description} - is standard output.", HelpName = "FILE" };

    /// <summary>Under <c>--json -</c>, whatever the command, standard output holds the JSON and nothing else.</summary>
    public static void DirectJson(ParseResult parsed, Terminal terminal) => JsonOutput.Value =
        parsed.CommandResult.Children.OfType<OptionResult>().Any(result => result is { Option.Name: "--json", Tokens: [.., { Value: "-" }] }) ? terminal.TakeOutput() : null;

    public static void WriteJson(string path, object figures)
    {
        Stream? output = path == "-" ? JsonOutput.Value : null;
        using FileStream? file = output is null ? File.Create(path) : null;
        output ??= file!;
        JsonSerializer.Serialize(output, figures, JsonStyle);
        output.WriteByte((byte)'\n');
    }

    /// <summary>Refuses, before any work, a result that has no folder to go to or would replace another file of the run.</summary>
    public static void CheckTargets(IEnumerable<string?> inputs, params string?[] results)
    {
        HashSet<string> taken = [.. inputs.OfType<string>().Where(path => path.Length > 0).Select(Identity)];
        foreach (string path in results.OfType<string>())
        {
            if (path.Length == 0 || Directory.Exists(path))
            {
                throw new InputException($"'{path}' is not a file name");
            }

            if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            {
                throw new InputException($"{path}: its folder does not exist");
            }

            if (!taken.Add(Identity(path)))
            {
                throw new InputException($"{path}: the command already uses this file, and writing here would destroy it");
            }
        }
    }

    private static string Identity(string path) =>
        (File.Exists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName : null) ?? Path.GetFullPath(path);
}
