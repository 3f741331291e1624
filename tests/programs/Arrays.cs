using System;
using NanoGc.Objects;

// Arrays of each element type, on both sides of the size at which an object's header grows.
enum Level : byte { Low, High = 200 }

[InArena]
sealed class Point(int x)
{
    public int X = x;
}

[InArena]
class Samples
{
    public byte[] Bytes;
    public bool[] Flags = new bool[3];
    public char[] Letters = ['a', 'é', '語'];
    public short[] Shorts = [-1, 2, -3, 4];
    public int[] Ints = { 1, -2, 3, -4, 5, int.MaxValue };
    public uint[] Unsigned = [uint.MaxValue];
    public long[] Longs = new long[20];
    public float[] Floats = [0.5f, -2];
    public double[] Doubles { get; } = [0.25, 8];
    public Level[] Levels = [Level.High, Level.Low];
    public DateTime[] Times = new DateTime[2];
    public TimeSpan[] Spans = new TimeSpan[2];
    public string[] Names = ["one", null, ""];
    public Point[] Points;
}

static class Program
{
    static int Sum(Point[] points)
    {
        int sum = 0;
        foreach (Point point in points)
        {
            sum += point == null ? 1000 : point.X + new Point(1).X;
        }

        return sum;
    }

    static Point[] Row(params Point[] points) => points;

    public static void Main()
    {
        var samples = new Samples();
        foreach (int length in new[] { 0, 1, 125, 127, 128, 129, 300 })
        {
            samples.Bytes = new byte[length];
            samples.Points = new Point[length];
            for (int i = 0; i < length; i++)
            {
                samples.Bytes[i] = (byte)(i * 7);
                samples.Points[i] = i % 16 == 0 ? new Point(i) : null;
            }

            int sum = 0;
            foreach (byte value in samples.Bytes)
            {
                sum += value;
            }

            Console.WriteLine(samples.Bytes.Length + " " + samples.Points.Length + " " + sum + " " + Sum(samples.Points));
        }

        samples.Flags[1] = true;
        samples.Longs[19] = -1L << 40;
        samples.Longs[19]++;
        samples.Shorts[2] *= 3;
        samples.Doubles[1] /= 2;
        samples.Times[1] = new DateTime(2030, 1, 2);
        samples.Spans[0] = TimeSpan.FromMinutes(90);
        samples.Names[1] += "two";
        Console.WriteLine(samples.Flags[0] + " " + samples.Flags[1] + " " + (int)samples.Letters[2] + " " + samples.Shorts[2] + " " + samples.Ints[5] + " " + samples.Unsigned[0]);
        Console.WriteLine(samples.Longs[19] + " " + (int)(samples.Floats[0] * 8) + " " + (int)samples.Doubles[1] + " " + (int)samples.Levels[0]);
        Console.WriteLine(samples.Times[1].Day + " " + samples.Spans[0].Hours + " " + samples.Names[0] + samples.Names[1] + samples.Names[2].Length);
        Console.WriteLine(Sum(Row(new Point(1), null, new Point(2))) + " " + Row().Length);
    }
}
