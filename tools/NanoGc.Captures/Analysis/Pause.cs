namespace NanoGc.Captures.Analysis;

/// <summary>A pulse on the pause channel, with the time that each phase's pin was high within it.</summary>
internal readonly record struct Pause(long Start, long Length, long Mark, long Sweep, long Storage, bool Overrun)
{
    /// <summary>Whether the capture shows both its rise and its fall. If not, the pause was at least this long.</summary>
    public bool IsComplete { get; init; } = true;

    /// <summary>Above one where glitches cut the pause into several pulses.</summary>
    public long Pulses { get; init; } = 1;

    public long End => Start + Length;

    public string LengthText => (IsComplete ? "" : "at least ") + Nanoseconds.Format(Length);

    /// <summary>The phases seen in the pause, longest first and then <c>overrun</c>.</summary>
    public IEnumerable<string> Phases =>
        new[] { (Wire: Wire.Storage, Time: Storage), (Wire: Wire.Mark, Time: Mark), (Wire: Wire.Sweep, Time: Sweep) }
            .Where(phase => phase.Time > 0)
            .OrderByDescending(phase => phase.Time)
            .Select(phase => phase.Wire.Name())
            .Concat(Overrun ? [Wire.Overrun.Name()] : []);

    public string PhaseText => string.Join(", ", Phases.DefaultIfEmpty("unknown"));

    /// <summary>What sets it apart from a plain pulse, if anything.</summary>
    public string Remark => string.Join(", ", new[]
    {
        IsComplete ? null : "unfinished",
        Pulses > 1 ? FormattableString.Invariant($"{Pulses:N0} pulses parted by glitches") : null,
    }.OfType<string>());

    public Pause JoinedWith(Pause next) => new(Start, next.End - Start, Mark + next.Mark, Sweep + next.Sweep, Storage + next.Storage, Overrun || next.Overrun)
    {
        IsComplete = IsComplete && next.IsComplete,
        Pulses = Pulses + next.Pulses,
    };
}
