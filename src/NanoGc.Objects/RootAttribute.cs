using System;

namespace NanoGc.Objects;

/// <summary>Stores a static field under its name, so that it and all it leads to are there at the next boot.</summary>
[AttributeUsage(AttributeTargets.Field)]
public sealed class RootAttribute : Attribute
{
}
