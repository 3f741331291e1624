using System;

namespace NanoGc.Scenarios;

/// <summary>Hashes every image that a scenario boots from or leaves behind, so that two ways of running it can be compared.</summary>
public sealed class ImageLog
{
    private Rig? _latest;
    private long _hash;
    private int _images;

    /// <summary>The log that rigs report to, if any. It is for a process that runs one scenario at a time.</summary>
    internal static ImageLog? Current { get; private set; }

    /// <summary>Prints how the kernel runs, and then a line for each scenario: its outcome, and the count and hash of its images.</summary>
    public static void PrintAll(CollectorKind collector, bool everyByte)
    {
        Console.WriteLine("kernel " + (int)new Heap(new HeapOptions { ArenaBytes = 1024 }).Statistics.Kernel);
        foreach (string name in Catalogue.Names)
        {
            ImageLog log = Current = new ImageLog();
            string outcome = Batch.Outcome(name, collector, everyByte);
            log.Add(log._latest);
            Console.WriteLine(name + ": " + outcome + "; " + log._images + " images, " + log._hash);
        }
    }

    internal void Booting(Rig rig)
    {
        Add(_latest == rig ? null : _latest);
        Add(_latest = rig);
    }

    private void Add(Rig? rig)
    {
        if (rig == null)
        {
            return;
        }

        byte[] medium = rig.Medium;
        long hash = _hash;
        for (int index = 0; index < medium.Length; index += 8)
        {
            hash = (hash * 0x100000001B3) + (hash >> 29) + BitConverter.ToInt64(medium, index + 8 <= medium.Length ? index : medium.Length - 8);
        }

        _hash = hash;
        _images++;
    }
}
