using System;

namespace NanoGc;

/// <summary>There is no room for an object. The heap is unharmed: drop some references and try again.</summary>
public sealed class ArenaFullException : Exception
{
    /// <summary>Creates the exception.</summary>
    /// <param name="message">What did not fit.</param>
    public ArenaFullException(string message)
        : base(message)
    {
    }

    internal ArenaFullException(string message, AllocationFailure cause)
        : base(message) => Cause = cause;

    /// <summary>Why there was no room.</summary>
    public AllocationFailure Cause { get; }
}
