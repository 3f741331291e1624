using System.IO.Hashing;
using NanoGc.Persistence;

namespace NanoGc.Tests.Native;

public class ChecksumKernelTests(ChecksumKernelTests.Runtime runtime) : IClassFixture<ChecksumKernelTests.Runtime>
{
    public sealed class Runtime() : MixedRuntime("NanoGc.Persistence");

    [SkippableFact]
    public void The_translated_checksum_is_crc32_and_stays_inside_its_buffer()
    {
        byte[] bytes = new byte[300];
        new Random(1).NextBytes(bytes);

        Assert.Equal((int)Crc32.HashToUInt32(bytes.AsSpan(7)), runtime.Run(Compute, natively: true, bytes, 7, 293));
        Assert.Equal([Stop.None], runtime.Stops.Keys);
        Assert.Throws<IndexOutOfRangeException>(() => runtime.Run(Compute, natively: true, bytes, 7, 294));
        Assert.Equal([Stop.BadIndex], runtime.Stops.Keys);
    }

    private static int Compute(byte[] bytes, int offset, int count) => new ManagedChecksum().Compute(bytes, offset, count);
}
