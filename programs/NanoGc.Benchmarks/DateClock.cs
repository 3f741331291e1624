using System;

namespace NanoGc.Benchmarks;

/// <summary>The finest clock of nanoCLR on a PC. It ticks every 100 ns.</summary>
internal sealed class DateClock : IClock
{
    private readonly long _origin = DateTime.UtcNow.Ticks;

    public long Nanoseconds => (DateTime.UtcNow.Ticks - _origin) * 100;
}
