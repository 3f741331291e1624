using NanoGc.Host;
using NanoGc.Simulation;

namespace NanoGc.Cli.Image;

/// <summary>What <c>image show</c> prints. The properties are the fields of its JSON.</summary>
internal sealed class ImageSummary(OpenedImage image)
{
    public int Version => image.Version;

    public string Store => image.Stored.Kind == StoreKind.Fram ? "fram" : "flash";

    public string Collector => CollectorNames.Of(image.Options.Collector);

    public int ArenaBytes => image.Options.ArenaBytes;

    public int CapacityBytes => image.Heap.CapacityBytes;

    public int LiveObjects => image.Objects.Count;

    public int LiveBytes => image.LiveBytes;

    public int GarbageBytes => CapacityBytes - LiveBytes - FreeBytes;

    public int FreeBytes => image.Heap.FreeBytes;

    public int LargestFreeBlock => image.Heap.Statistics.LargestFreeBlock;

    public int Cycles => image.Heap.Statistics.Cycles;

    public string Phase => image.Heap.Phase.ToString().ToLowerInvariant();

    public int FlippedBits => image.Heap.Statistics.Repairs;

    public void Write(TextWriter writer)
    {
        writer.WriteLine($"version             {Version}");
        writer.WriteLine($"store               {Store}");
        writer.WriteLine($"collector           {Collector}");
        writer.WriteLine($"arena size          {ArenaBytes} bytes, {CapacityBytes} of them for objects");
        writer.WriteLine($"live                {LiveBytes} bytes in {LiveObjects} {(LiveObjects == 1 ? "object" : "objects")}");
        writer.WriteLine($"garbage             {GarbageBytes} bytes");
        writer.WriteLine($"free                {FreeBytes} bytes");
        writer.WriteLine($"largest free block  {LargestFreeBlock} bytes");
        writer.WriteLine($"cycles              {Cycles}{(image.Heap.Phase == CollectorPhase.Idle ? "" : $", and one is {Phase}")}");
        if (FlippedBits > 0)
        {
            writer.WriteLine($"flipped bits        {FlippedBits}, which opening the image repairs");
        }
    }
}
