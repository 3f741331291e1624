using System;
using NanoGc.Persistence;

namespace NanoGc.Testing;

/// <summary>Simulated storage of either kind, which can go back to what it held before the first cut.</summary>
internal sealed class PowerCutTestDevice
{
    // Each of the drive's two files has room for the longest log.
    private const int DriveBytesPerArenaByte = 8;

    private readonly SimulatedFram? _fram;
    private readonly SimulatedDrive? _drive;
    private readonly byte[] _firstMedium;
    private readonly int[] _firstLengths = new int[2];

    public PowerCutTestDevice(int arenaBytes, bool onFlash, Boot? prepare)
    {
        if (onFlash)
        {
            _drive = new SimulatedDrive((DriveBytesPerArenaByte * arenaBytes) + (2 * FlashWear.BlockBytes), Power);
        }
        else
        {
            _fram = new SimulatedFram(ByteStore.BytesNeeded(arenaBytes), Power);
        }

        prepare?.Invoke(NewStore());
        _firstMedium = new byte[Medium.Length];
        Array.Copy(Medium, _firstMedium, Medium.Length);
        _drive?.Lengths.CopyTo(_firstLengths, 0);
    }

    public PowerSupply Power { get; } = new();

    public bool IsFlash => _drive != null;

    private byte[] Medium => _drive?.Medium ?? _fram!.Medium;

    public Store NewStore()
    {
        _drive?.Abandon();
        return _drive != null ? new FileStore(_drive) : new ByteStore(_fram!);
    }

    public void Rewind()
    {
        Array.Copy(_firstMedium, Medium, _firstMedium.Length);
        if (_drive != null)
        {
            _firstLengths.CopyTo(_drive.Lengths, 0);
        }
    }
}
