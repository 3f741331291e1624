using System;
using NanoGc.Objects;

// Generics of the program's own are copied for each type argument.
[InArena]
sealed class Item(int value)
{
    public int Value = value;
}

[InArena]
interface ISource<T>
{
    T Next();
}

[InArena]
abstract class Cell<T>(T content) : ISource<T>
{
    protected T Content = content;

    public virtual T Next() => Content;

    public Cell<TOther> Replace<TOther>(TOther other) => new Plain<TOther>(other);
}

[InArena]
sealed class Plain<T>(T content) : Cell<T>(content);

[InArena]
sealed class Counting() : Cell<Item>(new Item(1))
{
    public override Item Next() => Content = new Item(base.Next().Value * 3);
}

sealed class Outside<T>
{
    public static int Made;

    public Outside(T held)
    {
        Held = held;
        Made++;
    }

    public T Held { get; set; }
}

delegate TResult Map<T, TResult>(T value);

static class Program
{
    static void Swap<T>(ref T first, ref T second)
    {
        T kept = first;
        _ = new Item(0);
        first = second;
        second = kept;
    }

    // Nothing in this one names the arena.
    static T Exchange<T>(ref T place, T value)
    {
        T old = place;
        place = value;
        return old;
    }

    static TResult[] Mapped<T, TResult>(T[] values, Map<T, TResult> map)
    {
        var results = new TResult[values.Length];
        for (int index = 0; index < values.Length; index++)
        {
            results[index] = map(values[index]);
        }

        return results;
    }

    static int Second<TSource>(TSource source)
        where TSource : ISource<Item>
    {
        source.Next();
        return source.Next().Value;
    }

    static T OrDefault<T>(bool has, T value) => has ? value : default;

    public static void Main()
    {
        Outside<Item>.Made = 0;
        ISource<Item> source = new Counting();
        Console.WriteLine(Second(source) + " " + Second(new Counting()) + " " + (source is Cell<Item>) + " " + (source is Plain<Item>));
        Console.WriteLine(new Counting().Replace("text").Replace(2.5).Next().ToString() + " " + new Plain<long>(1L << 40).Next());

        Item[] items = Mapped(new[] { 1, 2, 3 }, number => new Item(number * 10));
        var outside = new Outside<Item>(new Item(7));
        Item local = outside.Held;
        Swap(ref items[0], ref local);
        Swap(ref items[1].Value, ref items[2].Value);
        int plain = 5;
        Console.WriteLine(Exchange(ref items[1].Value, Exchange(ref plain, 6)) + " " + plain);
        outside.Held = local;
        int[] values = Mapped(items, item => item.Value);
        Console.WriteLine(values[0] + " " + values[1] + " " + values[2] + " " + outside.Held.Value + " " + Outside<Item>.Made);
        Console.WriteLine((OrDefault(false, local) == null) + " " + OrDefault(true, local).Value + " " + OrDefault(false, 5));
    }
}
