using System;

namespace NanoGc.Testing;

/// <summary>A <see cref="PowerCutTest"/> found a fault. The inner exception is the program's or the check's own.</summary>
public sealed class PowerCutTestException : Exception
{
    internal const int NoCut = -1;

    internal PowerCutTestException(PowerCutTestDevice device, int bytes, string failure, Exception? cause)
        : base((device.IsFlash ? "On flash" : "On FRAM") + (bytes == NoCut ? ", with no cut, " : ", with a cut after " + bytes + " bytes, ") + failure, cause)
    {
        OnFlash = device.IsFlash;
        CutAfter = bytes;
    }

    /// <summary>Whether the storage was a <see cref="SimulatedDrive"/>, and not a <see cref="SimulatedFram"/>.</summary>
    public bool OnFlash { get; }

    /// <summary>The number for <see cref="PowerSupply.CutAfter"/> that repeats the cut; -1 if the fault needs none.</summary>
    public int CutAfter { get; }
}
