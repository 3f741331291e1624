using System;

namespace NanoGc.Objects;

/// <summary>Makes a class, field, property or root take over what older firmware stored under another name.</summary>
/// <param name="name">The name that it had.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Interface | AttributeTargets.Field | AttributeTargets.Property, AllowMultiple = true, Inherited = false)]
public sealed class FormerNameAttribute(string name) : Attribute
{
    /// <summary>The name that it had.</summary>
    public string Name { get; } = name;
}
