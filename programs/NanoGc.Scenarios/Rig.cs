using System;
using NanoGc.Persistence;
using NanoGc.Testing;

namespace NanoGc.Scenarios;

/// <summary>A simulated storage with its power supply, from which a heap can be booted again and again.</summary>
public sealed class Rig
{
    private readonly SimulatedFram? _fram;
    private readonly SimulatedDrive? _drive;

    public Rig(HeapOptions options, bool onFlash)
    {
        Options = options;
        _fram = onFlash ? null : new SimulatedFram(ByteStore.BytesNeeded(options.ArenaBytes), Power);
        _drive = onFlash ? new SimulatedDrive(FileStore.BytesNeeded(options.ArenaBytes), Power) : null;
    }

    /// <summary>A native CRC for every rig, where the platform has one.</summary>
    public static IChecksum? Checksum { get; set; }

    public HeapOptions Options { get; }

    public PowerSupply Power { get; } = new();

    internal StorageFaults Faults => _fram?.Faults ?? _drive!.Faults;

    internal byte[] Medium => _fram?.Medium ?? _drive!.Medium;

    internal int[] FileLengths => _drive?.Lengths ?? new int[2];

    public Store NewStore() => _fram != null ? new ByteStore(_fram, Checksum) : new FileStore(_drive!, Checksum);

    /// <summary>Restores the power for so many written bytes, and opens or formats the heap.</summary>
    public PersistentHeap Boot(long bytesUntilCut = long.MaxValue)
    {
        ImageLog.Current?.Booting(this);
        Power.Restore();
        Power.CutAfter(bytesUntilCut);
        return PersistentHeap.OpenOrFormat(NewStore(), Options);
    }

    public void CopyFrom(Rig other)
    {
        Array.Copy(other.Medium, Medium, Medium.Length);
        Array.Copy(other.FileLengths, FileLengths, 2);
    }
}
