using NanoGc.Persistence;
using NanoGc.Testing;

namespace NanoGc.Tests.Objects;

public class PowerCutTestTests
{
    private static readonly HeapOptions Options = new() { ArenaBytes = 1024 };

    private static void OpenAccounts(Store store)
    {
        PersistentHeap heap = PersistentHeap.Format(store, Options);
        heap.SetRoot(0, heap.Allocate(0, 8));
        heap.SetInt32(heap.GetRoot(0), 0, 100);
        heap.Commit();
    }

    private static void Transfer(Store store, bool commitsHalfway)
    {
        PersistentHeap heap = PersistentHeap.Open(store, Options);
        Ref accounts = heap.GetRoot(0);
        heap.SetInt32(accounts, 0, heap.GetInt32(accounts, 0) - 10);
        if (commitsHalfway)
        {
            heap.Commit();
        }

        heap.SetInt32(accounts, 4, heap.GetInt32(accounts, 4) + 10);
        heap.Commit();
    }

    private static void CheckTotal(Store store)
    {
        PersistentHeap heap = PersistentHeap.Open(store, Options);
        Assert.Equal(100, heap.GetInt32(heap.GetRoot(0), 0) + heap.GetInt32(heap.GetRoot(0), 4));
    }

    private static PowerCutTestException FailureOf(Boot run) =>
        Assert.Throws<PowerCutTestException>(() => PowerCutTest.AtEveryByte(Options, run, CheckTotal, OpenAccounts));

    private static long BytesWrittenBy(Boot run, bool onFlash)
    {
        var device = new PowerCutTestDevice(Options.ArenaBytes, onFlash, OpenAccounts);
        long before = device.Power.BytesWritten;
        run(device.NewStore());
        return device.Power.BytesWritten - before;
    }

    [Fact]
    public void A_sound_program_is_cut_once_for_each_byte_on_each_storage()
    {
        Boot run = store => Transfer(store, commitsHalfway: false);
        Assert.Equal(BytesWrittenBy(run, onFlash: false) + BytesWrittenBy(run, onFlash: true), PowerCutTest.AtEveryByte(Options, run, CheckTotal, OpenAccounts));
    }

    [Fact]
    public void A_commit_in_the_wrong_place_is_found_and_its_cut_can_be_repeated()
    {
        PowerCutTestException failure = FailureOf(store => Transfer(store, commitsHalfway: true));
        Assert.StartsWith($"On FRAM, with a cut after {failure.CutAfter} bytes, the check failed: ", failure.Message);

        var device = new PowerCutTestDevice(Options.ArenaBytes, failure.OnFlash, OpenAccounts);
        device.Power.CutAfter(failure.CutAfter);
        Assert.Throws<PowerCutException>(() => Transfer(device.NewStore(), commitsHalfway: true));
        device.Power.Restore();
        Assert.Equal(failure.InnerException.Message, Assert.ThrowsAny<Exception>(() => CheckTotal(device.NewStore())).Message);
    }

    [Fact]
    public void A_program_that_swallows_the_cut_is_still_checked() =>
        Assert.Contains("the check failed", FailureOf(store => Record.Exception(() => Transfer(store, commitsHalfway: true))).Message);

    [Fact]
    public void A_program_that_writes_nothing_does_not_pass() => Assert.Contains("with no cut, the program wrote nothing", FailureOf(_ => { }).Message);

    [Fact]
    public void A_fault_that_needs_no_cut_says_so() =>
        Assert.Equal("On FRAM, with no cut, the program threw: broken", FailureOf(_ => throw new InvalidOperationException("broken")).Message);

    [Fact]
    public void Formatting_is_cut_too()
    {
        HashSet<bool> blank = [];
        PowerCutTest.AtEveryByte(Options, store => PersistentHeap.OpenOrFormat(store, Options), store => blank.Add(store.IsBlank));
        Assert.Equal([false, true], blank.Order());
    }
}
