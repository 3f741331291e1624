using System;
using NanoGc.Objects;

// From 128 bytes of values an object has a longer header, which moves its base class's fields too.
[InArena]
interface ISized
{
    int Size { get; }
}

[InArena]
class Small : ISized
{
    public Small Next;
    public int Number;

    public virtual int Size => 1;
}

[InArena]
class Large : Small
{
    public long A, B, C, D, E, F, G, H, I, J, K, L, M, N, O, P;
    public string Name;
    public short Last;

    public override int Size => 128 + Last;
}

[InArena]
sealed class Wide
{
    public double A, B, C, D, E, F, G, H, I, J, K, L, M, N, O, P;
    public Wide Next;
    public sbyte Last;
}

static class Program
{
    static void Bump(ref int number) => number += new Large { Last = 2 }.Size;

    public static void Main()
    {
        Small chain = null;
        Wide wide = null;
        for (int step = 0; step < 12; step++)
        {
            chain = step % 2 == 0 ? new Small { Next = chain } : new Large { Next = chain, P = -step, Name = "n" + step, Last = (short)step };
            chain.Number = step;
            Bump(ref chain.Number);
            wide = new Wide { Next = wide, P = step + 0.5, Last = (sbyte)-step };
        }

        for (; chain != null; chain = chain.Next, wide = wide.Next)
        {
            ISized sized = chain;
            Console.WriteLine(chain.Number + " " + sized.Size + " " + (sized is Large large ? large.Name + large.P : "small") + " " + (int)(wide.P * 2) + " " + wide.Last);
        }
    }
}
