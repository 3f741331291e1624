namespace NanoGc.Objects;

/// <summary>
/// An object or an array as it was stored, read by the names of its stored class. A field is given as the type that
/// it had, an enum as its number, and an object or an array as another <see cref="StoredObject"/>.
/// </summary>
public abstract class StoredObject
{
    internal StoredObject()
    {
    }

    /// <summary>The full name of its class, or of its array type.</summary>
    public abstract string TypeName { get; }

    /// <summary>The number of elements, or 0 if it is not an array.</summary>
    public abstract int Length { get; }

    /// <summary>The value of a field.</summary>
    /// <param name="field">Its stored name.</param>
    /// <exception cref="System.ArgumentException">The stored class had no such field.</exception>
    public abstract object? this[string field] { get; }

    /// <summary>An element of an array.</summary>
    /// <param name="index">From 0 to <see cref="Length"/> - 1.</param>
    public abstract object? this[int index] { get; }

    /// <summary>Returns whether the stored class had a field, for a conversion that meets images of several ages.</summary>
    /// <param name="field">Its stored name.</param>
    public abstract bool Has(string field);
}
