using System;

namespace NanoGc.Objects.CompilerServices;

/// <summary>Marks an assembly that the weaver has rewritten, and carries what the projects that use it are built against.</summary>
/// <param name="original">The assembly as the compiler made it, deflated and in base 64.</param>
/// <param name="decisions">The weaver's choices that its signatures depend on, one on each line.</param>
[AttributeUsage(AttributeTargets.Assembly)]
public sealed class RewrittenAttribute(string original, string decisions) : Attribute
{
    /// <summary>The assembly as the compiler made it.</summary>
    public string Original { get; } = original;

    /// <summary>The weaver's choices.</summary>
    public string Decisions { get; } = decisions;
}
