using System.CommandLine;
using NanoGc.Cli.Common;

namespace NanoGc.Cli;

/// <summary>One top-level command of nanogc.</summary>
internal interface ISubcommand
{
    Command Create(Terminal terminal);
}

internal static class Commands
{
    private static readonly OrderedDictionary<string, Func<ISubcommand>> ByName = new()
    {
        ["analyze"] = () => new Analyze.AnalyzeCommand(),
        ["bench"] = () => new Bench.BenchCommand(),
        ["boards"] = () => new Device.BoardsCommand(),
        ["card"] = () => new Card.CardCommand(),
        ["flash"] = () => new Device.FlashCommand(),
        ["image"] = () => new Image.ImageCommand(),
        ["lambda"] = () => new Lambda.LambdaCommand(),
        ["native"] = () => new Native.NativeCommand(),
        ["plan"] = () => new Plan.PlanCommand(),
        ["run"] = () => new Run.RunCommand(),
        ["samples"] = () => new Samples.SamplesCommand(),
        ["scenarios"] = () => new Device.ScenariosCommand(),
        ["verify"] = () => new Verify.VerifyCommand(),
    };

    /// <summary>The command that the first argument names, or else all of them. Building the others would slow every start.</summary>
    public static IEnumerable<Command> For(string[] arguments, Terminal terminal) =>
        arguments is [string name, ..] && ByName.TryGetValue(name, out Func<ISubcommand>? named)
            ? [named().Create(terminal)]
            : ByName.Values.Select(each => each().Create(terminal));
}
