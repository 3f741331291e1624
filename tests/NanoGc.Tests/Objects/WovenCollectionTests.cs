using NanoGc.Persistence;
using NanoGc.Testing;
using NanoGc.Tests.Support;
using NanoGc.Tests.Weaving;

namespace NanoGc.Tests.Objects;

/// <summary>What the collections promise once they are in the arena.</summary>
public class WovenCollectionTests
{
    private const string Source = """
        using System;
        using NanoGc;
        using NanoGc.Objects;
        using NanoGc.Persistence;

        public static class Program
        {
            [Root] static ArenaList<string> s_list;
            [Root] static ArenaQueue<string> s_queue;
            [Root] static ArenaDictionary<string, string> s_words;
            [Root] static ArenaList<short> s_numbers;
            [Root] static ArenaQueue<short> s_waiting;
            [Root] static ArenaDictionary<int, short> s_table;

            public static PersistentHeap Open(Store store, HeapOptions options)
            {
                PersistentHeap heap = ObjectHeap.Open(store, options);
                s_list = new();
                s_queue = new();
                s_words = new();
                s_numbers = new();
                s_waiting = new();
                s_table = new();
                heap.Commit();
                return heap;
            }

            public static void AddText(int how, string text)
            {
                switch (how)
                {
                    case 0: s_list.Add(text); break;
                    case 1: s_list.Insert(0, text); break;
                    case 2: s_queue.Enqueue(text); break;
                    case 4: s_list.AddRange([text, text]); break;
                    default: s_words[text] = text; break;
                }
            }

            public static string Texts()
            {
                string all = "";
                foreach (string text in s_list) all += text + " ";
                foreach (string text in s_queue) all += text + " ";
                foreach (string key in s_words.Keys) all += s_words[key] + " ";
                return all + (s_list.Count + s_queue.Count + s_words.Count);
            }

            public static void RemoveTexts()
            {
                while (s_list.Count > 0) s_list.RemoveAt(0);
                while (s_queue.Count > 0) s_queue.Dequeue();
                foreach (string key in s_words.Keys) s_words.Remove(key);
            }

            public static void AddNumber(int number)
            {
                s_numbers.Add(1);
                s_waiting.Enqueue(1);
                s_table.Add(number, 1);
            }

            public static void RemoveNumber(int number)
            {
                s_numbers.RemoveAt(s_numbers.Count - 1);
                s_waiting.Dequeue();
                s_table.Remove(number);
            }

            public static long PlatformBytesOfSteadyUse(string key)
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                int sum = 0;
                for (int round = 0; round < 100; round++)
                {
                    AddNumber(round);
                    foreach (short number in s_numbers) sum += number;
                    foreach (short number in s_waiting) sum += number;
                    foreach (var pair in s_table) sum += pair.Value;
                    foreach (short number in s_table.Values) sum += number;
                    sum += s_words.ContainsKey(key) && s_words.ContainsValue(key) && s_list.Contains(key) && s_queue.Contains(key) ? 1 : 0;
                    s_list.Reverse();
                }

                for (int round = 0; round < 100; round++) RemoveNumber(round);
                return sum == (4 * 5050) + 100 ? GC.GetAllocatedBytesForCurrentThread() - before : -1;
            }
        }
        """;

    private static readonly Lazy<TestProgram> Compiled = new(() => TestProgram.Compile(Source));

    private static PersistentHeap Open(LoadedProgram program, HeapOptions options, PowerSupply power = null) => (PersistentHeap)program.Call(
        "Program.Open", new ByteStore(new SimulatedFram(ByteStore.BytesNeeded(options.ArenaBytes), power ?? new PowerSupply()), NanoGc.Host.HostChecksum.Instance), options);

    [Theory]
    [MemberData(nameof(Cases.Collectors), MemberType = typeof(Cases))]
    public void An_addition_that_finds_the_arena_full_changes_nothing_and_removing_still_works(CollectorKind collector)
    {
        using LoadedProgram program = Compiled.Value.Load(woven: true);
        for (int turn = 0; turn < 40; turn++)
        {
            // Each size makes another of the addition's allocations the one that fails.
            PersistentHeap heap = Open(program, new HeapOptions { ArenaBytes = 3072 + (16 * (turn / 5)), Collector = collector });
            List<string> model = [];
            for (string text = "0"; Record.Exception(() => program.Call("Program.AddText", turn % 5, text)) is var error && error is not ArenaFullException; text = $"{model.Count}")
            {
                Assert.Null(error);
                model.InsertRange(turn % 5 == 1 ? 0 : model.Count, turn % 5 == 4 ? [text, text] : [text]);
            }

            heap.Commit();
            Assert.Equal($"{string.Join(' ', model)} {model.Count}", program.Call("Program.Texts"));
            Assert.False(heap.HasChanges);
            program.Call("Program.RemoveTexts");
            Assert.Equal("0", program.Call("Program.Texts"));
        }
    }

    [Fact]
    public void No_addition_or_removal_touches_more_of_the_arena_as_the_collections_grow()
    {
        using LoadedProgram program = Compiled.Value.Load(woven: true);
        var power = new PowerSupply();
        PersistentHeap heap = Open(program, new HeapOptions { ArenaBytes = HeapOptions.MaxArenaBytes, AutomaticCollection = false }, power);
        long most = 0;
        foreach ((string method, int number) in new[] { "Program.AddNumber", "Program.RemoveNumber" }.SelectMany(method => Enumerable.Range(0, 9000).Select(number => (method, number))))
        {
            long before = power.BytesWritten;
            program.Call(method, number);
            heap.Commit();
            most = Math.Max(most, power.BytesWritten - before);
        }

        // Copying any of the three would write 36,000 bytes.
        Assert.InRange(most, 1, 2500);
    }

    [Fact]
    public void Foreach_and_looking_up_a_string_allocate_nothing_on_the_platform()
    {
        using LoadedProgram program = Compiled.Value.Load(woven: true);
        Open(program, new HeapOptions());
        Enumerable.Range(0, 8).ToList().ForEach(turn => program.Call("Program.AddText", turn % 4, turn < 4 ? "other" : "clé"));
        program.Call("Program.PlatformBytesOfSteadyUse", "clé");
        Assert.Equal(0L, program.Call("Program.PlatformBytesOfSteadyUse", "clé"));
    }
}
