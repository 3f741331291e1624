using System;
using NanoGc.Objects.Schema;

namespace NanoGc.Objects.Upgrade;

/// <summary>An object of an image, with the stored type that it was reached by.</summary>
internal sealed class ImageObject : StoredObject
{
    public readonly Ref Reference;

    /// <summary>Its declared type; null for the directory, whose fields are the roots.</summary>
    public readonly StoredType? Type;

    /// <summary>Null for an array and for the directory.</summary>
    public readonly StoredClass? Class;

    private readonly TypedImage _image;

    public ImageObject(TypedImage image, Ref reference, StoredType? type)
    {
        _image = image;
        Reference = reference;
        Type = type;
        Class = type == null ? null : image.ClassOf(reference, type);
    }

    public override string TypeName => Type == null ? "roots" : Class == null || Class == Type.Class ? Names.Of(Type) : Class.Name;

    public override int Length => Type?.Element == null ? 0 : _image.LengthOf(Reference, Type.Element);

    public StoredField[] Fields => Class != null ? Hierarchy.FieldsOf(Class) : Type == null ? _image.Schema.Roots : new StoredField[0];

    public override object? this[string field] => Read(Find(field) ?? throw new ArgumentException("The stored " + TypeName + " has no field " + field + "."));

    public override object? this[int index] =>
        index < 0 || index >= Length ? throw new ArgumentOutOfRangeException(nameof(index))
        : Read(Reference, Type!.Element!.IsReference ? index : index * Type.Element.Size, Type.Element);

    public override bool Has(string field) => Find(field) != null;

    public object? Read(StoredField field)
    {
        bool isBoxed = field.Owner == null && !field.Type.IsReference;
        return isBoxed ? Read(_image.Heap.GetRef(Reference, field.Index), 0, field.Type) : Read(Reference, field.Index, field.Type);
    }

    private object? Read(Ref holder, int index, StoredType type)
    {
        if (!type.IsReference)
        {
            return StoredValues.Decode(_image.ReadBytes(holder, index, type.Size), type.Kind);
        }

        Ref target = _image.Heap.GetRef(holder, index);
        return target == Ref.Null ? null
            : type.Kind == TypeKind.String ? StoredValues.DecodeText(RootDirectory.ReadFrom(_image.Heap, target, 0))
            : new ImageObject(_image, target, type);
    }

    private StoredField? Find(string name)
    {
        // A class's own field hides an inherited one.
        StoredField? found = null;
        foreach (StoredField field in Fields)
        {
            found = Names.EndsWith(Names.Of(field), name) ? field : found;
        }

        return found;
    }
}
