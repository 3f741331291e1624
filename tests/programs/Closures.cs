using System;
using NanoGc.Objects;

// Lambdas and local functions keep what they capture in ordinary objects.
delegate int Source();

delegate Box Step(Box box);

[InArena]
sealed class Box(int value)
{
    public int Value = value;
}

static class Program
{
    static Source Counting(int start)
    {
        var box = new Box(start);
        return () => (box = new Box(box.Value + 1)).Value;
    }

    static Box Twice(Step step, Box box) => step(step(box));

    static Box Doubled(Box box) => new(new Box(2).Value * box.Value);

    public static void Main()
    {
        Source low = Counting(0);
        Source high = Counting(100);
        Console.WriteLine(low() + " " + high() + " " + low() + " " + high());
        var offset = new Box(3);
        Console.WriteLine(Twice(box => new Box(box.Value + offset.Value), offset).Value + " " + Twice(Doubled, offset).Value);
    }
}
