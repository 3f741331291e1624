using System.Runtime.CompilerServices;

namespace NanoGc.Mutation;

/// <summary>What the rewritten assemblies ask at each place that has a mutant. Counting those steps ends a loop that a mutant has made endless.</summary>
public static class Switchboard
{
    public const int MostMutants = 1 << 14;

    private static readonly bool[] Visited = new bool[MostMutants];
    private static int s_active = -1;
    private static long s_steps;
    private static long s_limit = long.MaxValue;

    internal static long Steps => s_steps;

    internal static bool HasPassedLimit => s_steps > s_limit;

    internal static int[] Reached => [.. Enumerable.Range(0, MostMutants).Where(mutant => Visited[mutant])];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsActive(int mutant)
    {
        if (++s_steps > s_limit)
        {
            Stop();
        }

        Visited[mutant] = true;
        return mutant == s_active;
    }

    internal static void Begin(int mutant, long limit)
    {
        Array.Clear(Visited);
        (s_active, s_steps, s_limit) = (mutant, 0, limit);
    }

    internal static void CutShort() => s_limit = s_steps;

    private static void Stop() => throw new TimeoutException("The check has passed its limit of steps.");
}
