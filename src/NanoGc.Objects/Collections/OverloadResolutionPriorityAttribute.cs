#if NANOFRAMEWORK_1_0
namespace System.Runtime.CompilerServices;

/// <summary>The compiler knows this attribute by its name, and CoreLibrary lacks it.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class OverloadResolutionPriorityAttribute(int priority) : Attribute
{
    public int Priority { get; } = priority;
}
#endif
