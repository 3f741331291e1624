using System;
using NanoGc.Objects;

// ref and out of locals, fields, statics and elements, held while objects move.
[InArena]
class Cell
{
    public int Count;
    public long Total;
    public double Mean;
    public Cell Next;
    public int[] Items = new int[3];
    public Cell[] Children = new Cell[2];
}

class Ordinary
{
    public int Count;
    public Cell Cell;
}

static class Program
{
    static Cell s_cell;

    static int Churn(int result) => new Cell().Items.Length - 3 + result;

    static void Bump(ref int count) => count += Churn(1);

    static void Both(ref int a, ref int b)
    {
        a += Churn(1);
        b *= Churn(10);
        Bump(ref a);
    }

    static void Make(out Cell cell, int count)
    {
        cell = new Cell();
        cell.Count = Churn(count);
    }

    static void Swap(ref Cell a, ref Cell b)
    {
        Cell kept = a;
        Churn(0);
        a = b;
        b = kept;
    }

    static void Append(ref Cell list, int count)
    {
        if (list == null)
        {
            Make(out list, count);
        }
        else
        {
            Append(ref list.Next, count);
        }
    }

    static void Measure(Cell watched, out long total, ref double mean)
    {
        total = 1L << 35;
        mean += watched.Total + Churn(2);
    }

    public static void Main()
    {
        Make(out Cell cell, 1);
        var ordinary = new Ordinary();
        int local = 0;
        Bump(ref local);
        Bump(ref ordinary.Count);
        Bump(ref cell.Count);
        Bump(ref cell.Items[Churn(1)]);
        Both(ref cell.Count, ref cell.Count);
        Both(ref cell.Items[1], ref local);
        cell.Items[2] += Churn(7);
        cell.Items[cell.Items[0]++] -= Churn(4);
        Measure(cell, out cell.Total, ref cell.Mean);
        Console.WriteLine(local + " " + ordinary.Count + " " + cell.Count + " " + cell.Items[0] + " " + cell.Items[1] + " " + cell.Items[2] + " " + (long)cell.Mean);

        Make(out cell.Next, 2);
        Make(out cell.Children[1], 3);
        Make(out s_cell, 4);
        Make(out ordinary.Cell, 5);
        Swap(ref cell.Next, ref cell.Children[1]);
        Swap(ref s_cell, ref ordinary.Cell);
        Swap(ref cell.Children[0], ref s_cell);
        Append(ref cell, 6);
        Append(ref s_cell, 7);
        Console.WriteLine(cell.Next.Count + " " + cell.Next.Next.Count + " " + cell.Children[0].Count + " " + cell.Children[1].Count + " " + s_cell.Count + " " + ordinary.Cell.Count);

        // Nothing but the address keeps this object.
        Bump(ref new Cell().Items[2]);
        Console.WriteLine(int.TryParse("42", out cell.Count) + " " + cell.Count.ToString() + " " + cell.Items[2].ToString());
    }
}
