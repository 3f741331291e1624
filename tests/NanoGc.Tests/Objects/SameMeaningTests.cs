using NanoGc.Persistence;
using NanoGc.Testing;
using NanoGc.Tests.Support;
using NanoGc.Tests.Weaving;

namespace NanoGc.Tests.Objects;

/// <summary>A program prints the same rewritten as not, however the collector runs under it.</summary>
public class SameMeaningTests
{
    // A class in no namespace wins over System's Console, so a program's lines are its own while tests run side by side.
    private const string Harness = """

        static class Console
        {
            public static string Text;

            public static void WriteLine(string line) => Text += line + "\n";
        }

        public static class Harness
        {
            public static string Run()
            {
                Console.Text = "";
                Program.Main();
                return Console.Text;
            }

            public static string RunIn(NanoGc.Heap heap)
            {
                ObjectHeap.Use(heap);
                return Run();
            }

            public static string RunOn(NanoGc.Persistence.Store store, NanoGc.HeapOptions options)
            {
                NanoGc.Persistence.PersistentHeap heap = ObjectHeap.Open(store, options);
                string text = Run();
                heap.Commit();
                return text;
            }

            // A reserve that cannot be kept starts each cycle at once. The last two runs collect whole in each pause.
            public static string RunUnderEachCollector()
            {
                string texts = "";
                for (int run = 0; run < 7; run++)
                {
                    var options = new NanoGc.HeapOptions { ArenaBytes = 32 * 1024, Collector = (NanoGc.CollectorKind)(run % 5), SliceUnits = 16 };
                    var collecting = new Collecting();
                    options.ReserveBytes = options.ArenaBytes;
                    options.Signals = run < 5 ? null : collecting;
                    NanoGc.Heap heap = collecting.Heap = new NanoGc.Heap(options);
                    texts += RunIn(heap) + (run >= 5 && heap.Statistics.Cycles < 4 ? "too few cycles" : "");
                }

                return texts;
            }

            sealed class Collecting : NanoGc.ISignals
            {
                public NanoGc.Heap Heap;

                public void Raise(NanoGc.Signal signal)
                {
                }

                public void Lower(NanoGc.Signal signal, int units)
                {
                    if (signal == NanoGc.Signal.Slice && Heap is { } heap)
                    {
                        Heap = null;
                        heap.Collect();
                        Heap = heap;
                    }
                }
            }
        }
        """;

    public static IEnumerable<object[]> Programs =>
        Directory.GetFiles(Repository.PathOf("tests/programs"), "*.cs").Order().Select(path => new object[] { Path.GetFileNameWithoutExtension(path) });

    public static IEnumerable<object[]> Seeds => Enumerable.Range(1, Depth.Times(4)).Select(seed => new object[] { seed });

    private static string SourceOf(string name) => File.ReadAllText(Repository.PathOf($"tests/programs/{name}.cs")) + Harness;

    private static string AssertSame(string source, bool optimize, bool compact, int arenaBytes)
    {
        var program = TestProgram.Compile(source, optimize, compact: compact);
        Assert.Empty(program.Errors);
        using var plain = program.Load(woven: false);
        using var woven = program.Load(woven: true);
        string expected = (string)plain.Call("Harness.Run");
        Assert.NotEmpty(expected);
        foreach (CollectorKind collector in Enum.GetValues<CollectorKind>())
        {
            foreach (Stress stress in Enum.GetValues<Stress>())
            {
                var heap = new Heap(StressedHeap.Options(collector, stress, arenaBytes));
                Compare($"{collector}, {stress}", () => woven.Call("Harness.RunIn", heap));
                Assert.True(stress != Stress.EveryAllocation || heap.Statistics.Cycles > 1, "The program's objects are not in the arena.");
            }

            var store = new ByteStore(new SimulatedFram(ByteStore.BytesNeeded(arenaBytes), new PowerSupply()), NanoGc.Host.HostChecksum.Instance);
            Compare($"{collector}, stored", () => woven.Call("Harness.RunOn", store, StressedHeap.Options(collector, Stress.ShortSlices, arenaBytes)));
        }

        return expected;

        void Compare(string setting, Func<object> run)
        {
            object actual = null;
            Exception error = Record.Exception(() => actual = run());
            Assert.True(error == null, $"{setting}: {error}");
            Assert.All(expected.Split('\n').Zip(((string)actual).Split('\n')).Where(lines => lines.First != lines.Second).Take(1), lines => Assert.Fail($"{setting}: \"{lines.Second}\" should be \"{lines.First}\""));
            Assert.Equal(expected, actual);
        }
    }

    [Theory]
    [MemberData(nameof(Programs))]
    public void A_written_program_prints_the_same(string name) =>
        Assert.Equal(AssertSame(SourceOf(name), optimize: true, compact: false, 32 * 1024), AssertSame(SourceOf(name), optimize: false, compact: true, 32 * 1024));

    [SkippableTheory]
    [MemberData(nameof(Programs))]
    public void A_written_program_prints_the_same_on_nanoCLR(string name)
    {
        Devices.RealInterpreter.OrSkip();
        using var plain = TestProgram.Compile(SourceOf(name)).Load(woven: false);
        string expected = string.Concat(Enumerable.Repeat((string)plain.Call("Harness.Run"), 7));
        IEnumerable<string> lines = TestProgram.Compile(SourceOf(name), device: true).RunOnDevice("Harness.RunUnderEachCollector");
        Assert.Equal(expected.Split('\n', StringSplitOptions.RemoveEmptyEntries), lines.Where(line => line.Length > 0));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_random_program_prints_the_same(int seed) => AssertSame(RandomProgram.Write(seed) + Harness, optimize: seed % 3 != 0, compact: seed % 4 == 0, 64 * 1024);

    [Theory]
    [MemberData(nameof(Cases.Collectors), MemberType = typeof(Cases))]
    public void The_hardest_stress_collects_and_compacts_at_every_allocation(CollectorKind collector)
    {
        var heap = new Heap(StressedHeap.Options(collector, Stress.EveryAllocation, 4096));
        for (int count = 0; count < 50; count++)
        {
            heap.SetRoot(count % 3, heap.Allocate(1, 4));
        }

        Assert.Equal((50, collector is CollectorKind.Copying or CollectorKind.Cheney ? 0 : 50), (heap.Statistics.Cycles, heap.Statistics.Compactions));
    }
}
