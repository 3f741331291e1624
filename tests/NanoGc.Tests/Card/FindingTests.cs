using System.IO.Compression;
using System.Text.Json;
using NanoGc.CardTools.Readers;
using NanoGc.CardTools.Running;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Card;

/// <summary>What card run tells of an applet besides its responses: leaks, and what a real card would not allow.</summary>
public sealed class FindingTests : IDisposable
{
    private const string FreeRam = "80130100";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("A+40 B-40 A+40 B-40 A+40 B-40", "")]
    [InlineData("A+40 A+48 A+56 B-144", "")]
    [InlineData("A+40 C+8 B-40 A+40 C+8 B-40 A+40 C+8 B-40", "C")]
    [InlineData("A+40 A+0 A+0 A+0", "")]
    [InlineData("A+8 A+8 A+8 A+0 A+0 A+0", "")]
    [InlineData("A+8 A+0 A+8 A+0 A+8 A+0", "A")]
    [InlineData("A+8 A+0 A+0 A+0 A+8 A+0 A+0 A+0 A+8 A+0 A+0 A+0", "A")]
    [InlineData("A1+8 A1+8 A1+8 A2+0 A2+0 A2+0 A2+0", "A")]
    [InlineData("A1+8 A2+8 A1+8 A2+8 A3+0 A3+0 A3+0 A3+0", "A")]
    [InlineData("A1+8 A2+8 A3+8 A4+0 A5+0 A6+0", "")]
    [InlineData("A1+500 A2-300 A1+500 A2-300 A1+500 A2-300", "A")]
    [InlineData("A+8 B+8 C+8 D+8", "")]
    [InlineData("A+8 B+8 C+8 A+8 B+8 C+8", "ABC")]
    [InlineData("A+2000 A+2000 A+2000 A+0 A+0 A+0", "A")]
    public void Memory_that_comes_back_or_stops_growing_is_no_leak(string runs, string leaking)
    {
        CommandFigures Figures(string run, int line)
        {
            int sign = run.IndexOfAny(['+', '-']);
            return new CommandFigures(line, $"800{run[0]}0000010{(sign > 1 ? run[1] : '0')}", "9000", 0, 0, 0, 0, 0, int.Parse(run[sign..]), 0);
        }

        Assert.Equal(leaking, string.Concat(LeakFinder.Find([.. runs.Split(' ').Select(Figures)], new Amounts(1000, 0, 0)).Select(leak => leak.Instruction[^1])));
    }

    [Fact]
    public void A_leak_among_harmless_commands_of_the_same_instruction_fails()
    {
        ToolResult result = Run([.. Enumerable.Repeat("80100100\n80100000\n80100000\n80100000", 30)], "--fail-on-leak");

        Assert.Equal(1, result.Status);
        Assert.Contains("and 25 more) keeps 328 more bytes a run", result.Error);
    }

    [Theory]
    [InlineData("80100200", "and 200 bytes of RAM a run", "ram")]
    [InlineData("80100300", "and 10 elements of transient object arrays a run", "references")]
    public void The_report_foretells_the_command_at_which_transient_memory_runs_out(string command, string kept, string memory)
    {
        string json = _scratch.PathOf("report.json");
        ToolResult result = Run([.. Enumerable.Repeat(command, 5)], "--report", "--json", json);
        JsonElement leak = JsonDocument.Parse(File.ReadAllText(json)).RootElement.GetProperty("leaks")[0];

        Assert.Contains(kept, result.Error);
        Assert.Equal(memory, leak.GetProperty("runsOutOf").GetString());
        Assert.Equal(5 + leak.GetProperty("runsLeft").GetInt32(), Run([.. Enumerable.Repeat(command, 30)]).Lines.Skip(1).Count(line => line == "9000"));
    }

    [Fact]
    public void Dropped_RAM_is_garbage_here_and_a_leak_without_automatic_collection()
    {
        string[] script = [.. Enumerable.Repeat("801100C8", 4)];

        Assert.Matches("Garbage: command 8011 .* and 200 bytes of RAM a run", Run(script, "--report").Error);
        Assert.Matches("Leak: command 8011 .* RAM is full after about 15 more", Run(script, "--report", "--no-auto-gc").Error);
    }

    [Theory]
    [MemberData(nameof(TestCard.Collectors), MemberType = typeof(TestCard))]
    public void Without_automatic_collection_dropped_RAM_stays_taken_until_a_deletion_is_asked_for(CollectorKind collector)
    {
        TestCard card = new TestCard(new CardSettings { CollectsAutomatically = false, Collector = collector }).With(Applets.Read("habits")).Selecting(Applets.HabitsAid);
        Assert.Equal(["9000", "9000", "0B139000"], new[] { "80120000", "801103E8", FreeRam }.Select(card.Send));
        Assert.Equal("0B139000", card.PowerUp().Selecting(Applets.HabitsAid).Send(FreeRam));
        Assert.Equal("0B139000", card.With(Applets.Purse).Selecting(Applets.HabitsAid).Send(FreeRam));

        card.Reset();
        Assert.Equal("6A80", card.SendAll(new Deployment(Applets.Lab, [], parameters: [0xEE]).Commands));

        // The ten bytes that the failed installation took wait for a deletion too.
        Assert.Equal("0B099000", card.Selecting(Applets.HabitsAid).Send(FreeRam));
        Assert.Equal(["9000", "0EFB9000"], new[] { "80120000", FreeRam }.Select(card.Send));
    }

    [Theory]
    [InlineData("8001000001AA", "read before setIncomingAndReceive.*in Habits.read", "6F00")]
    [InlineData("8001010001AA", "read before setIncomingAndReceive.*in Habits.read", "6F00")]
    [InlineData("80020258", "atomic write of 600 bytes does not fit the commit buffer of 512.*in Habits.process", "6F00")]
    [InlineData("8004040003", "response has 4 bytes and Le asks for 3.*in Habits.process", "6F00")]
    [InlineData("82100000", "names channel 2, which is not open", "6881")]
    public void What_a_real_card_may_not_allow_is_warned_of_once_and_fails_when_strict(string command, string warning, string status)
    {
        ToolResult lenient = Run([command, command], "--commit-buffer", "512");
        ToolResult strict = Run([command], "--commit-buffer", "512", "--strict");

        Assert.Matches($@"^\S+, line 2: warning: .*{warning}.*\n$", lenient.Error.ReplaceLineEndings("\n"));
        Assert.Equal((0, "9000", 1, status), (lenient.Status, lenient.Lines[^1][^4..], strict.Status, strict.Lines[^1]));
    }

    [Fact]
    public void Good_habits_pass_when_strict()
    {
        ToolResult result = Run(["8001020001AA", "8001030001AA", "80010000", "800201FA", "80030258", "8004040004", "80040400", "E0100000"], "--commit-buffer", "512", "--strict");

        Assert.Equal((0, ""), (result.Status, result.Error));
    }

    [Fact]
    public void A_refusal_is_named_though_the_applet_catches_it()
    {
        ToolResult result = Run(["80150000"], "--strict");

        Assert.Matches(@"line 2: warning: the card refused javacard.security.MessageDigest.getInstance\(.*99.*\), in Habits.refused \(Habits.java:\d+\)", result.Error);
        Assert.Equal((0, "6A81"), (result.Status, result.Lines[^1]));
    }

    [Fact]
    public void The_medium_is_an_option() => Assert.Equal(["00019000", "FF819000"], [Run(["80140000"]).Lines[^1], Run(["80140000"], "--contactless").Lines[^1]]);

    [Fact]
    public void Source_lines_come_from_a_Debug_component_too_large_for_its_size_field()
    {
        string cap = _scratch.Write("large.cap", File.ReadAllBytes(Applets.CapPath("habits")));
        using (ZipArchive archive = ZipFile.Open(cap, ZipArchiveMode.Update))
        {
            // As the converter writes it: under another name, and with the size FFFF.
            var contents = new MemoryStream();
            ZipArchiveEntry small = archive.Entries.Single(entry => entry.Name == "Debug.cap");
            using (Stream stream = small.Open())
            {
                stream.CopyTo(contents);
            }

            small.Delete();
            using Stream large = archive.CreateEntry(small.FullName + "x").Open();
            large.Write([0x0C, 0xFF, 0xFF, .. contents.ToArray()[3..], .. new byte[70_000]]);
        }

        Assert.Contains("in Habits.process (Habits.java:", Tool.Run("card", "run", cap, Script(["80027FFF"])).Error);
    }

    private string Script(string[] commands) => _scratch.Write("script.apdu", string.Join('\n', [Applets.Select(Applets.HabitsAid), .. commands]));

    private ToolResult Run(string[] commands, params string[] options) => Tool.Run(["card", "run", Applets.CapPath("habits"), Script(commands), .. options]);
}
