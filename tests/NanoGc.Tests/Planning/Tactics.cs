using NanoGc.Planning;

namespace NanoGc.Tests.Planning;

/// <summary>What holds the live objects: wide tables, one long list, or a list with leaves that overflow the grey stack.</summary>
internal enum Structure { Tables, List, Comb }

/// <summary>Mixed draws each size; Shifting changes from small to large objects and back with the cycles.</summary>
internal enum Sizes { Smallest, Largest, Mixed, Shifting }

/// <summary>When the burst is spent. Fitful also rests at random, which moves the cycles' starts about.</summary>
internal enum Timing { Steady, BurstWhileMarking, BurstWhileSweeping, Fitful }

/// <summary>What each period does to every live object: store a white or young object in it, or also store it in a root.</summary>
internal enum Stores { None, Into, IntoAndFrom }

/// <summary>One way to be hostile. KeepPercent of the new objects replace live ones; at 0 the sweep meets every survivor first.</summary>
internal sealed record Tactics(Structure Structure, Sizes Sizes, Timing Timing, int KeepPercent, Stores Stores, int Seed)
{
    /// <summary>As a KeepPercent, this keeps the objects at every other place in the arena, so that each dead one costs the sweep a link.</summary>
    public const int EveryOtherPlace = -1;

    // Ben-Ari needs at most a pass for each object in the longest chain. With tables that is three.
    private const int Depth = 3;

    /// <summary>Every structure with every choice of sizes, as far as the demands allow them; the seed draws the rest.</summary>
    public static IEnumerable<Tactics> Within(Demands demands, CollectorKind collector, int seed)
    {
        var random = new Random(seed);
        bool boundsDepth = collector == CollectorKind.BenAri;
        return
            from structure in Enum.GetValues<Structure>()
            where structure == Structure.Tables
                ? Tables.CanHold(demands) && (!boundsDepth || demands.Passes is not < Depth)
                : !boundsDepth || demands.Passes is null
            from sizes in Enum.GetValues<Sizes>()
            where sizes == Sizes.Smallest || demands.SmallestBytes != demands.LargestBytes
            where sizes != Sizes.Shifting || collector == CollectorKind.Copying || demands.FragmentationPercent >= 100
            from keep in sizes == Sizes.Smallest ? new[] { 100, 50, 15, 0, EveryOtherPlace } : [random.Next(5, 101)]
            from stores in sizes != Sizes.Smallest ? [(Stores)random.Next(3)]
                : structure == Structure.Tables && keep == EveryOtherPlace ? [Stores.None, Stores.Into]
                : structure == Structure.Comb ? new[] { Stores.None } : [collector == CollectorKind.BenAri ? Stores.Into : Stores.IntoAndFrom]
            select new Tactics(structure, sizes, (Timing)random.Next(4), keep, stores, random.Next());
    }
}
