namespace NanoGc.Card.Memory;

/// <summary>Frees all garbage on request, in slices between commands. What idle time leaves is done before the next command.</summary>
internal sealed class ObjectDeletion(CardHeap memory, WordStack stack, CardLabel label, TransientMemory transient)
{
    private const long NotStarted = -1;

    private long _lastCycle = NotStarted;
    private bool _mayFreeLeftovers;

    /// <summary>The instruction that made the last request; none if the card did.</summary>
    public int RequestedAt { get; private set; } = CardFault.None;

    /// <summary>Comes before a load or an installation, which may leave garbage of its own.</summary>
    public void ExpectLeftovers()
    {
        _mayFreeLeftovers = memory.CollectsAutomatically;
        if (!_mayFreeLeftovers)
        {
            var census = new Census(memory, stack);
            census.Visit(null);
            _mayFreeLeftovers = census.Count == memory.Heap.CountObjects();
        }
    }

    /// <summary>Frees that garbage, unless an applet's would go with it on a card that collects only when asked.</summary>
    public void RequestForLeftovers()
    {
        if (_mayFreeLeftovers)
        {
            Request();
        }
    }

    public void Request(int location = CardFault.None)
    {
        RequestedAt = location;
        _lastCycle = NotStarted;
        if (!label.DeletionRequested)
        {
            label.DeletionRequested = true;
        }
    }

    /// <summary>Runs one slice. Returns false if no request is waiting.</summary>
    public bool Step()
    {
        if (!label.DeletionRequested)
        {
            return false;
        }

        Heap heap = memory.Heap;
        if (_lastCycle == NotStarted)
        {
            // A cycle that is already running may have marked what has been dropped since.
            _lastCycle = heap.Statistics.Cycles + (heap.Phase == CollectorPhase.Idle ? 1 : 2);
        }

        memory.Slice();
        if (heap.Statistics.Cycles >= _lastCycle)
        {
            _lastCycle = NotStarted;
            label.DeletionRequested = false;
            transient.NoteDeletion();
            memory.Commit();
        }

        memory.Wrote(WriteKind.Deletion);
        return true;
    }

    public void Finish()
    {
        while (Step())
        {
        }
    }
}
