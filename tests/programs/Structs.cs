using System;
using NanoGc.Objects;

// A struct that holds arena references lives in variables, and is still copied as a value.
[InArena]
sealed class Link(int value, Link next) : IDisposable
{
    public int Value = value;
    public Link Next = next;

    public Cursor GetEnumerator() => new(new Link(0, this));

    void IDisposable.Dispose() => Value = -Value;
}

struct Cursor(Link start) : IDisposable
{
    public Link At = start;
    public int Steps;

    public readonly int Current => At.Value;

    public bool MoveNext()
    {
        Steps++;
        return (At = At.Next) != null;
    }

    public readonly void Dispose() => Console.WriteLine("steps " + Steps + " " + (At == null));
}

struct Span2
{
    public Cursor From;
    public Cursor To;
}

static class Program
{
    static Cursor Advanced(Cursor cursor)
    {
        cursor.MoveNext();
        _ = new Link(0, null);
        return cursor;
    }

    public static void Main()
    {
        var list = new Link(1, new Link(2, new Link(3, null)));
        foreach (int outer in list)
        {
            foreach (int inner in list)
            {
                if (new Link(inner, null).Value == outer)
                {
                    break;
                }
            }
        }

        Span2 span = default;
        span.From = new Cursor(list);
        span.To = Advanced(span.From);
        Span2 copy = span;
        copy.To.MoveNext();
        Cursor chosen = list.Value > 5 ? span.To : copy.To;
        Console.WriteLine(span.From.Current + " " + span.To.Current + " " + chosen.Current + " " + chosen.Steps);

        int calls = 0;
        void Prepend(int value) => list = new Link(value + calls++, list);
        Prepend(10);
        Prepend(20);
        using (Link first = list)
        {
            Prepend(first.Value);
        }

        Console.WriteLine(list.Value + " " + list.Next.Value + " " + calls);
    }
}
