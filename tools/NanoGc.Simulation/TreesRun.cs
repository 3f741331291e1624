using NanoGc.Host;
using NanoGc.Persistence;
using NanoGc.Samples;

namespace NanoGc.Simulation;

/// <summary>The binary-trees sample on the simulated board.</summary>
internal sealed class TreesRun(int depth, TextWriter output) : IWorkload
{
    // Far past any tree that fits an arena, and short of where the counts would overflow.
    private const int MaxDepth = 24;

    private readonly int _depth = depth is >= 0 and <= MaxDepth ? depth : throw new InputException($"--depth: {depth} is out of range; it is 0 to {MaxDepth}");
    private int _lines;

    public string Name => "trees";

    public string Progress => $"{_lines} lines printed";

    /// <summary>Four times the largest tree, which leaves a copying collector room too.</summary>
    public int DefaultArenaBytes =>
        (int)Math.Clamp(4L * Heap.SizeOf(2, 0) << (BinaryTrees.StretchDepth(_depth) + 1), SimulatedStorage.DefaultArenaBytes, HeapOptions.MaxArenaBytes);

    public void Run(SimulatedMachine machine)
    {
        machine.Options.Temps = BinaryTrees.TempsNeeded(_depth);
        PersistentHeap heap = machine.Boot();

        // Nothing here is meant to outlive the power.
        heap.CheckpointUnits = 0;
        new BinaryTrees(heap).Run(_depth, line =>
        {
            output.WriteLine(line);
            _lines++;
        });
    }
}
