using CsCheck;
using NanoGc.Objects;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Objects;

/// <summary>The collections as plain C#, beside their .NET namesakes: the same results, and the same types of exception.</summary>
public class CollectionTests
{
    private static readonly Gen<(int Kind, int A, int B)[]> Steps = Gen.Select(Gen.Int[0, 39], Gen.Int[-2, 150], Gen.Int[-1, 40]).Array[0, 600];

    private static string TextOf(int number) => number % 23 == 0 ? null : "item " + number;

    private static void Same(Func<object> expected, Func<object> actual) => Assert.Equal(Outcome(expected), Outcome(actual));

    private static void Same(Action expected, Action actual) => Assert.Equal(Record.Exception(expected)?.GetType(), Record.Exception(actual)?.GetType());

    private static object Outcome(Func<object> operation)
    {
        object result = null;
        return Record.Exception(() => result = operation())?.GetType() ?? result;
    }

    [Fact]
    public void A_list_does_what_List_does() => Steps.SampleSeeded(
        steps =>
        {
            List<string> model = [];
            ArenaList<string> list = [];
            foreach ((int kind, int a, int b) in steps)
            {
                string item = TextOf(b);
                string[] first = new string[a + 2], second = new string[a + 2];
                switch (kind)
                {
                    case 0: Same(() => model.Insert(a, item), () => list.Insert(a, item)); break;
                    case 1 or 2 or 3: Same(() => model.RemoveAt(a), () => list.RemoveAt(a)); break;
                    case 4: Same(() => model.RemoveRange(a, b), () => list.RemoveRange(a, b)); break;
                    case 5: Same(() => model.Remove(item), () => list.Remove(item)); break;
                    case 6: Same(() => model[a], () => list[a]); break;
                    case 7: Same(() => model[a] = item, () => list[a] = item); break;
                    case 8: Assert.Equal((model.IndexOf(item), model.LastIndexOf(item), model.Contains(item)), (list.IndexOf(item), list.LastIndexOf(item), list.Contains(item))); break;
                    case 9: Same(model.Reverse, list.Reverse); break;
                    case 10: Same(() => model.Sort(string.CompareOrdinal), () => list.Sort(string.CompareOrdinal)); break;
                    case 11: Same(() => model.RemoveAll(each => each == item), () => list.RemoveAll(each => each == item)); break;
                    case 12: Same(() => (model.Find(each => each?.Length > 6), model.Exists(each => each == item)), () => (list.Find(each => each?.Length > 6), list.Exists(each => each == item))); break;
                    case 13: Same(() => model.CopyTo(first, b), () => list.CopyTo(second, b)); break;
                    case 14: Same(() => model.AddRange([item, "x"]), () => list.AddRange(new[] { item, "x" })); break;
                    case 15 when model.Count < 50: Same(() => model.AddRange(model), () => list.AddRange(list)); break;
                    case 16 when b == 0: Same(model.Clear, list.Clear); break;
                    default: Same(() => model.Add(item), () => list.Add(item)); break;
                }

                Assert.Equal(first, second);
                Assert.Equal(model.Count, list.Count);
            }

            List<string> visited = [];
            foreach (string item in list)
            {
                visited.Add(item);
            }

            Assert.Equal(model, visited);
            Assert.Equal(model, list.ToArray());
        },
        count: 40);

    [Fact]
    public void A_list_grows_and_shrinks_across_its_pages()
    {
        const int Most = 20_000;
        ArenaList<int> list = [];
        for (int round = 0; round < 2; round++)
        {
            list.AddRange([.. Enumerable.Range(list.Count, Most - list.Count)]);
            Assert.True(list.ToArray().SequenceEqual(Enumerable.Range(0, Most)));
            list.RemoveRange(4090, Most - 4090);
        }
    }

    [Fact]
    public void A_queue_does_what_Queue_does() => Steps.SampleSeeded(
        steps =>
        {
            Queue<string> model = [];
            ArenaQueue<string> queue = new();
            foreach ((int kind, int a, int b) in steps)
            {
                string item = TextOf(b);
                switch (kind)
                {
                    case < 12: Same(model.Dequeue, queue.Dequeue); break;
                    case < 16: Assert.Equal((model.TryDequeue(out string expected), expected), (queue.TryDequeue(out string actual), actual)); break;
                    case 16: Same(model.Peek, queue.Peek); break;
                    case 17: Assert.Equal((model.TryPeek(out expected), expected), (queue.TryPeek(out actual), actual)); break;
                    case 18: Assert.Equal(model.Contains(item), queue.Contains(item)); break;
                    case 19 when a < 10: Same(model.Clear, queue.Clear); break;
                    default: Same(() => model.Enqueue(item), () => queue.Enqueue(item)); break;
                }

                List<string> visited = [];
                foreach (string each in queue)
                {
                    visited.Add(each);
                }

                Assert.True(model.SequenceEqual(visited) && model.SequenceEqual(queue.ToArray()) && model.Count == queue.Count);
            }
        },
        count: 40);

    [Fact]
    public void A_dictionary_does_what_Dictionary_does_and_keeps_its_order() => Steps.SampleSeeded(
        steps =>
        {
            OrderedDictionary<string, int> model = [];
            ArenaDictionary<string, int> dictionary = [];
            foreach ((int kind, int a, int b) in steps)
            {
                string key = TextOf(a);
                switch (kind)
                {
                    case < 6: Same(() => model.Remove(key), () => dictionary.Remove(key)); break;
                    case < 10: Same(() => (model.Remove(key, out int value), value), () => (dictionary.Remove(key, out int value), value)); break;
                    case < 13: Same(() => model[key], () => dictionary[key]); break;
                    case < 16: Same(() => (model.TryGetValue(key, out int value), value), () => (dictionary.TryGetValue(key, out int value), value)); break;
                    case 16: Same(() => (model.ContainsKey(key), model.ContainsValue(b)), () => (dictionary.ContainsKey(key), dictionary.ContainsValue(b))); break;
                    case 17: Same(() => (model.GetValueOrDefault(key), model.GetValueOrDefault(key, b)), () => (dictionary.GetValueOrDefault(key), dictionary.GetValueOrDefault(key, b))); break;
                    case 18 when b == 0: Same(model.Clear, dictionary.Clear); break;
                    case < 24: Same(() => model.Add(key, b), () => dictionary.Add(key, b)); break;
                    case < 28: Same(() => model.TryAdd(key, b), () => dictionary.TryAdd(key, b)); break;
                    default: Same(() => model[key] = b, () => dictionary[key] = b); break;
                }
            }

            List<object> visited = [];
            foreach ((string key, int value) in dictionary)
            {
                visited.Add(KeyValuePair.Create(key, value));
            }

            foreach (string key in dictionary.Keys)
            {
                visited.Add(key);
            }

            foreach (int value in dictionary.Values)
            {
                visited.Add(value);
            }

            Assert.Equal([.. model, .. model.Keys, .. model.Values], visited);
            Assert.Equal((model.Count, model.Count, model.Count), (dictionary.Count, dictionary.Keys.Count, dictionary.Values.Count));
        },
        count: 40);

    [Fact]
    public void A_foreach_over_a_dictionary_may_remove_any_key_and_set_any_value() => Gen.Int[0, 19].Array[0, 30].SampleSeeded(
        removed =>
        {
            Dictionary<int, int> model = Enumerable.Range(0, 20).ToDictionary(key => key);
            ArenaDictionary<int, int> dictionary = [];
            model.Keys.ToList().ForEach(key => dictionary.Add(key, key));
            ArenaDictionary<int, int>.Enumerator cursor = dictionary.GetEnumerator();
            int turn = 0;
            foreach (KeyValuePair<int, int> pair in model)
            {
                Assert.True(cursor.MoveNext());
                Assert.Equal((pair.Key, pair.Value), (cursor.Current.Key, cursor.Current.Value));
                model[pair.Key] = dictionary[pair.Key] = -1;
                Assert.All(removed.Skip(3 * turn++).Take(3).Append(turn % 2 == 0 ? pair.Key : -1), key => Assert.Equal(model.Remove(key), dictionary.Remove(key)));
            }

            Assert.False(cursor.MoveNext());
        },
        count: 100);

    [Fact]
    public void Adding_during_a_foreach_throws()
    {
        ArenaList<int> list = [1];
        ArenaQueue<int> queue = new();
        ArenaDictionary<int, int> dictionary = new() { [1] = 1 };
        (var inList, var inQueue, var inDictionary) = (list.GetEnumerator(), queue.GetEnumerator(), dictionary.Keys.GetEnumerator());
        list.Add(2);
        queue.Enqueue(2);
        dictionary.Add(2, 2);
        Assert.All<Func<object>>([() => inList.MoveNext(), () => inQueue.MoveNext(), () => inDictionary.MoveNext()], step => Assert.Throws<InvalidOperationException>(step));
    }
}
