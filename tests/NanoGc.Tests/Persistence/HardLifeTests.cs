using NanoGc.Tests.Support;

namespace NanoGc.Tests.Persistence;

public class HardLifeTests
{
    private const int Steps = 60;
    private const int LivesInGroup = 20;

    public static IEnumerable<object[]> Groups => from onFlash in new[] { false, true } from number in Enumerable.Range(8, 32) select new object[] { onFlash, number };

    [Theory]
    [MemberData(nameof(Groups))]
    public void Whatever_fails_a_call_that_returned_is_stored_and_one_that_threw_loses_nothing(bool onFlash, int group)
    {
        IEnumerable<int> seeds = Enumerable.Range(Depth.Times(LivesInGroup) * group, Depth.Times(LivesInGroup));
        Assert.InRange(seeds.Sum(seed => new HardLife(onFlash, seed).Run(Steps).Failures), 50, int.MaxValue);
    }

    /// <summary>Each call of the storage costs time, and on a drive wear, yet one more breaks no invariant. After a change that is meant, record the new figures.</summary>
    [Theory]
    [InlineData(false, 0, "36697 calls, 4F29B001")]
    [InlineData(false, 1, "33211 calls, 6A35ED68")]
    [InlineData(false, 2, "37585 calls, EDB13417")]
    [InlineData(false, 3, "32798 calls, DDDACD0F")]
    [InlineData(false, 4, "33452 calls, DB9ECAB1")]
    [InlineData(false, 5, "35645 calls, A5CDAAEA")]
    [InlineData(false, 6, "33049 calls, 1C38A59E")]
    [InlineData(false, 7, "32533 calls, B7535FE1")]
    [InlineData(true, 0, "87637 calls, CB101B16")]
    [InlineData(true, 1, "89875 calls, 9B3EB1E0")]
    [InlineData(true, 2, "91570 calls, AC1E7DC2")]
    [InlineData(true, 3, "84359 calls, 41A70376")]
    [InlineData(true, 4, "89024 calls, 18294EB9")]
    [InlineData(true, 5, "89386 calls, E0AC2C90")]
    [InlineData(true, 6, "85697 calls, 12114B67")]
    [InlineData(true, 7, "89146 calls, C8D150F4")]
    public void The_lives_make_the_recorded_calls_of_their_storage(bool onFlash, int group, string expected)
    {
        WatchedStorage[] lives = [.. Enumerable.Range(LivesInGroup * group, LivesInGroup).Select(seed => new HardLife(onFlash, seed).Run(Steps).Storage)];
        string found = $"{lives.Sum(life => life.Calls)} calls, {lives.Aggregate(0u, (hash, life) => hash ^ life.Hash):X8}";
        Assert.True(expected == found, $"{onFlash}, {group}: {found}");
    }
}
