namespace NanoGc.CardTools.Tearing;

/// <summary>The faulty outcomes, of any of a script's commands, that begin with a write at one place in the code.</summary>
internal sealed record FaultGroup(string Place, IReadOnlyList<(TornCommand Command, Outcome Outcome)> Faults)
{
    /// <summary>The script's lines that have them, each with the writes after which a cut gave one.</summary>
    public IEnumerable<(int Line, int[] Writes)> Cuts =>
        Faults.GroupBy(fault => fault.Command.Step.Line, (line, faults) => (line, faults.SelectMany(fault => fault.Outcome.Writes).Order().ToArray()));

    /// <summary>For each of those lines, what --accept would be given to cover its outcomes.</summary>
    public IEnumerable<string> Acceptances => Faults.GroupBy(
        fault => fault.Command.Step.Line,
        fault => fault.Outcome.Responses,
        (line, outcomes) => $"{line}:{string.Join(',', outcomes.Aggregate((all, next) => [.. all.Zip(next, Cover)]))}");

    public static List<FaultGroup> Of(IEnumerable<TornCommand> commands) =>
    [
        .. commands.SelectMany(command => command.Outcomes, (command, outcome) => (command, outcome))
            .Where(cut => cut.outcome.Verdict == Verdict.Fault)
            .GroupBy(cut => cut.outcome.FirstWrite.Place, (place, faults) => new FaultGroup(place, [.. faults])),
    ];

    private static string Cover(string pattern, string response) =>
        pattern.Length != response.Length ? "*" : string.Concat(pattern.Zip(response, (first, second) => first == second ? first : '?'));
}
