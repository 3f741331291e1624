namespace NanoGc.Tests.Weaving;

public class ThreadTests
{
    private const string Source = """
        using System;
        using System.Threading;
        using NanoGc;
        using NanoGc.Objects;

        [InArena] sealed class Node { public Node Next; public int Count; }

        public static class Program
        {
            static readonly object Gate = new object();
            static Heap s_heap;
            static Node s_head;
            static int s_refusals;

            static void Start(int collector)
            {
                ObjectHeap.Use(s_heap = new Heap(new HeapOptions { ArenaBytes = 2048, Collector = (CollectorKind)collector, SliceUnits = 4 }));
                s_head = new Node();
            }

            static bool Find(out Node node) => (node = s_head) != null;

            static void Count() => s_head = new Node { Next = new Node { Count = s_head.Count }, Count = s_head.Count + 1 };

            static void OnThreads(ThreadStart work)
            {
                var other = new Thread(work);
                other.Start();
                work();
                other.Join();
            }

            // One method, which never returns between its turns, as a firmware's main loop does not.
            public static string WithLock(int collector, int steps)
            {
                Start(collector);
                OnThreads(() =>
                {
                    for (int step = 0; step < steps; step++)
                    {
                        Node found = null;
                        lock (Gate)
                        {
                            Count();
                            try { Find(out found); s_heap.Idle(); } catch (ArenaFullException) { found.Count = -1; }
                        }

                        Thread.Sleep(0);
                    }
                });
                return s_head.Count.ToString();
            }

            public static string WithoutLock(int collector, int steps)
            {
                Start(collector);
                int done = 0;
                OnThreads(() =>
                {
                    for (int step = 0; step < steps; step++)
                    {
                        try { Count(); Interlocked.Increment(ref done); s_heap.Idle(); } catch (InvalidOperationException) { s_refusals++; }
                    }
                });
                s_heap.Collect();
                return (s_head.Count == done && s_head.Next.Count == done - 1 && s_heap.CountObjects() == 2).ToString();
            }

            public static string WhileHeld(int what)
            {
                Start(0);
                Node held = s_head;
                string outcome = "allowed";
                var other = new Thread(() =>
                {
                    try { if (what == 0) Count(); else s_heap.Collect(); } catch (InvalidOperationException refused) { outcome = refused.Message; }
                });
                other.Start();
                other.Join();
                return held.Count + " " + outcome;
            }
        }
        """;

    private const string Refused = "0 Another thread is using the arena's objects. Have every thread use them under the same lock, and keep none in a local variable outside it.";

    private static readonly Lazy<TestProgram> Compiled = new(() => TestProgram.Compile(Source));

    private static object Call(string method, params object[] arguments)
    {
        using LoadedProgram program = Compiled.Value.Load(woven: true);
        return program.Call("Program." + method, arguments);
    }

    [Theory]
    [InlineData(CollectorKind.MarkSweep)]
    [InlineData(CollectorKind.Copying)]
    public void Threads_that_share_a_lock_take_turns(CollectorKind collector) => Assert.Equal("600", Call("WithLock", (int)collector, 300));

    [Theory]
    [InlineData(CollectorKind.MarkSweep)]
    [InlineData(CollectorKind.Copying)]
    public void Threads_without_a_lock_lose_no_step_that_was_allowed(CollectorKind collector) => Assert.Equal("True", Call("WithoutLock", (int)collector, 3000));

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Neither_objects_nor_the_collector_are_open_to_a_second_thread_while_one_holds_a_reference(int what) => Assert.Equal(Refused, Call("WhileHeld", what));

    [SkippableFact]
    public void The_rule_holds_on_nanoCLR()
    {
        const string All = """public static class All { public static string Run() => Program.WithLock(1, 300) + " " + Program.WithoutLock(1, 6000) + " " + Program.WhileHeld(0); }""";
        Assert.Equal("600 True " + Refused, TestProgram.Compile(Source + All, device: true).RunOnDevice("All.Run")[^1]);
    }
}
