using NanoGc.Memory;
using NanoGc.Persistence;

namespace NanoGc.Rescue;

/// <summary>Looks through one kind of damaged store for a whole commit, and keeps it in RAM.</summary>
internal abstract class Search
{
    protected const string Version1Repair = "one flipped bit explains a wrong checksum and has been put right, but format 1 cannot prove that it was the only damage";

    public int LostSaves { get; protected set; }

    /// <summary>The guess that the result rests on, or null.</summary>
    public string? Doubt { get; protected set; }

    /// <summary>The given header stands in where the store has none left.</summary>
    public abstract bool TryFind(ImageHeader? given);

    public abstract bool TryRestore();

    protected static Arena NewArena(int size) => new(new ArenaLayout(size, hasUndoLog: true), 0, tracksChanges: true);

    /// <summary>Whether a header, after the repair of one bit, describes an image of this release or an earlier one.</summary>
    protected static bool IsUsable(ImageHeader header)
    {
        try
        {
            header.Check(ImageHeader.Length);
            return true;
        }
        catch (StoreException)
        {
            return false;
        }
    }
}
