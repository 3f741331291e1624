using System;

namespace NanoGc.Persistence;

/// <summary>Why a store was refused.</summary>
public enum StoreFault
{
    /// <summary>It has never been formatted, or formatting was cut short.</summary>
    Blank,

    /// <summary>It holds something that nanoGc did not write.</summary>
    Foreign,

    /// <summary>Its format is from a later release.</summary>
    Newer,

    /// <summary>A checksum is wrong, or a part is missing.</summary>
    Damaged,

    /// <summary>It ends before its image does.</summary>
    Truncated,

    /// <summary>Its image has another arena size or collector than the options ask for.</summary>
    Mismatch,

    /// <summary>It cannot hold an arena of the size asked for; or in an upgrade, that arena cannot hold the objects, or RAM both arenas.</summary>
    TooSmall,

    /// <summary>The device did not keep what was written: a drive is full, or a wire is loose. The last commit is whole, and the call can be repeated.</summary>
    NotStored,
}

/// <summary>A store cannot be opened, formatted or written. The image that it held is still there, unless this came from formatting it.</summary>
public sealed class StoreException : Exception
{
    internal StoreException(StoreFault fault, string message)
        : base(message)
    {
        Fault = fault;
    }

    /// <summary>The cause.</summary>
    public StoreFault Fault { get; }

    internal static StoreException Damaged(string how) => new(StoreFault.Damaged, "The image is damaged: " + how + ".");

    internal static StoreException Truncated(string how) => new(StoreFault.Truncated, "The image is truncated: " + how + ".");

    internal static StoreException Blank() => new(StoreFault.Blank, "The store is blank: it holds no image, and must be formatted first.");
}
