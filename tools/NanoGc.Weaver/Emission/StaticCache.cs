using NanoGc.Weaving.Ir;

namespace NanoGc.Weaving.Emission;

/// <summary>A static field of the run time, or a field of the object that it holds, which changes only when the collector runs or the heap is claimed.</summary>
internal sealed record Stable(string Field, string? Member = null);

/// <summary>Counts, in a trial emission, how often a method reads each such field and would have to read it again, to choose those that earn a variable.</summary>
internal sealed class StaticCache
{
    private const int LoopWeight = 10;

    // In the time that nanoCLR takes to load a variable: loading a field, and setting a variable up at each call.
    private const int FieldCost = 2;
    private const int VariableCost = 3;

    private readonly Dictionary<Stable, int> _reads = [];
    private int _refreshes;

    public void NoteRead(Stable field, bool isInLoop) => _reads[field] = _reads.GetValueOrDefault(field) + (isInLoop ? LoopWeight : 1);

    public void NoteRefresh(bool isInLoop) => _refreshes += isInLoop ? LoopWeight : 1;

    public Dictionary<Stable, Reg> Choose(TypeReference flag, Support support) => _reads
        .Where(read => (Cost(read.Key) - 1) * read.Value > ((Cost(read.Key) + 1) * _refreshes) + VariableCost)
        .ToDictionary(read => read.Key, read => new Reg(read.Key.Member is null ? support.Field(read.Key.Field).FieldType : flag));

    private static int Cost(Stable field) => field.Member is null ? FieldCost : 2 * FieldCost;
}
