using System.Text.Json;
using System.Text.RegularExpressions;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Card;

public class CardTearTests
{
    private static readonly string[] Payments = [Applets.PathOf("purse/payments.apdu"), "--probe", Applets.PathOf("purse/probe.apdu")];
    private static readonly string[] Safe = [Applets.CapPath("pin-safe"), Applets.PathOf("pin-safe/verify.apdu"), "--probe", Applets.PathOf("pin-safe/probe.apdu")];

    [Theory]
    [InlineData("mark-sweep")]
    [InlineData("copying")]
    public void The_purse_passes_and_the_careless_one_is_caught(string collector)
    {
        ToolResult careful = Tear([Applets.CapPath("purse"), .. Payments, "--collector", collector]);
        ToolResult careless = Tear([Applets.CapPath("careless-purse"), .. Payments, "--collector", collector]);

        Assert.Equal((0, "8 cuts in 5 commands: no fault."), (careful.Status, careful.Error.Trim()));
        Assert.Equal(1, careless.Status);
        Assert.Contains("line 4, command 803000000203E8, torn after write 1 of 6: a field, in CarelessPurse.pay (CarelessPurse.java:42)", careless.Out);
    }

    [Fact]
    public void A_fault_says_how_to_replay_it()
    {
        using var scratch = new Scratch();
        string json = scratch.PathOf("tear.json");
        ToolResult all = Tear([Applets.CapPath("careless-purse"), .. Payments, "--json", json]);
        string replay = Regex.Matches(all.Out, "replay: +nanogc (.*)")[2].Groups[1].Value;
        ToolResult one = Tool.Run([.. Regex.Matches(replay, "'([^']*)'|\"([^\"]*)\"|(\\S+)").Select(word => word.Value.Trim('\'', '"'))]);
        JsonElement results = JsonDocument.Parse(File.ReadAllText(json)).RootElement;

        Assert.Equal(1, one.Status);
        Assert.Contains("write 3: a byte of a non-atomic copy", one.Out);
        Assert.Contains("torn   3003000000", one.Out);
        Assert.Equal((12, 8), (results.GetProperty("cuts").GetInt32(), results.GetProperty("faults").GetInt32()));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0, "--accept", "9000,63C2")]
    [InlineData(0, "--accept", "9000,63C0", "--accept", "3:*,63c?")]
    [InlineData(1, "--accept", "4:*,63C2")]
    [InlineData(1, "--accept", "9000,63C1")]
    [InlineData(2, "--accept", "63C2")]
    [InlineData(2, "--accept", "9000,tries")]
    [InlineData(0, "--at", "3:2")]
    [InlineData(2, "--at", "3:3")]
    [InlineData(2, "--at", "9:1")]
    [InlineData(2, "--max-writes", "1")]
    public void A_spent_PIN_try_is_a_fault_until_it_is_accepted(int status, params string[] options) => Assert.Equal(status, Tear([.. Safe, .. options]).Status);

    [Fact]
    public void Random_answers_make_no_false_fault_and_a_blind_probe_is_pointed_out()
    {
        using var scratch = new Scratch();
        string select = Applets.Select(Applets.LabAid);
        ToolResult result = Tear(Applets.CapPath("lab"), scratch.Write("script", $"{select}\n80110000"), "--probe", scratch.Write("probe", $"{select}\n80430208"));

        Assert.Equal(0, result.Status);
        Assert.Contains("shows nothing of what the command wrote on line 2", result.Error);
    }

    private static ToolResult Tear(params string[] arguments) => Tool.Run(["card", "tear", .. arguments]);
}
