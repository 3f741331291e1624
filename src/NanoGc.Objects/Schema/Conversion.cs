using System;

namespace NanoGc.Objects;

/// <summary>Works out a field's value from what older firmware stored. It must not use arena objects, and may run again after a cut.</summary>
/// <param name="old">The stored object that the field belongs to. For a root, its fields are the stored roots.</param>
/// <returns>A number, an enum, a bool, a time, a string, a <see cref="StoredObject"/>, an array of these, or null for the default.</returns>
public delegate object? FieldConverter(StoredObject old);

/// <summary>Tells <see cref="ObjectHeap.Open"/> how to fill a field or a root that is new, or whose type has changed.</summary>
public sealed class Conversion
{
    /// <summary>Creates a conversion. It is not used where the stored field has the present type already.</summary>
    /// <param name="field">The class and the field, such as <c>Reading.Celsius</c>. The namespace may be left out.</param>
    /// <param name="convert">Gives the field's value for each stored object.</param>
    public Conversion(string field, FieldConverter convert)
        : this(field) => Convert = convert ?? throw new ArgumentNullException(nameof(convert));

    private Conversion(string field) => Field = field ?? throw new ArgumentNullException(nameof(field));

    internal string Field { get; }

    /// <summary>Null where the data is dropped.</summary>
    internal FieldConverter? Convert { get; }

    /// <summary>Allows an upgrade to lose what a field or a root held, where it cannot be kept.</summary>
    /// <param name="field">The class and the field, as the refusal named them.</param>
    public static Conversion Drop(string field) => new(field);
}
