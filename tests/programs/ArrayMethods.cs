using System;
using NanoGc.Objects;

// Copying is explicit, and works in every direction.
[InArena]
sealed class Packet
{
    public byte[] Bytes = { 1, 2, 3, 4, 5, 6, 7 };
    public short[] Samples = new short[100];
    public string[] Words = { "a", "b", "c" };
    public DateTime[] Times = new DateTime[2];
    public Packet[] Parts = new Packet[3];
    public long[] Table = { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, -17 };
    public int Parsed;
}

static class Program
{
    static void Twice(ref int number) => number *= 2;

    public static void Main()
    {
        var packet = new Packet();
        byte[] wire = new byte[8];
        Array.Copy(packet.Bytes, 2, wire, 1, 4);
        Array.Copy(wire, packet.Bytes, 3);
        Console.WriteLine(BitConverter.ToInt32(wire, 0) + " " + packet.Bytes[0] + packet.Bytes[2] + packet.Bytes[6]);

        short[] ramp = new short[100];
        for (int index = 0; index < ramp.Length; index++)
        {
            ramp[index] = (short)(index - 50);
        }

        ramp.CopyTo(packet.Samples, 0);
        Array.Copy(packet.Samples, 0, packet.Samples, 3, 90);
        Array.Copy(packet.Samples, 10, packet.Samples, 8, 80);
        Array.Clear(packet.Samples, 60, 35);
        short[] clone = (short[])packet.Samples.Clone();
        packet.Samples[0] = 99;
        Array.Copy(clone, ramp, 100);
        Console.WriteLine(ramp[0] + " " + ramp[9] + " " + ramp[59] + " " + ramp[94] + " " + ramp[95] + " " + packet.Table[16] + " " + packet.Table[(long)ramp[53]]);

        string[] words = { "x", "y", "z" };
        Array.Copy(words, 0, packet.Words, 1, 2);
        packet.Words.CopyTo(words, 0);
        Array.Copy(new[] { new DateTime(2024, 2, 29) }, 0, packet.Times, 1, 1);
        Console.WriteLine(string.Concat(words) + " " + packet.Times[1].Day);

        packet.Parts[0] = packet;
        Array.Copy(packet.Parts, 0, packet.Parts, 1, 2);
        Array.Clear(packet.Parts, 0, 1);
        Console.WriteLine((packet.Parts[0] == null) + " " + (packet.Parts[1] == packet) + " " + (packet.Parts[2] == null));

        int local = 4;
        int.TryParse("21", out packet.Parsed);
        Twice(ref local);
        Twice(ref packet.Parsed);
        System.Threading.Interlocked.Increment(ref local > 5 ? ref packet.Parsed : ref local);
        Console.WriteLine(local + " " + packet.Parsed);
    }
}
