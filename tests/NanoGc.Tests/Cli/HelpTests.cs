using NanoGc.Tests.Support;

namespace NanoGc.Tests.Cli;

public class HelpTests
{
    private static readonly string[] Released = ["analyze", "bench", "boards", "card", "flash", "lambda", "plan", "run", "samples", "scenarios", "verify"];

    private static string[] Listed =>
        [.. Tool.Run("--help").Lines.SkipWhile(line => line != "Commands:").Skip(1).Where(line => line is [_, _, not ' ', ..]).Select(line => line.Split(' ')[2])];

    [Fact]
    public void The_help_lists_every_released_command() => Assert.Empty(Released.Except(Listed));

    [Fact]
    public void Each_name_reaches_its_own_command() => Assert.All(Listed, name => Assert.Contains($" {name} ", Tool.Run(name, "--help").Lines.SkipWhile(line => line != "Usage:").ElementAt(1)));

    [Theory]
    [InlineData("", "--help")]
    [InlineData("help", "--help")]
    [InlineData("help card run", "card run --help")]
    public void Help_needs_no_option(string line, string sameAs)
    {
        ToolResult result = Tool.Run(line.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        Assert.Equal((0, Tool.Run(sameAs.Split(' ')).Out), (result.Status, result.Out));
    }
}
