namespace NanoGc.Board;

/// <summary>When to try a full drive again. Each try erases its last free blocks, so they come ever more seldom.</summary>
internal static class Backoff
{
    private const long FirstNanoseconds = 5_000_000_000;
    private const long LongestNanoseconds = 3600 * 1_000_000_000L;

    /// <summary>The wait that follows this one, or the first after 0.</summary>
    public static long After(long wait) => wait == 0 ? FirstNanoseconds : wait < LongestNanoseconds / 2 ? 2 * wait : LongestNanoseconds;
}
