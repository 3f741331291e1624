using System.Diagnostics;
using NanoGc.Persistence;
using NanoGc.Testing;

namespace NanoGc.Tests.Weaving;

public class RunTimeTests
{
    private const string Source = """
        using System;
        using NanoGc;
        using NanoGc.Objects;
        using NanoGc.Persistence;

        [InArena] sealed class Node { public Node Left, Right; public short Value; }
        [InArena] abstract class Shape { public DateTime Made; public float Scale; public abstract long Area(int side); }
        [InArena] sealed class Square : Shape { public override long Area(int side) => side * side; }
        class Late
        {
            public static readonly int Number = Program.Hook();
            static Late() { }
        }

        class Keeper { public Node Node = null; }

        public static class Program
        {
            [Root] static Node s_root = null;
            [Root] static int s_boots;
            [Root] static string s_name;
            static Node s_plain;

            public static void Use(Heap heap) => ObjectHeap.Use(heap);
            public static PersistentHeap Open(Store store, HeapOptions options) => ObjectHeap.Open(store, options);
            public static void Allocate() => s_plain = new Node();
            public delegate int Source();
            public static Source Hook = () => Depth(3, 0);
            public static int Interrupted() => new Node().Value + Late.Number;
            public static bool Construct() => new Keeper() != null;
            public static int Huge(int length) => new Node[length].Length;

            public static int Depth(int depth, int limit)
            {
                ObjectHeap.MaxHeldReferences = limit == 0 ? ObjectHeap.MaxHeldReferences : limit;
                int count = 0;
                for (Node node = Chain(depth); node != null; node = node.Left) count++;
                return count;
            }

            static Node Chain(int depth) => depth == 0 ? null : new Node { Left = Chain(depth - 1) };

            public static int Fail(int index)
            {
                var nodes = new Node[1];
                nodes[0] = new Node();
                return Pick(nodes, index).Value; // caller
            }

            static Node Pick(Node[] nodes, int index)
            {
                s_plain = new Node();
                return nodes[index]; // callee
            }

            public static string Boot(PersistentHeap heap)
            {
                Bump(ref s_boots);
                Grow(ref s_root);
                s_name += s_boots;
                heap.Commit();
                return s_name + " " + s_root.Value;
            }

            static void Bump(ref int count) => count++;
            static void Grow(ref Node node) => node = new Node { Left = node, Value = (short)(node == null ? 10 : node.Value * 2) };

            public static string Abort(PersistentHeap heap, int changes)
            {
                s_root = new Node { Value = 1 };
                s_boots = 1;
                heap.Commit();
                var local = new Node();
                var keeper = new Keeper { Node = new Node() };
                s_plain = s_root.Left = new Node();
                ref short value = ref s_plain.Value;
                for (int change = 0; change < changes; change++) s_root.Value++;
                s_boots = 2;
                heap.Abort();
                try { value = 5; return "written"; } catch (NullReferenceException) { }
                return (local == null) + " " + (keeper.Node == null) + " " + (s_plain == null) + " " + (s_root.Left == null) + " " + s_root.Value + " " + s_boots;
            }

            public static void Keepers(int count)
            {
                for (int made = 0; made < count; made++) new Keeper().Node = new Node { Left = new Node() };
            }

            static ArenaDictionary<string, int> s_counts;
            static ArenaQueue<Shape> s_shapes;
            static ArenaList<string> s_names;

            public static void Prepare()
            {
                s_counts = new() { ["température"] = 0, ["other"] = 0 };
                s_shapes = new();
                s_names = new() { "a", "b" };
            }

            public static long Steady(string key, int steps)
            {
                long sum = 0;
                for (int step = 0; step < steps; step++)
                {
                    s_shapes.Enqueue(new Square { Made = new DateTime(630_000_000_000_000_000L + step), Scale = step });
                    foreach (Shape shape in s_shapes) sum += shape.Area(step) + (int)shape.Scale + (shape.Made.Ticks & 1);
                    if (s_shapes.Count > 3) s_shapes.Dequeue();
                    s_counts[key]++;
                    sum += s_counts.TryGetValue(key, out int count) && !s_names.Contains(key) ? count : 0;
                    s_root = Chain(3);
                }

                return sum;
            }

            // Compares what fits before the next collection after few steps and after many. The least object in each step would take 30 blocks.
            public static string SteadyOnDevice()
            {
                ObjectHeap.Use(new Heap(new HeapOptions()));
                Prepare();
                string key = "température";
                Steady(key, 20);
                int lost = Room(key, 100) - Room(key, 600);
                return lost < 10 ? "steady" : lost + " blocks lost";
            }

            static int Room(string key, int steps)
            {
                for (var old = new WeakReference(new object()); old.IsAlive;) _ = new byte[4000].Length;
                var sentinel = new WeakReference(new object());
                Steady(key, steps);
                int room = 0;
                for (; sentinel.IsAlive; room++) _ = new byte[400].Length;
                return room;
            }
        }
        """;

    private static readonly Lazy<TestProgram> Compiled = new(() => TestProgram.Compile(Source));

    public static TheoryData<CollectorKind> Collectors => [.. Enum.GetValues<CollectorKind>()];

    private static LoadedProgram Start(Heap heap)
    {
        LoadedProgram program = Compiled.Value.Load(woven: true);
        program.Call("Program.Use", heap);
        return program;
    }

    private static Heap NewHeap(int bytes = 16 * 1024) => new(new HeapOptions { ArenaBytes = bytes });

    private static ByteStore NewStore() => new(new SimulatedFram(64 * 1024, new PowerSupply()));

    [Fact]
    public void A_sealed_class_of_two_references_and_a_short_takes_8_bytes()
    {
        Heap heap = NewHeap();
        using LoadedProgram program = Start(heap);
        int free = heap.FreeBytes;
        program.Call("Program.Allocate");
        Assert.Equal(8, free - heap.FreeBytes);
    }

    [Fact]
    public void Using_an_object_before_a_heap_is_open_says_what_to_call()
    {
        using LoadedProgram program = Compiled.Value.Load(woven: true);
        Assert.Equal(true, program.Call("Program.Construct"));
        Assert.Contains("ObjectHeap.Open", Assert.Throws<InvalidOperationException>(() => program.Call("Program.Allocate")).Message);
    }

    [Fact]
    public void A_static_initialiser_that_reaches_the_arena_unseen_throws_and_leaves_the_heap_usable()
    {
        using LoadedProgram program = Start(NewHeap());
        Assert.Contains("static initialiser", Assert.Throws<TypeInitializationException>(() => program.Call("Program.Interrupted")).InnerException.Message);
        Assert.Equal(3, program.Call("Program.Depth", 3, 0));
    }

    [Fact]
    public void Recursion_stops_at_the_stated_limit_which_can_be_raised()
    {
        using LoadedProgram program = Start(NewHeap(128 * 1024));
        Assert.Contains("more than 4096 references to arena objects", Assert.Throws<InvalidOperationException>(() => program.Call("Program.Depth", 4097, 0)).Message);
        Assert.Equal(4096, program.Call("Program.Depth", 4096, 0));
        Assert.Equal(5000, program.Call("Program.Depth", 5000, 5000));
        Assert.Contains("raise ObjectHeap.MaxHeldReferences", Assert.Throws<InvalidOperationException>(() => program.Call("Program.Depth", 11, 10)).Message);
    }

    [Fact]
    public void An_array_that_no_arena_can_hold_is_a_full_arena()
    {
        using LoadedProgram program = Start(NewHeap(128 * 1024));
        Assert.Equal(32761, program.Call("Program.Huge", 32761));
        Assert.Contains("at most 65522 bytes", Assert.Throws<ArenaFullException>(() => program.Call("Program.Huge", 32762)).Message);
    }

    [Fact]
    public void A_stack_trace_has_the_lines_of_the_source()
    {
        using LoadedProgram program = Start(NewHeap());
        StackFrame[] frames = new StackTrace(Assert.Throws<IndexOutOfRangeException>(() => program.Call("Program.Fail", 1)), fNeedFileInfo: true).GetFrames();
        int LineOf(string mark) => Source.AsSpan(0, Source.IndexOf(mark, StringComparison.Ordinal)).Count('\n') + 1;
        Assert.Equal([("Pick", LineOf("// callee")), ("Fail", LineOf("// caller"))], frames.Take(2).Select(frame => (frame.GetMethod().Name, frame.GetFileLineNumber())));
    }

    [Fact]
    public void Roots_of_every_kind_outlive_the_power_even_when_written_through_a_ref()
    {
        var fram = new SimulatedFram(64 * 1024, new PowerSupply());
        string Boot()
        {
            using LoadedProgram program = Compiled.Value.Load(woven: true);
            return (string)program.Call("Program.Boot", program.Call("Program.Open", new ByteStore(fram), new HeapOptions()));
        }

        Assert.Equal(["1 10", "12 20", "123 40"], new[] { Boot(), Boot(), Boot() });
    }

    [Theory]
    [MemberData(nameof(Collectors))]
    public void After_an_abort_only_the_roots_lead_anywhere(CollectorKind collector)
    {
        // The second transaction outgrows the undo log.
        foreach (int changes in new[] { 1, 500 })
        {
            using LoadedProgram program = Compiled.Value.Load(woven: true);
            object heap = program.Call("Program.Open", NewStore(), new HeapOptions { Collector = collector });
            Assert.Equal("True True True True 1 1", program.Call("Program.Abort", heap, changes));
        }
    }

    [Fact]
    public void Objects_that_only_dead_platform_objects_hold_do_not_fill_the_arena()
    {
        Heap heap = NewHeap(2048);
        using LoadedProgram program = Start(heap);
        program.Call("Program.Keepers", 300);
        Assert.True(heap.CapacityBytes < 300 * 16 / 2);
    }

    [Fact]
    public void A_steady_program_takes_nothing_from_the_platforms_heap()
    {
        using LoadedProgram program = Start(NewHeap());
        program.Call("Program.Prepare");
        Func<string, int, long> steady = program.Assembly.GetType("Program").GetMethod("Steady").CreateDelegate<Func<string, int, long>>();
        steady("température", 500);
        long before = GC.GetAllocatedBytesForCurrentThread();
        steady("température", 500);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [SkippableFact]
    public void Nor_does_it_on_nanoCLR() => Assert.Equal(["steady"], TestProgram.Compile(Source, device: true).RunOnDevice("Program.SteadyOnDevice"));
}
