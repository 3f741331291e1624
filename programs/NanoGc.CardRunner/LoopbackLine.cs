using System;
using NanoGc.Card;
using NanoGc.Card.Serial;

namespace NanoGc.CardRunner;

/// <summary>A serial line in memory, with both its ends.</summary>
internal sealed class LoopbackLine
{
    public LoopbackLine()
    {
        HostEnd.Other = CardEnd;
        CardEnd.Other = HostEnd;
    }

    public End HostEnd { get; } = new();

    public End CardEnd { get; } = new();

    internal sealed class End : ISerialPort
    {
        private readonly byte[] _arrived = new byte[8192];
        private int _count;

        public End Other { get; set; } = null!;

        public int Read(byte[] buffer, int offset, int count)
        {
            count = Bytes.Min(count, _count);
            _count -= count;
            Array.Copy(_arrived, 0, buffer, offset, count);
            Array.Copy(_arrived, count, _arrived, 0, _count);
            return count;
        }

        public void Write(byte[] buffer, int offset, int count)
        {
            Array.Copy(buffer, offset, Other._arrived, Other._count, count);
            Other._count += count;
        }
    }
}
