namespace NanoGc.Objects.CompilerServices;

/// <summary>A static field that is marked as a root. For rewritten code only.</summary>
public sealed class ArenaRoot
{
    /// <summary>The handle that mirrors its slot, so that reading it costs what any static does; 0 until a heap is opened.</summary>
    public int Handle;

    /// <summary>Its slot in the directory, or 0 where it is not stored.</summary>
    internal int Slot;

    internal ArenaRoot(string description) => Description = description;

    /// <summary>Its name and type, in the form that docs/internals/weaver.md gives.</summary>
    internal string Description { get; }

    internal string Name => Description.Substring(0, Description.IndexOf('\t'));
}
