namespace NanoGc.Objects.CompilerServices;

/// <summary>The base of what is left of each tagged class: one platform object whose virtual methods take an address. For rewritten code only.</summary>
public abstract class Behaviour
{
    /// <summary>Stands for <see cref="object.ToString"/>.</summary>
    /// <param name="self">The arena object.</param>
    public virtual string? ToString(int self) => ToString();
}
