using System;
using System.IO.Hashing;
using NanoGc.Persistence;

namespace NanoGc.Esp32
{
    /// <summary>The interpreter's native CRC-32. Give it to a store through <see cref="Board.NativeChecksum.IfSound"/>.</summary>
    public sealed class Esp32Checksum : IChecksum
    {
        /// <inheritdoc/>
        public int Compute(byte[] buffer, int offset, int count) => (int)Crc32.HashToUInt32(new SpanByte(buffer, offset, count));
    }
}
