using System;
using NanoGc.Persistence;

namespace NanoGc.Testing;

/// <summary>
/// Byte-writable memory. A write that the power cuts keeps its bytes up to the cut, and none after. Like an SPI
/// chip it acknowledges nothing, so a write that <see cref="Faults"/> drops raises no error.
/// </summary>
public sealed class SimulatedFram : IByteStorage
{
    private readonly PowerSupply _power;

    /// <summary>Creates a memory of zeros.</summary>
    /// <param name="capacity">Its size in bytes.</param>
    /// <param name="power">Its supply.</param>
    public SimulatedFram(int capacity, PowerSupply power)
        : this(new byte[capacity], power)
    {
    }

    internal SimulatedFram(byte[] medium, PowerSupply power)
    {
        Medium = medium;
        _power = power;
    }

    /// <inheritdoc/>
    public int Capacity => Medium.Length;

    /// <summary>The failures that it is to have.</summary>
    public StorageFaults Faults { get; } = new();

    internal byte[] Medium { get; }

    internal IMediumObserver? Observer { get; set; }

    /// <inheritdoc/>
    public void Read(int address, byte[] buffer, int offset, int count)
    {
        _power.Check();
        Array.Copy(Medium, address, buffer, offset, count);
        Faults.SpoilRead(buffer, offset, count);
        Observer?.WasRead(count);
    }

    /// <inheritdoc/>
    public void Write(int address, byte[] buffer, int offset, int count)
    {
        count = _power.Draw(count);
        if (!Faults.DropsWrite())
        {
            Array.Copy(buffer, offset, Medium, address, count);
        }

        Observer?.WasWritten(address, count);
        _power.Check();
    }
}
