using NanoGc.Board;
using NanoGc.Devices.Profiles;
using NanoGc.Persistence;
using NanoGc.Tests.Support;
using static NanoGc.Tests.Devices.TestBoard;

namespace NanoGc.Tests.Devices;

/// <summary>The firmware over a store's life: a full drive, wear, damage and new settings.</summary>
[Collection("ObjectHeap")]
public class FirmwareStorageTests
{
    public static TheoryData<string> FlashBoards => [.. Boards.Names.Where(name => Boards.Load(name).Store == BoardStore.Flash)];

    [Fact]
    public void On_a_full_drive_the_task_goes_on_and_is_stored_once_there_is_room()
    {
        var board = new TestBoard("commitEvery=1s");
        board.At(6, () => board.Drive.OtherFilesBytes = board.Profile.DriveBytes);
        board.At(40, () => board.Drive.OtherFilesBytes = 0);
        Assert.Equal(Finished, board.RunQueue(60));

        int[] warnings = [.. Enumerable.Range(0, board.Console.Count).Where(line => board.Console[line].StartsWith("NOT STORED", StringComparison.Ordinal))];
        Assert.Equal([5, 10, 20], warnings.Select(line => Number(board.Console[line], "within # s")).Distinct());
        Assert.Single(warnings.Select(line => Number(board.Console[line - 1], "# committed")).Distinct());
        int committed = Number(board.Last("queue:"), "# committed");
        Assert.Equal((4 * Number(board.Last("task:"), "# runs"), 0), (committed, Number(board.Last("queue:"), "# dropped")));

        board.RunQueue(0);
        Assert.Equal(committed, Number(board.Last("queue:"), "recovered #"));
    }

    [Fact]
    public void A_first_boot_on_a_full_drive_waits_for_room()
    {
        var board = new TestBoard();
        board.Drive.OtherFilesBytes = board.Drive.FreeBytes;
        board.At(12, () => board.Drive.OtherFilesBytes = 0);
        Assert.Equal(Finished, board.RunQueue(1));
        Assert.StartsWith("NOT STORED", board.Console[0]);
        Assert.Contains("boot 1 recovered 0", board.Last("queue:"));
    }

    [Theory]
    [MemberData(nameof(FlashBoards))]
    public void A_default_lasts_ten_years_and_the_status_says_so(string name)
    {
        var board = new TestBoard(Boards.Load(name)) { ClockStep = 3_000_000 };
        Assert.Equal(Finished, board.RunQueue(2.1 * board.Profile.CommitMicroseconds / 1e6));
        int years = Number(board.Console.Where(line => line.StartsWith("store:", StringComparison.Ordinal)).SkipLast(1).Last(), "lasts # years");
        Assert.InRange(years, 10, 25);
        Assert.InRange(DriveLife.YearsOf(board.Profile).Value, 0.75 * years, 1.25 * years);
        Assert.Equal(0, Number(board.Last("queue:"), "# dropped"));
    }

    [Theory]
    [InlineData("100ms")]
    [InlineData("1s")]
    [InlineData("10s")]
    public void The_life_that_flash_warns_of_is_the_one_that_the_status_finds(string interval)
    {
        var board = new TestBoard("period=100ms", $"commitEvery={interval}") { ClockStep = 1_000_000 };
        board.RunQueue(200);
        Assert.InRange(DriveLife.YearsOf(board.Profile).Value * 365 / Number(board.Last("store:"), "lasts # days"), 0.5, 1.3);
    }

    [Fact]
    public void A_flipped_bit_in_the_FRAM_is_repaired_while_the_task_runs()
    {
        var board = new TestBoard("store=fram", "arena=4k", "commitEvery=1000s") { ClockStep = 1_000_000 };
        board.At(8, () => board.Fram.Memory[ByteStore.BytesNeeded(4096) / 4] ^= 0x10);
        Assert.Equal(Finished, board.RunQueue(200));
        Assert.StartsWith("store: 1 repairs", board.Console.Where(line => line.StartsWith("store:", StringComparison.Ordinal)).SkipLast(1).Last());
    }

    [Theory]
    [InlineData(16384, CollectorKind.MarkSweep)]
    [InlineData(8192, CollectorKind.Generational)]
    public void The_drive_of_a_board_that_ran_version_0_1_keeps_its_readings(int arenaBytes, CollectorKind collector)
    {
        var board = new TestBoard();
        for (int file = 0; file < 2; file++)
        {
            byte[] bytes = File.ReadAllBytes(Repository.PathOf($"tests/NanoGc.Tests/Devices/Drive-0.1/nanogc{file}.bin"));
            board.Drive.OpenToAppend(file);
            board.Drive.Append(bytes, 0, bytes.Length);
            board.Drive.Close();
        }

        (board.Profile.ArenaBytes, board.Profile.Collector) = (arenaBytes, collector);
        Assert.Equal(Finished, board.RunQueue(5));
        Assert.Matches("boot 2 recovered 1281 readings, the 57 unsent all intact; .* 0 dropped", board.Last("queue:"));
        Assert.Equal(Finished, board.RunQueue(0));
        Assert.StartsWith("queue: boot 3", board.Last("queue:"));
    }

    [Theory]
    [InlineData("flash")]
    [InlineData("fram")]
    public void Another_arena_and_collector_keep_the_readings(string store)
    {
        var board = new TestBoard($"store={store}");
        board.RunQueue(3);
        int committed = Number(board.Last("queue:"), "# committed");
        (board.Profile.ArenaBytes, board.Profile.Collector) = (8192, CollectorKind.Copying);
        Assert.Equal(Finished, board.RunQueue(3));
        Assert.Matches($"boot 2 recovered {committed} readings, the [1-9]", board.Last("queue:"));
    }
}
