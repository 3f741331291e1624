using System;
using NanoGc.Objects;

// References that wait in a half-evaluated expression while something else allocates.
[InArena]
sealed class Node(int value, Node left = null, Node right = null)
{
    public int Value = value;
    public Node Left = left;
    public Node Right = right;

    public Node this[int side]
    {
        get => side == 0 ? Left : Right;
        set => _ = side == 0 ? Left = value : Right = value;
    }

    public static Node operator +(Node a, Node b) => new(a.Value + b.Value, a, b);

    public static implicit operator Node(int value) => new(value);

    public Node With(Node other) => new(Value * 2, this, other);

    public string Print() => "(" + Value + Left?.Print() + Right?.Print() + ")";
}

static class Program
{
    static Node s_current;

    static int Replace(int value)
    {
        s_current = new Node(value);
        return value;
    }

    static Node Pick(bool first, Node a, Node b) => first ? a : b;

    static Node Last(this Node node) => node.Right == null ? node : node.Right.Last();

    public static void Main()
    {
        Node a = new(1, new Node(2, 3, 4), new Node(5));
        Node b = (a + 6).With(a.Left + new Node(7).With(a)).With(Pick(a.Value > 0, 8, 9));
        Console.WriteLine(b.Print());

        a.Left.Left = a.Right.Right = b = new Node(10);
        a[1][0] ??= a.Value > 5 ? null : new Node(11, a.Left[1] ?? 12, a.Left.Right.Left ?? 13);
        Node left = a.Left;
        a.Left = a.Right.With(14);
        a.Right = left;
        Console.WriteLine(a.Print() + " " + a.Last().Value + " " + (a.Left.Left.Right == b));

        // The target is chosen before the value is worked out.
        Node old = s_current = new Node(20);
        s_current.Value += Replace(30);
        s_current.Left = Replace(40);
        Console.WriteLine(old.Print() + s_current.Print());

        Console.WriteLine(Pick(true, a, a = new Node(50)).Value + " " + (a == Pick(false, 1, a)) + " " + (a == (a = 51)));
        Console.WriteLine(new Node(60, a.Value switch { 51 => new Node(61), _ => a }, a is { Left: null } leaf ? leaf + leaf : null) { Value = Replace(62), Left = { Right = 63 } }.Print());
    }
}
