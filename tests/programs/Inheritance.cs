using System;
using NanoGc.Objects;

// Constructor order, virtual and base calls, hidden members, and calls on an object that is half built.
[InArena]
abstract class Shape
{
    protected readonly int Id = Program.Step("Shape's initialiser");
    public Shape Next;
    int _secret = 5;

    protected Shape() => Console.WriteLine("Shape() sees " + Describe());

    public int Secret => _secret++;

    public abstract int Area { get; }

    public virtual string Describe() => "shape " + Id;

    public string Name() => "Shape";
}

[InArena]
class Rectangle : Shape
{
    public int Width = Program.Step("Rectangle's initialiser");
    public int Height;
    int _secret = 50;

    public Rectangle(int width, int height)
    {
        Width = width;
        Height = height;
    }

    public Rectangle(Shape next)
        : this(next.Area, 2) => Next = next;

    public override int Area => Width * Height;

    public override string Describe() => base.Describe() + " of width " + Width + " and secret " + _secret++;

    public new virtual string Name() => "Rectangle";
}

[InArena]
sealed class Square(int side) : Rectangle(side, new Circle(side).Radius)
{
    public Circle Inside = new(side / 2);

    public override string Describe() => "square around " + Inside.Area + ", " + base.Describe();

    public override string Name() => "Square";
}

[InArena]
class Circle(int radius) : Shape
{
    public int Radius { get; } = radius;

    public sealed override int Area => 3 * Radius * Radius;
}

[InArena]
class Dot() : Circle(0);

static class Program
{
    static int s_steps;

    public static int Step(string what)
    {
        Console.WriteLine(what);
        return ++s_steps;
    }

    public static void Main()
    {
        s_steps = 0;
        Shape[] shapes = [new Rectangle(new Circle(2)), new Square(6), new Dot()];
        foreach (Shape shape in shapes)
        {
            Console.WriteLine(shape.Describe() + " " + shape.Area + " " + shape.Name() + " " + (shape as Rectangle)?.Name() + " " + shape.Secret + " " + (shape.Next is { } next ? next.Area : -1));
        }
    }
}
