using System;

namespace NanoGc.Persistence;

/// <summary>
/// What an <see cref="IFileStorage"/> may throw when it has no room. The store abandons the file, and throws a
/// <see cref="StoreException"/> that says how much room it needs.
/// </summary>
public sealed class DriveFullException : Exception
{
    /// <summary>Creates the exception.</summary>
    public DriveFullException()
        : base("The drive is full.")
    {
    }
}
