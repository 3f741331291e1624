namespace NanoGc;

/// <summary>An activity of the runtime that a pin can show.</summary>
public enum Signal
{
    /// <summary>The program is paused for the collector. The next two lie within it.</summary>
    Slice,

    /// <summary>The collector is tracing: marking, or scanning and copying.</summary>
    Mark,

    /// <summary>The collector is sweeping, or compacting.</summary>
    Sweep,

    /// <summary>A commit or a checkpoint is being written.</summary>
    StorageWrite,

    /// <summary>The pause has gone past its budget. It lies within <see cref="Slice"/>.</summary>
    Overrun,
}
