using NanoGc.Persistence;
using NanoGc.Planning;
using NanoGc.Simulation;
using NanoGc.Testing;
using NanoGc.Tests.Support;
using Xunit.Abstractions;

namespace NanoGc.Tests.Planning;

/// <summary>Plans against the real heap.</summary>
public class SafetyTests(ITestOutputHelper output)
{
    private static readonly Demands Ordinary = new(8192, 10240, 10_000, 1000) { Passes = 3 };

    private static readonly Dictionary<string, Demands> Named = new()
    {
        ["1k a second"] = Ordinary with { BytesPerSecond = 1024 },
        ["4k a second"] = Ordinary with { BytesPerSecond = 4096 },
        ["10k a second"] = Ordinary,
        ["records"] = Ordinary with { SmallestBytes = 32, LargestBytes = 32, Slots = 2 },
        ["large records"] = Ordinary with { LiveBytes = 16384, SmallestBytes = 600, LargestBytes = 600, Slots = 8 },
        ["messages"] = Ordinary with { SmallestBytes = 32, LargestBytes = 128, Slots = 16 },
        ["shifting sizes"] = Ordinary with { LiveBytes = 4096, BytesPerSecond = 4096, FragmentationPercent = 100 },
        ["large arrays"] = new(16384, 20480, 20_000, 4000) { SmallestBytes = 16, LargestBytes = 1024, Passes = 3 },
        ["bursts"] = Ordinary with { LiveBytes = 2048, BytesPerSecond = 2048, LargestBytes = 64, BurstBytes = 4096 },
        ["slices of one unit"] = new(1024, 100, 1000, 60) { LargestBytes = 64, Passes = 3 },
        ["a cycle in a slice"] = new(2048, 8192, 100_000, 90_000) { LargestBytes = 64, Passes = 3 },
        ["a pass for each object"] = new(512, 64, 10_000, 5000) { LargestBytes = 8 },
    };

    public static IEnumerable<object[]> Planned =>
        from name in Named.Keys
        from collector in Planner.Collectors
        where Smallest(collector, Named[name]) is not null && Tactics.Within(Named[name], collector, 0).Any()
        select new object[] { name, collector };

    public static IEnumerable<object[]> Measured => Planned.Where(row => row[0] is "1k a second" or "4k a second" or "10k a second" or "records" or "messages");

    [Theory]
    [MemberData(nameof(Planned))]
    public void HostileProgramsStayWithinThePlan(string name, CollectorKind collector)
    {
        Demands demands = Named[name];
        ArenaPlan plan = Smallest(collector, demands);
        foreach (Tactics tactics in Enumerable.Range(1, Depth.Times(1)).SelectMany(seed => Tactics.Within(demands, collector, seed)))
        {
            AssertKeptTo(plan, demands, tactics, new Heap(plan.ToOptions()), cycles: 5);
        }
    }

    [Fact]
    public void RandomDemandsAreKept()
    {
        int runs = 0;
        for (int seed = 0; seed < Depth.Times(120); seed++)
        {
            var random = new Random(seed);
            int smallest = 8 << random.Next(3);
            var demands = new Demands(random.Next(1024, 4096), random.Next(1024, 16384), random.Next(5, 30) * 1000, random.Next(300, 4000))
            {
                SmallestBytes = smallest,
                LargestBytes = smallest << random.Next(4),
                Slots = random.Next(2) == 0 ? null : random.Next(1, 20),
                Passes = 3,
                BurstBytes = random.Next(2) * random.Next(2048),
            };
            CollectorKind collector = Planner.Collectors[seed % 4];
            Tactics[] choices = [.. Tactics.Within(demands, collector, seed)];
            if (Smallest(collector, demands) is { } plan && choices.Length > 0)
            {
                AssertKeptTo(plan, demands, choices[random.Next(choices.Length)], new Heap(plan.ToOptions()), cycles: 8);
                runs++;
            }
        }

        Assert.True(runs > Depth.Times(60), $"only {runs} of the demands had a plan");
    }

    [Theory]
    [MemberData(nameof(Cases.IncrementalCollectors), MemberType = typeof(Cases))]
    public void APersistentHeapKeepsToThePlan(CollectorKind collector)
    {
        foreach (OpenTransactions open in Enum.GetValues<OpenTransactions>())
        {
            // A period of these demands changes too few old slots to fill the undo log, unless it stores to every object.
            bool isSmall = open == OpenTransactions.Small;
            var demands = new Demands(2048, isSmall ? 400 : 2048, 10_000, 1000) { LargestBytes = isSmall ? 40 : 64, Passes = 3, OpenTransactions = open };
            ArenaPlan plan = Smallest(collector, demands);
            var tactics = new Tactics(Structure.Tables, Sizes.Smallest, Timing.Steady, 50, isSmall ? Stores.None : Stores.Into, Seed: 1);
            AssertKeptTo(plan, demands, tactics, PersistentHeap.Format(NewStore(plan.ArenaBytes), plan.ToOptions()), cycles: 4);
        }
    }

    [Theory]
    [MemberData(nameof(Cases.IncrementalCollectors), MemberType = typeof(Cases))]
    public void ALargerArenaIsSafeAndTakesLessOfTheCpu(CollectorKind collector)
    {
        Demands demands = Named["bursts"];
        ArenaPlan smallest = Smallest(collector, demands);
        ArenaPlan plan = new Planner(collector, demands, UnitCosts.Simulated).At(2 * smallest.ArenaBytes);

        Assert.True(plan.CpuShare < 0.75 * smallest.CpuShare);
        AssertKeptTo(plan, demands, new Tactics(Structure.Tables, Sizes.Smallest, Timing.Steady, 15, Stores.Into, Seed: 1), new Heap(plan.ToOptions()), cycles: 8);
    }

    /// <summary>Its output is the table in docs/internals/planning.md. The rival collects without rest, which needs the least room.</summary>
    [Theory]
    [MemberData(nameof(Measured))]
    public void AnArenaWellUnderThePlanFails(string name, CollectorKind collector)
    {
        Demands demands = Named[name];
        ArenaPlan plan = Smallest(collector, demands);
        bool Survives(Tactics tactics, int arenaBytes) =>
            new HostileProgram(new Heap((plan with { ArenaBytes = arenaBytes, ReserveBytes = arenaBytes }).ToOptions()), demands, tactics).Run(cycles: 6).Survived;

        int floor = plan.ArenaBytes * 11 / 20;
        int surviving = floor;
        foreach (Tactics tactics in Tactics.Within(demands, collector, seed: 1).Reverse().Where(tactics => !Survives(tactics, surviving)))
        {
            int failing = surviving;
            for (surviving = plan.ArenaBytes; surviving - failing > surviving / 50;)
            {
                int middle = (failing + surviving) / 2;
                (failing, surviving) = Survives(tactics, middle) ? (failing, middle) : (middle, surviving);
            }
        }

        output.WriteLine($"| {name} | {collector} | {plan.ArenaBytes / 1024.0:0.0} | {surviving / 1024.0:0.0} | {plan.ArenaBytes / (double)surviving:0.00} |");
        Assert.True(surviving > floor, "eleven twentieths of the planned arena survived every workload");
    }

    [Fact]
    public void SteadyMixesOfSizesFitTheDefaultPlan()
    {
        var random = new Random(1);
        for (int seed = 0; seed < Depth.Times(100); seed++)
        {
            int smallest = 8 * random.Next(1, 7);
            var demands = new Demands(random.Next(4096, 20000), random.Next(512, 16384), random.Next(5, 30) * 1000, random.Next(500, 4000))
            {
                SmallestBytes = smallest,
                LargestBytes = smallest << random.Next(1, 6),
                Slots = random.Next(2) == 0 ? null : random.Next(1, 60),
            };
            ArenaPlan plan = Smallest(CollectorKind.MarkSweep, demands);
            foreach (Tactics tactics in Tactics.Within(demands, CollectorKind.MarkSweep, seed).Where(tactics => plan is not null && tactics.Sizes == Sizes.Mixed))
            {
                AssertKeptTo(plan, demands, tactics, new Heap(plan.ToOptions()), cycles: 40);
            }
        }
    }

    [Fact]
    public void ShiftingSizesBreakTheDefaultAllowanceButNotTheAdvisedOne()
    {
        HostileProgram Run(CollectorKind collector, int? percent)
        {
            Demands demands = Named["4k a second"] with { FragmentationPercent = percent };
            var tactics = new Tactics(Structure.Tables, Sizes.Shifting, Timing.Steady, 50, Stores.None, Seed: 1);
            return new HostileProgram(new Heap(Smallest(collector, demands).ToOptions()), demands, tactics).Run(cycles: 40);
        }

        HostileProgram broken = Run(CollectorKind.MarkSweep, null);
        Assert.Equal((false, 0), (broken.Survived, broken.Heap.Statistics.FailedAllocations));
        Assert.True(Run(CollectorKind.MarkSweep, 100).Survived);
        Assert.True(Run(CollectorKind.Copying, 0).Survived);
    }

    [Theory]
    [MemberData(nameof(Cases.IncrementalCollectors), MemberType = typeof(Cases))]
    public void AllocationTakesOverWhenDonationsStop(CollectorKind collector)
    {
        var heap = new Heap(new HeapOptions { Collector = collector, ReserveBytes = 2048, OnOverrun = OverrunPolicy.Fail });
        Assert.False(heap.Idle());
        for (int count = 0; count < 10_000; count++)
        {
            heap.SetRoot(0, heap.Allocate(1, 12));
        }

        Assert.True(heap.Statistics.Cycles > 5);
    }

    [Fact]
    public void AProgramThatStopsAllocatingMaySleep()
    {
        var heap = new Heap(new HeapOptions { ReserveBytes = 16 * 1024 });
        Assert.False(heap.Idle());
        heap.SetRoot(0, heap.Allocate(1, 12));

        Assert.Contains(false, Enumerable.Range(0, 100).Select(_ => heap.Idle()));
        Assert.Equal(1, heap.Statistics.Cycles);
    }

    [Theory]
    [MemberData(nameof(Cases.IncrementalCollectors), MemberType = typeof(Cases))]
    public void ThePlannedCapacityIsAPersistentHeaps(CollectorKind collector)
    {
        foreach (int bytes in new[] { 1024, 1280, 4096, 4352, 33_024, 65_536, 200_000, HeapOptions.MaxArenaBytes })
        {
            int real = PersistentHeap.Format(NewStore(bytes), new HeapOptions { ArenaBytes = bytes, Collector = collector }).CapacityBytes;
            Assert.InRange(real - CycleModel.For(collector, Ordinary, 64).CapacityBytes(new ArenaShape(bytes)), 0, 64);
        }
    }

    [Fact]
    public void TheSliceIsTheOneThatCalibrationGives()
    {
        Calibration calibration = SimulatedClock.Calibrate(CollectorKind.MarkSweep);
        UnitCosts costs = UnitCosts.Simulated;
        Assert.All(Enumerable.Range(1, 3000), microseconds => Assert.Equal(calibration.UnitsFor(microseconds), costs.UnitsFor(microseconds)));
    }

    private static ArenaPlan Smallest(CollectorKind collector, Demands demands) => new Planner(collector, demands, UnitCosts.Simulated).Smallest();

    private static ByteStore NewStore(int arenaBytes) => new(new SimulatedFram(4096 + (3 * arenaBytes), new PowerSupply()));

    private static void AssertKeptTo(ArenaPlan plan, Demands demands, Tactics tactics, Heap heap, int cycles)
    {
        HostileProgram program = new HostileProgram(heap, demands, tactics).Run(cycles);
        HeapStatistics seen = heap.Statistics;
        string run = $"{demands}\n{plan}\n{tactics}";

        Assert.True(program.Survived, $"{seen.Overruns} overruns, {seen.FailedAllocations} failures, {program.SlicesInAllocation} slices in allocation\n{run}");
        Assert.True(seen.MaxSliceUnits <= plan.SliceUnits && plan.PauseMicroseconds <= demands.BudgetMicroseconds, run);
        Assert.True(program.LongestCycleSlices <= plan.CycleSlices, $"a cycle took {program.LongestCycleSlices} slices\n{run}");

        // The share is a long-run figure, so the run's last cycle is left out.
        Assert.True((seen.Slices - plan.CycleSlices) * plan.PauseMicroseconds <= plan.CpuShare * program.Periods * demands.PeriodMicroseconds, run);

        // The workload itself kept its promises, and came close to them.
        Assert.True(seen.BytesAllocated <= demands.Allocated(program.Periods), run);
        (heap as PersistentHeap)?.Commit();
        heap.Collect();
        Assert.InRange(heap.CapacityBytes - heap.FreeBytes, program.LeastLiveBytes, demands.LiveBytes);
    }
}
