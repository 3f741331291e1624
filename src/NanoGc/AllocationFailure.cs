namespace NanoGc;

/// <summary>Why an allocation found no room.</summary>
public enum AllocationFailure
{
    /// <summary>None has failed.</summary>
    None,

    /// <summary>The live objects leave too little. Drop some, or use a larger arena.</summary>
    TooMuchLive,

    /// <summary>Enough bytes are free, but not in one block. <c>Idle</c>, <c>Step</c> and <c>Collect</c> will join them.</summary>
    Fragmented,

    /// <summary>The room is taken by dropped objects that an abort would bring back. A commit lets them go.</summary>
    KeptByTransaction,

    /// <summary>Too few bytes are free, and the allocation was not allowed to wait until the collector knew what is live.</summary>
    NotYetCollected,
}
