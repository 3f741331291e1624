using System;

namespace NanoGc.Objects;

/// <summary>Puts the objects of a class, or of the classes that implement an interface, in the arena.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface, Inherited = false)]
public sealed class InArenaAttribute : Attribute
{
}
