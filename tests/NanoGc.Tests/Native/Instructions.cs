namespace NanoGc.Tests.Native;

#pragma warning disable CA1822 // The test calls every method alike.

/// <summary>Kernel code that uses each kind of instruction. Each public method takes two numbers.</summary>
[Kernel]
internal sealed class Instructions
{
    private readonly byte[] _bytes = [1, 0xFE, 3, 0x84, 5, 6, 7, 0x88, 9];
    private readonly sbyte[] _signed = [-1, 2];
    private readonly short[] _shorts = [-3, 4, 5, 6];
    private readonly ushort[] _words = [0xFFFF, 1];
    private readonly long[] _longs = [long.MinValue, 7];
    private readonly int[][] _rows = [[1, 2], null];
    private short _short = -5;
    private long _long;
    private bool _flag;
    private int[] _row;

    public long Wraps(long a, long b) => (a + b) ^ (a - b) ^ (a * b) ^ -a ^ ~b ^ (a & 0xFFFFFFFFL) ^ ((int)b & 0xFFFFFFFFL) ^ (b | long.MinValue);

    public int WrapsInts(long a, long b) => ((int)a + (int)b) ^ ((int)a - (int)b) ^ ((int)a * (int)b) ^ -(int)a ^ int.MinValue;

    public long Shifts(long a, long b) => (a << (int)b) + (a >> (int)b) + ((int)a << (int)b) + ((int)a >> (int)b);

    public long Divides(long a, long b) => (a / b) + (3 * (a % b));

    public int DividesInts(long a, long b) => ((int)a / (int)b) + (3 * ((int)a % (int)b));

    public int Narrows(long a, long b) => (byte)a + (3 * (sbyte)a) + (5 * (short)b) + (7 * (ushort)b);

    public bool Compares(long a, long b) => (a < b) ^ (a > 3) ^ ((int)a == (int)b) ^ (b != 0) ^ (_row != null);

    public int Branches(long a, long b) => (int)a switch { 0 => 10, 1 => 11, 2 => 12, 3 => a >= b ? 13 : 14, >= 31 and <= 65 => 15, _ => a <= b ? 16 : 17 };

    public long Loads(long a, long b) => _bytes[(int)a] + _signed[(int)b] + _shorts[(int)a] + _words[(int)b] + _longs[(int)b] + _rows[(int)b][(int)a] + _bytes.Length;

    public void Stores(long a, long b)
    {
        (_short, _long, _flag) = ((short)(_short + b), a, a < b);
        _long = _long + _short;
        _bytes[(int)a] |= (byte)b;
        _shorts[(int)a] = (short)b;
        _longs[(int)a] -= b;
        _row = _flag ? _rows[(int)a] : null;
    }

    public int PassesAddresses(long a, long b)
    {
        short local = -2;
        Add(ref local, (int)a);
        Add(ref _short, (int)b);
        Add(ref _shorts[(int)b], (int)a);
        return local + _short;
    }

    public void Copies(long a, long b) => Array.Copy(_shorts, (int)a, _shorts, 1, (int)b | 1);

    public void Clears(long a, long b) => Array.Clear(_shorts, (int)a, (int)b);

    public long Converts(long a, long b) => BitConverter.ToInt16(_bytes, (int)b) + BitConverter.ToInt32(_bytes, (int)b) + BitConverter.ToInt64(_bytes, (int)a);

    private static void Add(ref short sum, int more) => sum += (short)more;
}
