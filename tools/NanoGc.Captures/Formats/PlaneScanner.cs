using System.Buffers.Binary;
using System.Numerics;

namespace NanoGc.Captures.Formats;

/// <summary>Finds the changes in planes: each is one channel's samples, eight to a byte, with the earliest in the lowest bit.</summary>
internal sealed class PlaneScanner(IReadOnlyList<Probe> probes, Action<long, int> changed)
{
    public const int BlockBytes = 1 << 16;

    private readonly int[] _wireBits = [.. probes.Select(probe => probe.Wire.Bit())];
    private readonly ulong[] _words = new ulong[probes.Count];
    private int _high;

    /// <summary>The next bytes of each probe's plane.</summary>
    public byte[][] Blocks { get; } = [.. probes.Select(_ => new byte[BlockBytes])];

    public long Samples { get; private set; }

    /// <summary>Takes this many samples from the start of the blocks.</summary>
    public void Scan(int count)
    {
        for (int first = 0; first < count; first += 64)
        {
            ulong changes = Samples + first == 0 ? 1UL : 0;
            for (int plane = 0; plane < _words.Length; plane++)
            {
                ulong word = BinaryPrimitives.ReadUInt64LittleEndian(Blocks[plane].AsSpan(first / 8));
                changes |= word ^ ((word << 1) | (_words[plane] >> 63));
                _words[plane] = word;
            }

            for (; changes != 0 && first + BitOperations.TrailingZeroCount(changes) < count; changes &= changes - 1)
            {
                Report(first, BitOperations.TrailingZeroCount(changes));
            }
        }

        Samples += count;
    }

    /// <summary>Reports the end of the last sample.</summary>
    public void Finish() => changed(Samples, _high);

    private void Report(int first, int bit)
    {
        _high = 0;
        for (int plane = 0; plane < _words.Length; plane++)
        {
            _high |= ((_words[plane] >> bit) & 1) != 0 ? _wireBits[plane] : 0;
        }

        changed(Samples + first + bit, _high);
    }
}
