using NanoGc.Checks;
using NanoGc.Host;
using NanoGc.Verification.Faults;

namespace NanoGc.Verification;

/// <summary>What is checked: a shipped collector and store, unless a fault replaces part of them.</summary>
/// <param name="Collector">The collector.</param>
/// <param name="Depth">The value of <c>--nodes</c> from which the bounds were derived.</param>
/// <param name="Bounds">The heap and the program.</param>
/// <param name="Fault">The mistake to make, if any.</param>
internal sealed record Subject(CollectorKind Collector, int Depth, Bounds Bounds, Fault? Fault = null)
{
    /// <summary>The options of <c>nanogc verify</c> that select this subject.</summary>
    public string Options => $"--collector {CollectorNames.Of(Collector)} --bounds {Bounds.Name} --nodes {Depth}" + (Fault == null ? "" : $" --fault {Fault.Name}");

    /// <summary>What is checked, apart from the arena's structure.</summary>
    public IEnumerable<string> Properties =>
    [
        .. Collector switch
        {
            CollectorKind.MarkSweep => Tricolour,
            CollectorKind.Generational => [.. Tricolour, Property.OldToYoungRemembered],
            CollectorKind.BenAri => [Property.BlackRoots, Property.Propagated, Property.Blackened, Property.Safety, Property.Liveness],
            CollectorKind.Copying => [.. WellFormed, Property.Usefulness, Property.IsValidMemory],
            _ => [Property.IsValidMemory, Property.IsFullGC],
        },
        .. Bounds.Compacts ? [Property.NamesConvert] : Array.Empty<string>(),
        Property.MemEquiv,
        Property.AllLive,
        Violation.Equivalence,
        Violation.Termination,
        .. Bounds.Storage == Storage.None ? [] : new[] { Violation.ChangesTracked, Violation.Atomicity, Violation.Resumption },
    ];

    private static string[] Tricolour =>
        [Property.RtGreyOrBlack, Property.SweepNoGrey, Property.NoEdgeBlackWhite, Property.AccNotFree, Property.NoGreyAccBlack, Property.Liveness];

    private static string[] WellFormed => [Property.BlackNamesNoWhite, Property.ForwardsFromWhite, Property.RootNotWhite, Property.ScannedNamesNoWhite];

    public static Subject Of(CollectorKind collector, int depth, string bounds) => new(collector, depth, Bounds.For(collector, depth).Single(each => each.Name == bounds));

    public static Subject Of(Fault fault, int depth) => Of(fault.Collector, depth, fault.BoundsName) with { Fault = fault };
}
