using System.ComponentModel;

namespace NanoGc.Kernel;

/// <summary>
/// Addresses that rewritten code keeps outside the arena, as roots that are never stored. It is for that code alone.
/// An entry is read and written directly only while <see cref="Barriers"/> allows it.
/// </summary>
[Kernel]
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class RootTable
{
    /// <summary>The most entries that a table can have.</summary>
    public const int MaxCount = 1 << 20;

#pragma warning disable CA1051 // On the interpreter a property is a call.
    /// <summary>The entries. Its owner may replace it with a longer copy.</summary>
    public int[] Slots = new int[0];

    /// <summary>How many are in use. Those beyond are stale, so an entry is written before the collector next runs.</summary>
    public int Count;
#pragma warning restore CA1051

    /// <summary>The position of its first entry in the root's scan.</summary>
    internal readonly int Start;

    internal RootTable(int start) => Start = start;
}
