using NanoGc.Benchmarks;
using NanoGc.Board;

namespace NanoGc.Firmware;

internal static class Mode
{
    // The costliest row holds a copying arena and the two copies of it in a simulated FRAM.
    private const int BytesPerLive = 200;

    public static void Run(Startup startup)
    {
        // With PSRAM there is room for as many live objects as the PC's figures have.
        int freeBytes = startup.Hardware.CollectPlatformHeap();
        int live = Suite.MediumLive;
        while (live * BytesPerLive > freeBytes)
        {
            live /= 2;
        }

        Suite.RunOnBoard(startup.Hardware.Clock, live, NativeChecksum.IfSound(startup.Hardware.Checksum));
    }
}
