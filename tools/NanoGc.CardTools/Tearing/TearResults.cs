using System.Globalization;
using NanoGc.Host;

namespace NanoGc.CardTools.Tearing;

internal enum Verdict
{
    Before,
    After,
    Accepted,
    Fault,
}

/// <param name="What">Such as "a field".</param>
/// <param name="Place">Such as "in Purse.store (Purse.java:79)".</param>
internal sealed record Write(string What, string Place)
{
    public override string ToString() => $"{What}, {Place}";
}

/// <summary>The cuts of one command after which the probe gave the same responses.</summary>
/// <param name="Writes">The writes, counted from 1, that power was cut after.</param>
/// <param name="FirstWrite">What the first of them wrote, and where in the code.</param>
internal sealed record Outcome(Verdict Verdict, IReadOnlyList<string> Responses, IReadOnlyList<int> Writes, Write FirstWrite);

internal sealed record TornCommand(ScriptStep Step, string Response, IReadOnlyList<string> Before, IReadOnlyList<string> After, IReadOnlyList<Outcome> Outcomes)
{
    /// <summary>How many of the cuts fell inside the object deletion that the command asked for.</summary>
    public int DeletionCuts { get; init; }

    public int Writes => Outcomes.Sum(outcome => outcome.Writes.Count);

    public int Count(Verdict verdict) => Outcomes.Where(outcome => outcome.Verdict == verdict).Sum(outcome => outcome.Writes.Count);
}

/// <summary>One cut: after a write, counted from 1, of the command on a line of the script.</summary>
internal sealed record CutPoint(int Line, int Write)
{
    public static CutPoint Parse(string text) =>
        text.Split(':') is [string first, string second]
        && int.TryParse(first, CultureInfo.InvariantCulture, out int line) && int.TryParse(second, CultureInfo.InvariantCulture, out int write) && line > 0 && write > 0
            ? new CutPoint(line, write)
            : throw new InputException($"'{text}' is not a cut; write a script line and a write, as in 3:2");
}
