namespace NanoGc.Captures.Analysis;

/// <summary>Pauses over the budget, in order of time.</summary>
internal sealed class MissList
{
    /// <summary>Misses past this many are counted but not listed.</summary>
    public const int MaxListed = 100_000;

    private readonly List<Pause> _listed = [];

    public long Count { get; private set; }

    public IReadOnlyList<Pause> Listed => _listed;

    public Pause? Worst { get; private set; }

    /// <summary>How many of them lack a rise or a fall.</summary>
    public long Unfinished { get; private set; }

    public void Add(Pause miss)
    {
        Worst = Worst?.Length >= miss.Length ? Worst : miss;
        Unfinished += miss.IsComplete ? 0 : 1;
        if (++Count <= MaxListed)
        {
            _listed.Add(miss);
        }
    }
}
