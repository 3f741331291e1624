using System;
using NanoGc.Objects;

// An array is one object, whichever local, argument or field names it.
[InArena]
class Holder
{
    public int[] Values = new int[4];
    public int[][] Rows;
}

static class Program
{
    static int[] s_kept;

    static void Fill(int[] values, int start)
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = start + i + new Holder().Values.Length;
        }
    }

    static int[] Longer(Holder a, Holder b) => a.Values.Length > b.Values.Length ? a.Values : b.Values;

    public static void Main()
    {
        var first = new Holder();
        var second = new Holder { Values = first.Values };
        int[] alias = second.Values;
        alias[2] = 7;
        Console.WriteLine(first.Values[2] + " " + (first.Values == second.Values) + " " + (alias == new Holder().Values));
        Fill(alias, 10);
        int[] fresh = new int[6];
        second.Values = fresh;
        fresh[5] = 9;
        s_kept = Longer(first, second);
        second.Values = null;
        Fill(first.Values, 20);
        Console.WriteLine(alias[3] + " " + s_kept[5] + " " + (second.Values == null));

        first.Rows = new int[3][];
        for (int row = 0; row < first.Rows.Length; row++)
        {
            first.Rows[row] = row == 1 ? alias : new int[row + 1];
            first.Rows[row][row] += row + 1;
        }

        Console.WriteLine(first.Rows[0][0] + " " + alias[1] + " " + first.Rows[2][2]);
        Array.Copy(alias, 0, alias, 1, 3);
        Array.Copy(alias, s_kept, 4);
        Array.Clear(alias, 1, 2);
        Console.WriteLine(alias[0] + " " + alias[1] + " " + alias[3] + " " + s_kept[2]);
    }
}
