namespace NanoGc.Card.Memory;

/// <summary>The steps in which a real card changes its persistent memory. Each happens whole or not at all.</summary>
internal enum WriteKind
{
    Field,
    Element,
    AtomicCopy,
    NonAtomicByte,
    PinTries,
    Pin,
    Key,
    Commit,
    Abort,
    Management,

    /// <summary>A slice of object deletion.</summary>
    Deletion,
}

internal interface IWriteObserver
{
    /// <summary>The write has just become durable, and nothing after it has happened.</summary>
    void Wrote(WriteKind kind);
}
