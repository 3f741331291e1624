using System;
using NanoGc.Objects;

// Every kind of field and element keeps its extreme values, and its neighbours keep theirs.
enum Small : byte { None, Top = 255 }
enum Signed : short { Low = -300, High = 300 }
enum Wide : long { Far = 1L << 40, Back = -5 }
enum Plain { First, Second }

[InArena]
class Everything
{
    public bool Flag;
    public byte Byte;
    public sbyte SByte;
    public char Char;
    public short Short;
    public ushort UShort;
    public int Int;
    public uint UInt;
    public long Long;
    public ulong ULong;
    public float Float;
    public double Double;
    public Small Small;
    public Signed Signed;
    public Wide Wide;
    public Plain Plain { get; set; }
    public DateTime Time { get; set; }
    public TimeSpan Span;
}

static class Program
{
    static void Show(Everything all)
    {
        Console.WriteLine(all.Flag + " " + all.Byte + " " + all.SByte + " " + (int)all.Char + " " + all.Short + " " + all.UShort);
        Console.WriteLine(all.Int + " " + all.UInt + " " + all.Long + " " + all.ULong);
        Console.WriteLine(BitConverter.DoubleToInt64Bits(all.Float) + " " + BitConverter.DoubleToInt64Bits(all.Double));
        Console.WriteLine((int)all.Small + " " + (int)all.Signed + " " + (long)all.Wide + " " + (int)all.Plain + " " + all.Span.Ticks);
        Console.WriteLine((all.UInt > 5) + " " + (all.ULong > 5) + " " + (all.UInt >> 4) + " " + (all.ULong / 3) + " " + (all.Int >> 4) + " " + (all.Long / 7) + " " + (all.SByte >> 1));
    }

    public static void Main()
    {
        var all = new Everything();
        Show(all);
        Console.WriteLine((all.Time == new Everything().Time) + " " + (all.Time == default(DateTime)));
        all = new Everything
        {
            Flag = true, Byte = 255, SByte = -128, Char = '\uffff', Short = -32768, UShort = 65535, Int = int.MinValue, UInt = uint.MaxValue,
            Long = long.MinValue, ULong = ulong.MaxValue, Float = -1.5e30f, Double = 1.0 / 3, Small = Small.Top, Signed = Signed.Low, Wide = Wide.Far,
            Plain = Plain.Second, Time = new DateTime(2031, 5, 6, 7, 8, 9), Span = new TimeSpan(-12345678901),
        };
        Show(all);
        Console.WriteLine(all.Time.Year + " " + all.Time.Second + " " + all.Span.Seconds + " " + (all.Time + all.Span).Minute);
        all.Byte++;
        all.SByte--;
        all.Short--;
        all.UShort += 2;
        all.Char++;
        all.Int--;
        all.UInt -= 7;
        all.Long--;
        all.ULong >>= 1;
        all.Float *= 0.5f;
        all.Double = -all.Double;
        all.Flag ^= true;
        all.Wide = Wide.Back;
        all.Span += TimeSpan.FromSeconds(3);
        Show(all);
        foreach (double odd in new[] { 0.0, -0.0, double.MaxValue, double.Epsilon, 1e-40, 1.17549435e-38, 16777217, double.PositiveInfinity, double.NegativeInfinity })
        {
            all.Double = odd;
            all.Float = (float)odd;
            Console.WriteLine(BitConverter.DoubleToInt64Bits(all.Double) + " " + BitConverter.DoubleToInt64Bits(all.Float));
        }

        all.Double = double.NaN;
        all.Float = float.NaN;
        Console.WriteLine(double.IsNaN(all.Double) + " " + double.IsNaN(all.Float));
    }
}
