using NanoGc.CardTools;
using NanoGc.CardTools.Caps;
using NanoGc.CardTools.Running;
using NanoGc.Tests.Devices;

namespace NanoGc.Tests.Card;

public class NanoClrTests
{
    /// <summary>Runs commands on nanoCLR, through serial frames, after installing the packages. Null is a power cycle.</summary>
    internal static IEnumerable<string> Play(Deployment deployment, CollectorKind collector, int arenaBytes, IEnumerable<string> commands)
    {
        List<byte[]> setup = [.. deployment.Commands];
        byte[] tape = Speedometer.Tape([.. setup, .. commands.Select(command => command is null ? null : Hex.Parse(command))]);
        IReadOnlyList<string> lines = RealInterpreter.Run("NanoGc.CardRunner", "NanoGc.CardRunner.Player.Play", tape, arenaBytes, collector);
        Assert.All(lines.Take(setup.Count), line => Assert.Equal("009000", line));
        return lines.Skip(setup.Count);
    }

    [SkippableFact]
    public void Every_instruction_gives_its_answer()
    {
        CapFile cap = Assembler.Build([.. InstructionCases.All.Select(test => test.Source), "again: sconst_1 goto >again"]);
        IEnumerable<string> commands = Enumerable.Range(0, InstructionCases.All.Count + 1).Select(Assembler.Call).Prepend(Applets.Select(Assembler.AppletAid));

        Assert.Equal(["9000", .. InstructionCases.All.Select(test => test.Response), "6F00"], Play(new Deployment(cap, []), CollectorKind.MarkSweep, 32 * 1024, commands));
    }

    [SkippableTheory]
    [InlineData(CollectorKind.MarkSweep)]
    [InlineData(CollectorKind.Copying)]
    public void The_API_the_firewall_and_management_answer_as_on_the_host(CollectorKind collector)
    {
        CapFile[] caps = [Applets.Lab, Applets.Library, Applets.Server, Applets.Client, Applets.Read("refuser")];
        string[] commands =
        [
            Applets.Select(Applets.LabAid), .. Enumerable.Range(0, ApiTests.SelfCheckGroups).Select(group => $"8002{group:X2}00"),
            .. Enumerable.Range(0, 6).Select(mode => $"8011{mode:X2}00"), "80120000", "802001000409090909", "802000000401020304", "80100000", "80340100", "80510000", "80530000",
            $"8001000000012C{new string('7', 600)}0000", "8040010103616263", $"8040044064{new string('E', 200)}", "8040070103616263", "8041190005016B616263", "80430910", "80490000",
            null, Applets.Select(Applets.LabAid), "80100000", "80300000", "80310100", "80350400",
            Applets.Select(Applets.ClientAid), "80010000", "80020000", "80030000", "80040000", "80100000", "80170000", "801A0000",
            Applets.Select(Applets.RefuserAid), "80010000", "80020000", "80030000",
            "00A4040000", "80F24002024F00", "80E40080084F06F06E616E6F11", "80E40080084F06F06E616E6F10", "80E602000B06F06E616E6F7700000000", "80E8800005C403010000", null, "80F22002024F00",
        ];
        TestCard host = new TestCard(new() { Collector = collector }).With(caps);
        List<string> expected = [];
        foreach (string command in commands)
        {
            if (command is null)
            {
                host.PowerUp();
            }
            else
            {
                expected.Add(host.Send(command));
            }
        }

        Assert.Equal(expected, Play(new Deployment(null, caps), collector, 32 * 1024, commands));
    }

    [SkippableFact]
    public void Logical_channels_work_as_on_the_host()
    {
        string select = Applets.Select(Applets.MultiAid);

        Assert.Equal(
            ["9000", "019000", "9000", "01019000", "00029000", "9000", "1051619000"],
            Play(new Deployment(Applets.Read("multi"), []), CollectorKind.MarkSweep, 16 * 1024, [select, "0070000001", "01" + select[2..], "81020000", "80020000", "00708001", "80010000"]));
    }

    [SkippableTheory]
    [InlineData("80340002", false)]
    [InlineData("80110400", false)]
    [InlineData("80520800", true)]
    public void Only_an_exception_that_the_card_raises_allocates_on_the_platforms_heap(string command, bool allocates)
    {
        const int Repeats = 150;
        byte[] tape = Speedometer.Tape([.. new Deployment(Applets.Lab, []).Commands, Hex.Parse(Applets.Select(Applets.LabAid)), Hex.Parse(command)]);
        int blocks = int.Parse(RealInterpreter.Run("NanoGc.CardRunner", "NanoGc.CardRunner.Player.Allocates", tape, Repeats)[0]);

        Assert.True(allocates == blocks >= Repeats, $"{blocks} blocks");
    }
}
