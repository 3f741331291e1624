namespace NanoGc.Verification.Machines;

internal enum OperationKind : byte
{
    New,
    Link,
    Put,
    Step,

    /// <summary>A step that starts a full generational cycle, where a plain one starts a minor cycle.</summary>
    FullStep,

    /// <summary>The start of a compaction. Steps advance it.</summary>
    Compact,
    Commit,
    Abort,
    Checkpoint,
    Reboot,
}

/// <summary>
/// One thing that can happen to a heap. Nodes have their numbers in the <see cref="Graph"/>; 0 is the root as a
/// holder, and null as a target. The value is a shape, a target, a byte or a count of units.
/// </summary>
internal readonly record struct Operation(OperationKind Kind, byte Holder = 0, byte Slot = 0, byte Value = 0)
{
    public const short NoCut = 0;
    public const short CutAfter = -1;

    /// <summary>Where power fails: never, after the operation, or after so many of its writes, each a byte or a file operation.</summary>
    public short Cut { get; init; }
}
