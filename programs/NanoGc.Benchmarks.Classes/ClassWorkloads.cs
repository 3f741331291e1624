using NanoGc.Objects;

namespace NanoGc.Benchmarks.Classes;

/// <summary>A program of Jobs.cs, which is compiled once for the arena and once for the platform's heap.</summary>
internal abstract class Job
{
    public abstract void Run(int steps);
}

/// <summary>The workloads that are written with classes.</summary>
internal static class ClassWorkloads
{
    /// <param name="name">One of <see cref="WholeSuite.Workloads"/>. The last three have no untyped twin: they measure access, and allocate nothing.</param>
    /// <param name="live">How many objects it keeps.</param>
    public static Workload Create(string name, int live) => new ClassWorkload(name, live);

    private sealed class ClassWorkload(string name, int live) : Workload(name, live)
    {
        private Job? _job;

        public override int AllocationsInStep => Name == "trees" ? (2 << InTheArena.Jobs.TreeDepth) - 1 : 1;

        public override int LiveArenaBytes => base.LiveArenaBytes + (Name is "array" or "table" ? Heap.SizeOf(Live, 0) : 0);

        public override void Build(Heap heap)
        {
            ObjectHeap.Use(heap);
            _job = InTheArena.Jobs.Create(Name, Live);
        }

        public override void BuildOnPlatform() => Kept = OnThePlatform.Jobs.Create(Name, Live);

        public override void Run(Heap heap, int steps) => _job!.Run(steps);

        public override void RunOnPlatform(int steps) => ((Job)Kept!).Run(steps);
    }
}
