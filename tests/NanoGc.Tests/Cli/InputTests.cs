using System.Text;
using System.Text.Json.Nodes;
using NanoGc.Host;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Cli;

public class InputTests
{
    [Theory]
    [InlineData("4096", 4096)]
    [InlineData("32k", 32768)]
    [InlineData("32KiB", 32768)]
    [InlineData("0.5 M", 524288)]
    public void Sizes_are_read(string text, int bytes) => Assert.Equal(bytes, Quantity.ParseSize(text));

    [Theory]
    [InlineData("500us", 500)]
    [InlineData("500\u00B5s", 500)]
    [InlineData("500\u03BCs", 500)]
    [InlineData("1MS", 1000)]
    [InlineData("0.5s", 500_000)]
    public void Times_are_read(string text, double microseconds) => Assert.Equal(microseconds, Quantity.ParseMicroseconds(text));

    [Theory]
    [InlineData("")]
    [InlineData("-1")]
    [InlineData("1.5")]
    [InlineData("0ms")]
    [InlineData("99999999999k")]
    public void Other_quantities_are_refused_by_name(string text)
    {
        Assert.Contains($"'{text}'", Assert.Throws<InputException>(() => Quantity.ParseSize(text)).Message);
        Assert.Contains($"'{text}'", Assert.Throws<InputException>(() => Quantity.ParseMicroseconds(text)).Message);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void Text_reads_the_same_however_it_was_saved(string name, bool marked)
    {
        using var scratch = new Scratch();
        var encoding = Encoding.GetEncoding(name);
        string path = scratch.Write("text", [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("a # é\r\nb\rc\n")]);
        Assert.Equal("a # é\nb\nc\n", TextFile.Read(path));
    }

    [Theory]
    [InlineData("There is no option '--colector'. Did you mean '--collector'? See nanogc run --help.", "run", "--colector", "copying", "a.heap")]
    [InlineData("See nanogc verify ben-ari-model --help.", "verify", "ben-ari-model")]
    [InlineData("There is no command 'analyse'. Did you mean 'analyze'? See nanogc --help.", "analyse", "x.csv", "--budget", "1ms")]
    [InlineData("There is no command 'rnu'. Did you mean 'run'? See nanogc card --help.", "card", "rnu")]
    [InlineData("There is no command 'frobnicate'. See", "frobnicate")]
    [InlineData("Did you mean 'plan'?", "help", "plna")]
    [InlineData("tress: no such file. Did you mean 'trees'?", "run", "tress")]
    [InlineData("--html lacks its file. See nanogc analyze --help.", "analyze", "x.csv", "--html", "--budget", "1ms")]
    [InlineData("--html lacks its file.", "analyze", "x.csv", "--html", "--invert")]
    [InlineData("--budget lacks its time.", "analyze", "x.csv", "--budget", "--json=x")]
    [InlineData("--json lacks its file.", "lambda", "x.lam", "--json")]
    [InlineData("--collector lacks its value.", "run", "trees", "--collector", "--depth", "4")]
    [InlineData("the file's name is empty", "run", "")]
    public void A_wrong_command_line_is_explained(string message, params string[] arguments)
    {
        ToolResult result = Tool.Run(arguments);
        Assert.Equal(2, result.Status);
        Assert.Contains(message, result.Error);
    }

    [Theory]
    [InlineData("cycles", "long lived tree", "run", "trees", "--depth", "4")]
    [InlineData("answer", "5050", "lambda", "samples/lambda/sum.lam")]
    [InlineData("commands", "9000", "card", "run", "samples/applets/purse/purse.cap", "samples/applets/purse/probe.apdu")]
    public void Json_can_have_standard_output_to_itself(string field, string usualResult, params string[] arguments)
    {
        ToolResult result = Tool.Run([.. arguments.Select(word => word.Contains('/') ? Repository.PathOf(word) : word), "--json", "-"]);
        Assert.NotNull(JsonNode.Parse(result.Out)[field]);
        Assert.Contains(usualResult, result.Error);
        Assert.False(File.Exists("-"));
    }

    [Theory]
    [InlineData(257, "256 MiB", "queue", "--input")]
    [InlineData(65, "64 MiB")]
    public void A_file_past_its_limit_is_refused_unread(long mebibytes, string limit, params string[] arguments)
    {
        using var scratch = new Scratch();
        using (FileStream file = File.Create(scratch.PathOf("large")))
        {
            file.SetLength(mebibytes << 20);
        }

        long before = GC.GetAllocatedBytesForCurrentThread();
        ToolResult result = Tool.Run(["run", .. arguments, scratch.PathOf("large")]);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8 << 20);
        Assert.Equal(2, result.Status);
        Assert.Contains($"larger than the limit of {limit}", result.Error);
    }

    [Fact]
    public void An_unknown_option_is_unusable_input()
    {
        ToolResult result = Tool.Run("--nonsense");
        Assert.Equal(2, result.Status);
        Assert.Contains("--nonsense", result.Error);
    }
}
