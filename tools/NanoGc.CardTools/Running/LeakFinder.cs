namespace NanoGc.CardTools.Running;

/// <summary>An amount of each kind of memory that a card can run out of.</summary>
/// <param name="References">Elements of transient arrays of objects.</param>
internal readonly record struct Amounts(long Arena, long Ram, long References);

/// <param name="Instruction">CLA and INS, in hex.</param>
/// <param name="Bytes">Of the arena, in all these runs together. The RAM and the references are counted in the same way.</param>
/// <param name="IsGarbage">The card here collects it, so it is a leak only on cards that do not.</param>
/// <param name="RunsLeft">How many more such runs the scarcest memory has room for.</param>
/// <param name="RunsOutOf">That memory: arena, ram or references.</param>
internal sealed record Leak(string Instruction, IReadOnlyList<int> Lines, long Bytes, bool IsGarbage, long RamBytes, long TransientReferences, long RunsLeft, string RunsOutOf);

/// <summary>Finds the instructions that, run after run, take memory that no later command gives back.</summary>
internal static class LeakFinder
{
    /// <summary>Once may be a buffer made on first use, and twice a coincidence.</summary>
    public const int MinRuns = 3;

    // More values than this in one byte are data, however often they recur.
    private const int MaxChoices = 16;

    /// <param name="commands">In the order that they ran.</param>
    /// <param name="free">What is left after the last.</param>
    public static List<Leak> Find(IReadOnlyList<CommandFigures> commands, Amounts free)
    {
        (long[] arena, long[] ram, long[] references) =
            (Settle(commands, run => run.Retained), Settle(commands, run => run.RamRetained), Settle(commands, run => run.ReferencesRetained));
        List<Run[]> instructions =
            [.. commands.Select((figures, i) => new Run(figures, new Amounts(arena[i], ram[i], references[i]))).GroupBy(run => run.Figures.Command[..4], (_, runs) => runs.ToArray())];
        HashSet<Run[]> growing = [.. instructions.Where(runs => runs.Count(run => run.Keeps) > 1 && !HasLevelled(runs, free))];

        // A leak may be spread over instructions that each grow only twice.
        bool isSpread = growing.Count >= MinRuns;
        List<Leak> leaks = [];
        foreach (Run[] runs in instructions)
        {
            Run[] littering = [.. runs.Where(run => run.Figures.Garbage > 0).Select(run => run with { Taken = new Amounts(run.Figures.Garbage, run.Figures.RamGarbage, 0) })];
            if (growing.Contains(runs) && (isSpread || runs.Count(run => run.Keeps) >= MinRuns))
            {
                leaks.Add(Describe([.. runs.Where(run => run.Keeps)], free, isGarbage: false));
            }
            else if (littering.Length >= MinRuns && littering.All(run => run.Figures.Retained < run.Figures.Garbage))
            {
                leaks.Add(Describe(littering, free, isGarbage: true));
            }
        }

        return leaks;
    }

    // Growth has stopped, as when a table of fixed size is full, if commands like those that grew went on for much longer
    // than they ever paused, and not for want of memory.
    private static bool HasLevelled(Run[] runs, Amounts free)
    {
        Run[] keeping = [.. runs.Where(run => run.Keeps)];
        if (keeping.Any(run => run.Taken.Arena > free.Arena || run.Taken.Ram > free.Ram || run.Taken.References > free.References))
        {
            return false;
        }

        Func<Run, bool> isAlike = Likeness(keeping);
        (int pause, int longest) = (0, 0);
        foreach (Run run in runs.SkipWhile(run => !run.Keeps).Where(isAlike))
        {
            (pause, longest) = run.Keeps ? (0, Math.Max(longest, pause)) : (pause + 1, longest);
        }

        return pause >= MinRuns * (longest + 1);
    }

    // A byte whose values recur among the commands chooses what they do, as P1 or the first of FIDO2's data does. The others are data.
    private static Func<Run, bool> Likeness(Run[] keeping)
    {
        static string ByteOf(Run run, int at) => 2 * at < run.Figures.Command.Length ? run.Figures.Command.Substring(2 * at, 2) : "";
        var selectors = Enumerable.Range(0, keeping.Min(run => run.Figures.Command.Length) / 2)
            .Select(at => (At: at, Values: keeping.Select(run => ByteOf(run, at)).ToHashSet()))
            .Where(position => position.Values.Count <= Math.Min(keeping.Length / 2, MaxChoices))
            .ToList();
        HashSet<string> statuses = [.. keeping.Select(run => run.Figures.Response[^4..])];
        return run => statuses.Contains(run.Figures.Response[^4..]) && selectors.TrueForAll(selector => selector.Values.Contains(ByteOf(run, selector.At)));
    }

    private static Leak Describe(Run[] runs, Amounts free, bool isGarbage)
    {
        var taken = new Amounts(runs.Sum(run => run.Taken.Arena), runs.Sum(run => run.Taken.Ram), runs.Sum(run => run.Taken.References));
        (string Name, long Taken, long Free)[] memories = [("arena", taken.Arena, free.Arena), ("ram", taken.Ram, free.Ram), ("references", taken.References, free.References)];
        (long left, string scarcest) = memories.Where(memory => memory.Taken > 0).Min(memory => (memory.Free * runs.Length / memory.Taken, memory.Name));
        return new Leak(runs[0].Figures.Command[..4], [.. runs.Select(run => run.Figures.Line)], taken.Arena, isGarbage, taken.Ram, taken.References, left, scarcest);
    }

    // Objects have no identity, so a release is set against the latest gain of just that size, or else against the latest gains.
    private static long[] Settle(IReadOnlyList<CommandFigures> commands, Func<CommandFigures, long> retained)
    {
        long[] kept = new long[commands.Count];
        List<int> open = [];
        for (int i = 0; i < commands.Count; i++)
        {
            long released = -retained(commands[i]);
            if (released < 0)
            {
                kept[i] = -released;
                open.Add(i);
            }

            int exact = released > 0 ? open.FindLastIndex(gain => kept[gain] == released) : -1;
            while (released > 0 && open.Count > 0)
            {
                int at = exact >= 0 ? exact : open.Count - 1;
                long taken = Math.Min(released, kept[open[at]]);
                released -= taken;
                if ((kept[open[at]] -= taken) == 0)
                {
                    open.RemoveAt(at);
                }
            }
        }

        return kept;
    }

    private sealed record Run(CommandFigures Figures, Amounts Taken)
    {
        public bool Keeps => Taken != default;
    }
}
