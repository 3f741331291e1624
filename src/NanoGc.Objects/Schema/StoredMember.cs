namespace NanoGc.Objects.Schema;

/// <summary>Anything that is stored by name.</summary>
internal abstract class StoredMember(string name, string formerNames)
{
    public readonly string Name = name;

    /// <summary>As the program wrote them, with bars between.</summary>
    public readonly string FormerNames = formerNames;
}

/// <summary>A field or an auto-property; without an owner, a root.</summary>
internal sealed class StoredField(StoredClass? owner, string name, string formerNames, StoredType type, int index) : StoredMember(name, formerNames)
{
    public readonly StoredClass? Owner = owner;
    public readonly StoredType Type = type;

    /// <summary>Its slot, or its offset among the object's bytes. Every root has a slot.</summary>
    public readonly int Index = index;
}

/// <summary>A schema stores these numbers.</summary>
internal enum ClassKind
{
    /// <summary>Its objects have no id: each field that names one has exactly this type.</summary>
    Untagged,
    Tagged,
    Abstract,
    Interface,
}

internal sealed class StoredClass(string name, string formerNames, ClassKind kind) : StoredMember(name, formerNames)
{
    public readonly ClassKind Kind = kind;

    /// <summary>Its place in the schema.</summary>
    public int Number;

    /// <summary>The first byte of a tagged object.</summary>
    public int Id;

    public int Slots;
    public int Bytes;

    /// <summary>Its base class and its interfaces, as far as the schema has them.</summary>
    public StoredClass[] Parents = new StoredClass[0];

    /// <summary>Those that it declares itself.</summary>
    public StoredField[] Fields = new StoredField[0];
}
