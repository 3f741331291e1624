using System;

namespace NanoGc.Objects.CompilerServices;

/// <summary>
/// Reads and writes what is not worth doing in line. A holder is an object that is not null, and an address is the
/// holder's plus an offset. For rewritten code only.
/// </summary>
public static class Values
{
    internal const int LargeHeader = 0x80;
    internal const int SmallHeaderBytes = 2;
    internal const int LargeHeaderBytes = 6;

    private const int KindShift = 62;
    private const long TicksMask = (1L << KindShift) - 1;

    /// <summary>Where an object's slots start.</summary>
    [Kernel]
    public static int SlotsOffset(int holder) => Runtime.Bytes[holder] == LargeHeader ? LargeHeaderBytes : SmallHeaderBytes;

    /// <summary>Where an object's bytes start.</summary>
    [Kernel]
    public static int DataOffset(int holder) => SlotsOffset(holder) + (SlotCount(holder) << 1);

    /// <summary>Reads a byte.</summary>
    [Kernel]
    public static int ReadByte(int address) => Runtime.Bytes[Runtime.Barriers.WatchesLoads ? Runtime.Barriers.Locate(address, 1) : address];

    /// <summary>Reads two bytes, unsigned.</summary>
    [Kernel]
    public static int ReadUInt16(int address)
    {
        address = Runtime.Barriers.WatchesLoads ? Runtime.Barriers.Locate(address, 2) : address;
        return Runtime.Bytes[address] | (Runtime.Bytes[address + 1] << 8);
    }

    /// <summary>Reads four bytes.</summary>
    [Kernel]
    public static int ReadInt32(int address) => BitConverter.ToInt32(Runtime.Bytes, Runtime.Barriers.WatchesLoads ? Runtime.Barriers.Locate(address, 4) : address);

    /// <summary>Reads eight bytes.</summary>
    [Kernel]
    public static long ReadInt64(int address) => BitConverter.ToInt64(Runtime.Bytes, Runtime.Barriers.WatchesLoads ? Runtime.Barriers.Locate(address, 8) : address);

    /// <summary>Reads a float.</summary>
    public static float ReadSingle(int address) => BitConverter.ToSingle(Runtime.Bytes, Runtime.Barriers.WatchesLoads ? Runtime.Barriers.Locate(address, 4) : address);

    /// <summary>Reads a double.</summary>
    public static double ReadDouble(int address) => BitConverter.ToDouble(Runtime.Bytes, Runtime.Barriers.WatchesLoads ? Runtime.Barriers.Locate(address, 8) : address);

    /// <summary>Reads a span of time.</summary>
    public static TimeSpan ReadTimeSpan(int address) => new(ReadInt64(address));

    /// <summary>Reads a time.</summary>
    public static DateTime ReadDateTime(int address) => TimeOf(ReadInt64(address));

    internal static long BitsOf(ref DateTime value) => value.Ticks | ((long)value.Kind << KindShift);

    internal static DateTime TimeOf(long bits)
    {
#if NANOFRAMEWORK_1_0
        // Its calendar starts in 1601, and has one kind.
        const long FirstTicks = 504_911_232_000_000_000;
        return new DateTime((bits & TicksMask) < FirstTicks ? FirstTicks : bits & TicksMask);
#else
        return new DateTime(bits & TicksMask, (DateTimeKind)((bits >> KindShift) & 3));
#endif
    }

    /// <summary>Writes eight bytes.</summary>
    [Kernel]
    public static void WriteInt64(int holder, int address, long value)
    {
        Runtime.Barriers.Write(holder, address, (int)value, 4);
        Runtime.Barriers.Write(holder, address + 4, (int)(value >> 32), 4);
    }

    /// <summary>Writes a float.</summary>
    public static void WriteSingle(int holder, int address, float value) => Runtime.Barriers.Write(holder, address, BitsOf(value), 4);

    /// <summary>Writes a double.</summary>
    public static void WriteDouble(int holder, int address, double value)
    {
        long bits = BitConverter.DoubleToInt64Bits(value);
        Runtime.Barriers.Write(holder, address, (int)bits, 4);
        Runtime.Barriers.Write(holder, address + 4, (int)(bits >> 32), 4);
    }

    /// <summary>Writes a span of time, given by its address so that nanoCLR makes no copy.</summary>
    public static void WriteTimeSpan(int holder, int address, ref TimeSpan value) => WriteInt64(holder, address, value.Ticks);

    /// <summary>Writes a time, given by its address so that nanoCLR makes no copy.</summary>
    public static void WriteDateTime(int holder, int address, ref DateTime value) => WriteInt64(holder, address, BitsOf(ref value));

    /// <summary>Reads through a ref to a reference. A positive offset is of a slot; otherwise its complement is twice an index, plus 1 for a handle.</summary>
    [Kernel]
    public static int LoadThrough(int holder, int offset) => offset > 0
        ? Runtime.Barriers.Load(holder != 0 ? holder + offset : throw Faults.Null())
        : Runtime.Barriers.Fetch((~offset & 1) == 0 ? Frames.Table : Handles.Table, ~offset >> 1);

    /// <summary>Writes through a ref to a reference, given as for <see cref="LoadThrough"/>.</summary>
    [Kernel]
    public static void StoreThrough(int holder, int offset, int target)
    {
        if (offset > 0)
        {
            Runtime.Barriers.Store(holder, holder != 0 ? holder + offset : throw Faults.Null(), target);
        }
        else if ((~offset & 1) == 0)
        {
            Runtime.Barriers.Keep(Frames.Table, ~offset >> 1, target);
        }
        else
        {
            Roots.StoreByHandle(~offset >> 1, target);
        }
    }

    [Kernel]
    internal static int SlotCount(int holder)
    {
        byte[] bytes = Runtime.Bytes;
        return bytes[holder] != LargeHeader ? bytes[holder] : bytes[holder + 2] | (bytes[holder + 3] << 8);
    }

    [Kernel]
    internal static int ByteCount(int holder)
    {
        byte[] bytes = Runtime.Bytes;
        return bytes[holder] != LargeHeader ? bytes[holder + 1] : bytes[holder + 4] | (bytes[holder + 5] << 8);
    }

    private static int BitsOf(float value)
    {
#if NANOFRAMEWORK_1_0
        // The core library's one way to a float's bits allocates, so they are cut from the double's, which loses nothing.
        long wide = BitConverter.DoubleToInt64Bits(value);
        int sign = (int)(wide >> 32) & int.MinValue;
        int exponent = ((int)(wide >> 52) & 0x7FF) - 1023 + 127;
        int fraction = (int)(wide >> 29) & 0x7FFFFF;
        return exponent >= 0xFF ? sign | 0x7F800000 | fraction
            : exponent > 0 ? sign | (exponent << 23) | fraction
            : exponent > -24 ? sign | ((fraction | 0x800000) >> (1 - exponent))
            : sign;
#else
        return BitConverter.SingleToInt32Bits(value);
#endif
    }
}
