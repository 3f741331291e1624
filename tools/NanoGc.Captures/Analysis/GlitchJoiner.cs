namespace NanoGc.Captures.Analysis;

/// <summary>Finds the misses that noise has cut into pieces: pulses that only glitches part, and that together pass the budget.</summary>
internal sealed class GlitchJoiner(Criteria criteria)
{
    private Pause? _open;

    public MissList Misses { get; } = new();

    public void Add(Pause pulse)
    {
        if (_open is { } open && pulse.Start - open.End < criteria.Glitch)
        {
            _open = open.JoinedWith(pulse);
            return;
        }

        Close();
        _open = pulse;
    }

    /// <summary>No later pulse can join those so far.</summary>
    public void Close()
    {
        if (_open is { Pulses: > 1 } joined && joined.Length > criteria.Budget)
        {
            Misses.Add(joined);
        }

        _open = null;
    }
}
