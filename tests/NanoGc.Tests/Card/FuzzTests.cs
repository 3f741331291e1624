using NanoGc.Card.Loading;
using NanoGc.Card.Memory;
using NanoGc.CardTools.Caps;
using NanoGc.CardTools.Readers;
using NanoGc.CardTools.Running;
using NanoGc.Checks;
using NanoGc.Host;

namespace NanoGc.Tests.Card;

/// <summary>Seeded mutations of our own CAP files and commands. NANOGC_FUZZ_SCALE multiplies the rounds.</summary>
public class FuzzTests
{
    private static readonly int Scale = int.TryParse(Environment.GetEnvironmentVariable("NANOGC_FUZZ_SCALE"), out int scale) ? scale : 1;
    private static readonly CardSettings Settings = new() { StepLimit = 20_000 };

    [Theory]
    [InlineData("lab", false, CollectorKind.Copying)]
    [InlineData("lab", true, CollectorKind.MarkSweep)]
    [InlineData("client", false, CollectorKind.MarkSweep)]
    [InlineData("client", true, CollectorKind.Copying)]
    public void A_mutated_package_is_refused_or_runs_without_harming_the_card_or_another_applet(string folder, bool onlyCode, CollectorKind collector)
    {
        TestCard card = new TestCard(Settings with { Collector = collector }).With(Applets.Library, Applets.Server, Applets.Purse).Selecting(Applets.PurseAid);
        card.Send("80300000021234");
        (byte[] start, string others) = (card.Stored, ObjectsOfOthers(card));
        CapFile cap = Applets.Read(folder);
        byte[] install = new Deployment(cap, []).Commands.Last();
        int code = cap.LoadFile.AsSpan().IndexOf(cap.Contents(Component.Method));
        int codeEnd = code + cap.Contents(Component.Method).Length;
        int installed = 0;
        for (int seed = 0; seed < 150 * Scale; seed++)
        {
            var random = new Random(seed);
            byte[] file = cap.LoadFile;
            for (int changes = 1 + random.Next(onlyCode ? 12 : 2); changes > 0; changes--)
            {
                int outside = random.Next(file.Length - (codeEnd - code));
                int at = onlyCode ? random.Next(code, codeEnd) : outside < code ? outside : outside + codeEnd - code;
                file[at] = (byte)(random.Next(2) == 0 ? file[at] + random.Next(-2, 3) : random.Next(onlyCode ? 123 : 256));
            }

            card.Stored = start;
            if (card.SendAll([.. ManagementApdus.Load(cap.Aid, file), install]) == "9000")
            {
                installed++;
                card.Transmit(ManagementApdus.Select(cap.Applets[0].Aid));
                Exercise(card, random);
            }

            card.Problem();
            HeapAudit.Check(card.Card.Heap);
            Assert.Equal((seed, others), (seed, ObjectsOfOthers(card.PowerUp())));
            card.Transmit(ManagementApdus.Delete(cap.Aid, withApplets: true));
            Assert.Equal("12349000", card.Selecting(Applets.PurseAid).Send("80500000"));
        }

        Assert.InRange(installed, 5, (150 * Scale) - 5);
    }

    [Fact]
    public void A_mutated_command_always_gets_a_status_word()
    {
        TestCard card = new TestCard(Settings).With(Applets.Lab);
        byte[] start = card.Stored;
        byte[][] seeds =
        [
            .. new Deployment(Applets.Purse, []).Commands, ManagementApdus.Delete(Applets.Purse.Aid, true), ManagementApdus.List(0x40, false), ManagementApdus.List(0x20, true),
            .. new[] { Applets.Select(Applets.LabAid), "80010000000003AABBCC0000", "8040040103616263", "8041190005016B616263", "802000000401020304", "80420E0221" + "10" + new string('3', 64), "00A4040000" }.Select(Convert.FromHexString),
        ];
        var random = new Random(1);
        HashSet<string> statuses = [];
        for (int round = 0; round < 300 * Scale; round++)
        {
            foreach (byte[] seed in seeds)
            {
                byte[] command = random.Next(12) == 0 ? [.. seed.Take(random.Next(seed.Length + 1)), .. new byte[random.Next(4)]] : [.. seed];
                if (command.Length > 0 && random.Next(4) == 0)
                {
                    command[random.Next(Math.Min(command.Length, 40))] = (byte)random.Next(256);
                }

                statuses.Add(card.Send(command)[^4..]);
            }

            if (round % 10 == 0)
            {
                HeapAudit.Check(card.Card.Heap);
                card.Stored = start;
            }
        }

        Assert.Superset(new HashSet<string> { "9000", "6700", "6985", "6999", "6A80", "6A86", "6A88" }, statuses);
    }

    [Fact]
    public void A_damaged_archive_is_read_or_refused()
    {
        byte[] original = File.ReadAllBytes(Applets.CapPath("purse"));
        int refused = 0;
        for (int seed = 0; seed < 600 * Scale; seed++)
        {
            var random = new Random(seed);
            byte[] bytes = seed % 10 == 0 ? original[..random.Next(1, original.Length)] : [.. original];
            bytes[random.Next(bytes.Length)] ^= (byte)random.Next(1, 256);
            Exception error = Record.Exception(() => Assert.Subset(Applets.Purse.LoadFile.ToHashSet(), new CapFile("x.cap", bytes).LoadFile.ToHashSet()));
            refused += error is null ? 0 : Assert.IsType<InputException>(error).Message.StartsWith("x.cap: ", StringComparison.Ordinal) ? 1 : throw error;
        }

        Assert.InRange(refused, 100, int.MaxValue);
    }

    private static void Exercise(TestCard card, Random random)
    {
        for (int group = 0; group < ApiTests.SelfCheckGroups; group++)
        {
            card.Send($"8002{group:X2}00");
        }

        foreach (int instruction in (int[])[1, 3, 4, 0x10, 0x11, 0x12, 0x13, 0x14, 0x15, 0x16, 0x17, 0x18, 0x19, 0x20, 0x34, 0x40, 0x41, 0x42, 0x43, 0x45, 0x46])
        {
            int p1 = instruction switch { 0x40 => 4, 0x41 => 24, 0x42 => 14, 0x43 => 2, 0x45 => 15, _ => 0 };
            card.Send([0x80, (byte)instruction, (byte)p1, (byte)random.Next(1, 3), 33, 16, .. new byte[32]]);
            card.Problem();
        }
    }

    // The bytes of the purse's objects and of the server's arrays. The server's tally is there to be changed, through its interface.
    private static string ObjectsOfOthers(TestCard card)
    {
        var objects = new Snapshot(card.Card.Heap);
        new Census(card.Card.Machine.Memory, card.Card.Machine.Stack).Visit(objects);
        Assert.NotEmpty(objects.Found);
        return string.Join(' ', objects.Found.Order());
    }

    private sealed class Snapshot(Heap heap) : IObjectVisitor
    {
        public List<string> Found { get; } = [];

        public void Visit(Ref found, int kind)
        {
            byte[] bytes = new byte[heap.ByteCount(found)];
            heap.Read(found, 0, bytes, 0, bytes.Length);
            if (bytes[Layout.OwnerAt] == 2 || (bytes[Layout.OwnerAt] == 1 && kind != Layout.Instance))
            {
                Found.Add(Convert.ToHexString(bytes));
            }
        }
    }
}
