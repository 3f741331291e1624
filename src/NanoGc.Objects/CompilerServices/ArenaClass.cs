namespace NanoGc.Objects.CompilerServices;

/// <summary>An arena class or interface, as the weaver laid it out. For rewritten code only.</summary>
public sealed class ArenaClass
{
    /// <summary>The first byte of each of its objects, from 1 to 255; 0 until a heap is opened, and where objects have no tag.</summary>
    public int Id;

    internal ArenaClass(string description, object? behaviour)
    {
        Description = description;
        Behaviour = behaviour;
    }

    /// <summary>Its layout, in the form that docs/internals/weaver.md gives.</summary>
    internal string Description { get; }

    /// <summary>The one platform object of the class, which answers virtual calls and casts for all that are in the arena.</summary>
    internal object? Behaviour { get; }

    internal bool IsTagged => Behaviour != null;

    internal string Name
    {
        get
        {
            int start = Description.IndexOf('\t') + 1;
            return Description.Substring(start, Description.IndexOf('\t', start) - start);
        }
    }
}
