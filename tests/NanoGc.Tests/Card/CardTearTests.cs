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

    [Fact]
    public void The_faults_of_one_source_line_are_shown_once_and_can_be_accepted_together()
    {
        string[] arguments = [Applets.CapPath("careless-purse"), .. Payments];
        string shown = Tear(arguments).Out;
        string[] places = [.. Regex.Matches(shown, @"Fault: .*\((.*)\)").Select(fault => fault.Groups[1].Value)];

        Assert.Equal(places.Distinct(), places);
        Assert.Matches(@"in all: +4 faulty outcomes from this place: line 4, write 3, 4; line 6, write 3, 4", shown);
        Assert.Equal(0, Tear([.. arguments, .. Regex.Matches(shown, "--accept ['\"]?([^\\s'\"]+)").SelectMany(accept => new[] { "--accept", accept.Groups[1].Value })]).Status);
    }

    [Theory]
    [InlineData("mark-sweep")]
    [InlineData("copying")]
    public void Cuts_fall_inside_object_deletion_and_lose_memory_only_if_the_request_is_forgotten(string collector)
    {
        using var scratch = new Scratch();
        string select = Applets.Select(Applets.HabitsAid);
        string[] arguments =
        [
            Applets.CapPath("habits"), scratch.Write("script", $"{select}\n80100100\n80100100\n80120000"), "--probe", scratch.Write("probe", $"{select}\n80130000"),
            "--no-auto-gc", "--arena", "16k", "--collector", collector,
        ];

        ToolResult kept = Tear(arguments);
        ToolResult forgotten = Tear([.. arguments, "--forget-deletion", "--json", scratch.PathOf("tear.json")]);
        JsonElement deleting = JsonDocument.Parse(File.ReadAllText(scratch.PathOf("tear.json"))).RootElement.GetProperty("commands")[3];

        Assert.Matches(@"\d+ of them inside object deletion: no fault", kept.Error);
        Assert.True(deleting.GetProperty("deletionCuts").GetInt32() > 1);
        Assert.Contains(deleting.GetProperty("outcomes").EnumerateArray(), outcome => outcome.GetProperty("verdict").GetString() == "before" && outcome.GetProperty("writes").GetArrayLength() > 1);
        Assert.Matches(@"write 2: a step of the object deletion, asked for in Habits.process \(Habits.java:\d+\)", Tear([.. arguments, "--at", "4:2"]).Out);
        Assert.Contains("inside object deletion", forgotten.Error);
    }

    [Fact]
    public void The_writes_of_commands_on_one_line_are_one_series()
    {
        using var scratch = new Scratch();
        string script = scratch.Write("script", $"gp --applet {Applets.PurseAid} -a 803000000203E8 -a 80300000020001");

        Assert.Contains("line 1: 80300000020001", Tear(Applets.CapPath("careless-purse"), script, "--probe", Payments[2], "--at", "1:7").Out);
    }

    private static ToolResult Tear(params string[] arguments) => Tool.Run(["card", "tear", .. arguments]);
}
