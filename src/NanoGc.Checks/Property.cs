namespace NanoGc.Checks;

/// <summary>The names of what the audits check. docs/internals/verify.md states each.</summary>
internal static class Property
{
    // The arena's structure.
    public const string BlocksTile = "BlocksTile";
    public const string FreeListsAgree = "FreeListsAgree";
    public const string SlotsNameObjects = "SlotsNameObjects";
    public const string NoStrayMarks = "NoStrayMarks";

    // A heap that believes it has no garbage has none.
    public const string AllLive = "AllLive";

    // A compaction.
    public const string NamesConvert = "NamesConvert";

    // Coupet-Grimal and Nouvet: Lemma 5, and Theorem 19.
    public const string RtGreyOrBlack = "RtGreyOrBlack";
    public const string SweepNoGrey = "SweepNoGrey";
    public const string NoEdgeBlackWhite = "NoEdgeBlackWhite";
    public const string AccNotFree = "AccNotFree";
    public const string NoGreyAccBlack = "NoGreyAccBlack";
    public const string Liveness = "Liveness";

    // Russinoff.
    public const string BlackRoots = "BlackRoots";
    public const string Propagated = "Propagated";
    public const string Blackened = "Blackened";
    public const string Safety = "Safety";

    public const string OldToYoungRemembered = "OldToYoungRemembered";

    // The incremental copying paper: the four clauses of Definition 4.1, and Theorem 5.2.
    public const string BlackNamesNoWhite = "WellFormed(1)";
    public const string ForwardsFromWhite = "WellFormed(2)";
    public const string RootNotWhite = "WellFormed(3)";
    public const string ScannedNamesNoWhite = "WellFormed(4)";
    public const string Usefulness = "Usefulness";

    // Nettles.
    public const string IsValidMemory = "isValidMemory";
    public const string MemEquiv = "memEquiv";
    public const string IsFullGC = "isFullGC";
}
