using NanoGc.Board;
using NanoGc.Board.Card;
using NanoGc.Card.Serial;
using NanoGc.Devices.Profiles;
using NanoGc.Persistence;
using static NanoGc.Tests.Devices.TestBoard;

namespace NanoGc.Tests.Devices;

[Collection("ObjectHeap")]
public class FirmwareTests
{
    public static TheoryData<string, string> CollectorsAndStores
    {
        get
        {
            var cases = new TheoryData<string, string>();
            foreach (string collector in Host.CollectorNames.All)
            {
                cases.Add(collector, "flash");
                cases.Add(collector, "fram");
            }

            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(CollectorsAndStores))]
    public void Pulling_the_plug_loses_nothing_that_the_status_called_committed(string collector, string store)
    {
        var board = new TestBoard($"collector={collector}", $"store={store}", "arena=4k", "commitEvery=500ms");
        var random = new Random(1);
        int committed = 0, checkedBoots = 0;
        board.RunQueue(0);
        for (int boot = 0; boot < 25; boot++)
        {
            board.Power.Restore();
            board.Power.CutAfter(random.Next(20_000));
            board.Fram.BytesUntilCut = random.Next(150_000);
            Assert.Matches("PowerCutException|PowerFailed", board.RunQueue(3600));
            if (board.Last("queue:") is { } status)
            {
                Assert.InRange(Number(status, "recovered #"), committed, int.MaxValue);
                Assert.Equal(0, Number(status, "# dropped"));
                checkedBoots += Number(status, "the # unsent") > 0 ? 1 : 0;
                committed = Number(status, "# committed");
            }
        }

        Assert.InRange(checkedBoots, 10, 25);
        Assert.InRange(committed, 1000, int.MaxValue);
    }

    [Theory]
    [InlineData("mark-sweep", 8)]
    [InlineData("copying", 8)]
    [InlineData("ben-ari", 8)]
    [InlineData("generational", 8)]
    [InlineData("mark-sweep", 32)]
    public void The_status_and_the_pins_tell_the_same_story(string collector, int kibibytes)
    {
        var board = new TestBoard($"collector={collector}", $"arena={kibibytes}k");
        Assert.Equal(Finished, board.RunQueue(60));
        string pauses = board.Last("pauses:");
        Assert.Equal(2 * Number(pauses, "of # over"), board.Edges.Count(pin => pin == board.Profile.SlicePin));
        Assert.Equal((0, 0), (Number(pauses, "# overruns"), Number(pauses, "# of")));
        Assert.InRange(Number(pauses, "# cycles"), 2, 400);
        Assert.Matches(@"^task: 300\d runs, worst delay .*, 0 missed deadlines, 0 periods skipped", board.Last("task:"));
        Assert.Contains("formatted a blank store", board.Last("recovery:"));
        Assert.Contains("native CRC", board.Last("recovery:"));
        Assert.InRange(Number(board.Last("calibration:"), "pin edge #") - ((TestBoard.EdgeNanoseconds + TestBoard.ClockNanoseconds) / 1000), 0, 5);

        HashSet<int> high = [];
        foreach (int pin in board.Edges)
        {
            _ = high.Add(pin) || high.Remove(pin);
            Assert.True(high.Contains(board.Profile.SlicePin) || !high.Overlaps([board.Profile.MarkPin, board.Profile.SweepPin]));
        }

        Assert.Empty(high);
        Assert.Superset(new HashSet<int> { board.Profile.MarkPin, board.Profile.StoragePin, board.Profile.TaskPin }, board.Edges.ToHashSet());
    }

    [Fact]
    public void An_overrun_and_an_impossible_budget_are_reported()
    {
        var board = new TestBoard("collector=cheney", "budget=100us");
        Assert.Equal(Finished, board.RunQueue(30));
        Assert.Contains("NO SLICE FITS", board.Last("calibration:"));
        Assert.InRange(Number(board.Last("pauses:"), "# of"), 1, 400);
        Assert.InRange(Number(board.Last("pauses:"), "# overruns"), 1, 400);
        Assert.Contains(board.Profile.OverrunPin, board.Edges);
    }

    [Fact]
    public void The_settings_that_the_status_suggests_are_tighter_and_hold()
    {
        var first = new TestBoard(Boards.Load("esp32-devkitc"));
        first.RunQueue(30);
        (int budget, int period) = (Number(first.Last("suggestion:"), "--budget #ms"), Number(first.Last("suggestion:"), "--period #ms"));
        Assert.True(budget * 1000 < first.Profile.BudgetMicroseconds && period * 1000 < first.Profile.PeriodMicroseconds);

        var next = new TestBoard($"budget={budget}ms", $"period={period}ms");
        next.RunQueue(10);
        Assert.Matches(@", 0 of \d+ over budget, 0 overruns", next.Last("pauses:"));
        Assert.Contains(" 0 missed deadlines", next.Last("task:"));
        Assert.Null(next.Last("suggestion:"));
    }

    [Fact]
    public void The_profiles_reserve_reaches_the_heap()
    {
        int reserve = 0;
        new TestBoard("reserve=3k").Boot(startup => reserve = startup.Calibrate().ReserveBytes);
        Assert.Equal(3072, reserve);
    }

    [Fact]
    public void A_slow_run_is_a_missed_deadline_and_a_slow_status_skips_periods()
    {
        var board = new TestBoard();
        board.Boot(startup => new PeriodicLoop(startup, startup.Recover(), new SlowTask(board)).Run(1_000_000_000));
        Assert.Contains("1 missed deadlines, 3 periods skipped", board.Last("task:"));
    }

    [Fact]
    public void A_store_that_cannot_be_used_is_left_alone_until_it_is_erased()
    {
        var board = new TestBoard("store=fram");
        board.RunQueue(1);
        byte[] image = [.. board.Fram.Memory];
        Assert.Matches("left the store as it is: Its heap is not this card's.*--mode erase", board.Boot(startup => new CardLoop(startup, new Line([], [])).Run(0)));
        Assert.True(image.AsSpan().SequenceEqual(board.Fram.Memory));

        Assert.Contains("erased", board.Boot(startup => startup.Erase()));
        Assert.Equal(Finished, board.Boot(startup => new CardLoop(startup, new Line([], [])).Run(0)));
        image = [.. board.Fram.Memory];
        board.Profile.Collector = CollectorKind.Copying;
        Assert.Contains("Its heap is not the queue's", board.RunQueue(1));
        Assert.True(image.AsSpan().SequenceEqual(board.Fram.Memory));
    }

    [Fact]
    public void A_changed_reading_is_caught_at_boot()
    {
        var board = new TestBoard();
        board.RunQueue(0.1);
        board.Boot(startup =>
        {
            PersistentHeap heap = startup.Recover();
            Ref directory = heap.GetRoot(Heap.RootCount - 1);
            Ref logbook = heap.GetRef(directory, heap.RefCount(directory) - 1);
            heap.SetByte(heap.GetRef(logbook, 0), 5, 0xEE);
            heap.Commit();
        });
        Assert.EndsWith("reading 0 is CORRUPT", board.RunQueue(0.1));
    }

    [Fact]
    public void The_native_checksum_serves_a_large_arena_and_a_wrong_one_is_not_used()
    {
        var board = new TestBoard("store=fram", "arena=96k", "hardware.managedHeap=2M");
        Assert.Equal(Finished, board.RunQueue(40));
        Assert.Contains("native CRC", board.Last("recovery:"));
        byte[] arena = [.. Enumerable.Range(0, 96 * 1024).Select(index => (byte)(index % 251))];
        Assert.Equal(Finished, board.Boot(startup => Assert.Equal(board.Compute(arena[70_000..], 0, 100), startup.CreateChecksum(arena.Length).Compute(arena, 70_000, 100))));
        board.Checksum = new WrongChecksum();
        Assert.Equal(Finished, board.RunQueue(0));
        Assert.Matches("read the heap .*managed CRC", board.Last("recovery:"));
    }

    [Fact]
    public void Card_mode_answers_a_command_under_the_tasks_pin()
    {
        var board = new TestBoard("mode=card");
        Queue<byte> toCard = [], toHost = [];
        var host = new FrameLink(new Line(toHost, toCard), 300);
        int edgesBefore = 0;
        Assert.Equal(Finished, board.Boot(startup =>
        {
            var loop = new CardLoop(startup, new Line(toCard, toHost));
            edgesBefore = board.Edges.Count;
            host.Send(FrameType.Apdu, 1, [0x00, 0xA4, 0x04, 0x00, 0x05, 1, 2, 3, 4, 5], 10);
            loop.Run(100_000_000);
        }));
        Assert.Equal(LinkEvent.Frame, host.Receive());
        Assert.Equal("6A82", Convert.ToHexString(host.Payload, 0, host.Length));
        Assert.Equal(2, board.Edges.Skip(edgesBefore).Count(pin => pin == board.Profile.TaskPin));
        Assert.Contains("formatted a blank store", board.Last("recovery:"));
    }

    [Fact]
    public void A_card_is_moved_to_another_arena()
    {
        var board = new TestBoard("mode=card");
        board.Boot(startup => new CardLoop(startup, new Line([], [])).Run(0));
        board.Profile.ArenaBytes = 8192;
        Assert.Equal(Finished, board.Boot(startup => new CardLoop(startup, new Line([], [])).Run(1_000_000)));
        Assert.Contains("read the heap", board.Last("recovery:"));
        Assert.Equal(8192, new FileStore(board.Drive).ReadOptions().ArenaBytes);
    }

    [SkippableFact]
    public void The_queue_mode_runs_and_recovers_on_nanoCLR()
    {
        IReadOnlyList<string> lines = RealInterpreter.Run("NanoGc.Specimens", "NanoGc.Specimens.BareBoard.BootTwice", 150);
        string[] queue = [.. lines.Where(line => line.StartsWith("queue:", StringComparison.Ordinal))];
        Assert.Equal(2, lines.Count(line => line == Finished));
        Assert.Contains($"boot 2 recovered {Number(queue.Last(line => line.Contains("boot 1")), "# committed")} readings", queue[^1]);
    }

    private sealed class SlowTask(TestBoard board) : IPeriodicTask
    {
        private int _runs;

        public void Run() => board.Now += ++_runs == 10 ? 25_000_000 : 0;

        public string Describe() => $"{board.Now += 65_000_000}";
    }

    private sealed class WrongChecksum : IChecksum
    {
        public int Compute(byte[] buffer, int offset, int count) => 0;
    }

    private sealed class Line(Queue<byte> incoming, Queue<byte> outgoing) : ISerialPort
    {
        public int Read(byte[] buffer, int offset, int count)
        {
            int taken = Math.Min(count, incoming.Count);
            for (int i = 0; i < taken; i++)
            {
                buffer[offset + i] = incoming.Dequeue();
            }

            return taken;
        }

        public void Write(byte[] buffer, int offset, int count) => Array.ForEach(buffer[offset..(offset + count)], outgoing.Enqueue);
    }
}
