using System;

namespace NanoGc.Scenarios;

/// <summary>The scenarios by name, sized for a board with 54 KB of managed heap.</summary>
public static class Catalogue
{
    /// <summary>The bytes between the cuts of a tear sweep, unless another number is asked for.</summary>
    public const int Stride = 97;

    public static string[] Names =>
    [
        "fields", "misuse", "full-arena", "wide-array", "busy-writer", "trees",
        "queue-fram", "queue-flash", "short-power-fram", "short-power-flash", "full-commit-fram", "full-commit-flash",
        "random-fram", "random-flash", "tear-fram", "tear-flash",
        "certificate", "tear-compaction-fram", "tear-compaction-flash",
        "upgrade-fram", "upgrade-flash", "faults-fram", "faults-flash",
    ];

    /// <summary>Runs one scenario, and throws if it fails. The text that it returns is the same on every platform.</summary>
    public static string Run(string name, CollectorKind collector) => Run(name, collector, Stride);

    public static string Run(string name, CollectorKind collector, int stride) => name switch
    {
        "fields" => HeapScenarios.Fields(collector),
        "misuse" => HeapScenarios.Misuse(collector),
        "full-arena" => HeapScenarios.FullArena(collector, 4096),
        "wide-array" => HeapScenarios.WideArray(collector, 100),
        "busy-writer" => HeapScenarios.BusyWriter(collector),
        "trees" => HeapScenarios.Trees(collector),
        "queue-fram" or "queue-flash" => PowerScenarios.Queue(collector, IsOnFlash(name)),
        "short-power-fram" or "short-power-flash" => PowerScenarios.ShortIntervals(collector, IsOnFlash(name)),
        "full-commit-fram" or "full-commit-flash" => PowerScenarios.FullArena(collector, IsOnFlash(name)),
        "random-fram" or "random-flash" => RandomRun.Run(collector, IsOnFlash(name), 1536, name.Length, 300),
        "tear-fram" or "tear-flash" => Tear(collector, IsOnFlash(name), stride),
        "certificate" => CompactionScenarios.Certificate(collector, 4096, 500),
        "tear-compaction-fram" or "tear-compaction-flash" => TearCompaction(collector, IsOnFlash(name), stride),
        "upgrade-fram" or "upgrade-flash" => StoreScenarios.Upgrade(collector, IsOnFlash(name), stride),
        "faults-fram" or "faults-flash" => StoreScenarios.Faults(collector, IsOnFlash(name), stride),
        _ => throw new ArgumentException("There is no scenario named " + name + "."),
    };

    /// <summary>The tear sweep with any stride; 1 cuts at every byte.</summary>
    public static string Tear(CollectorKind collector, bool onFlash, int stride) => new TearSweep(collector, onFlash).Run(stride);

    /// <summary>The same through a compaction. A copying collector's is its cycle.</summary>
    public static string TearCompaction(CollectorKind collector, bool onFlash, int stride) =>
        collector is CollectorKind.Copying or CollectorKind.Cheney ? "every cycle compacts" : new TearSweep(collector, onFlash, compacts: true).Run(stride);

    private static bool IsOnFlash(string name) => name.IndexOf("flash") >= 0;
}
