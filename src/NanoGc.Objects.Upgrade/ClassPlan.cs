using NanoGc.Objects.Schema;

namespace NanoGc.Objects.Upgrade;

/// <summary>How the objects of one stored class become objects of one present class. Without classes, how the roots are carried over.</summary>
internal sealed class ClassPlan(StoredClass? stored, StoredClass? present, StoredField[] fields)
{
    public readonly StoredClass? Stored = stored;
    public readonly StoredClass? Present = present;
    public readonly StoredField[] Fields = fields;

    /// <summary>For each field, the stored one that is copied to it. If there is none, its conversion fills it, or nothing does.</summary>
    public readonly StoredField?[] Sources = new StoredField[fields.Length];

    public readonly Conversion?[] Conversions = new Conversion[fields.Length];

    /// <summary>The stored fields that have no successor, and so must be empty.</summary>
    public StoredField[] MustBeEmpty = new StoredField[0];

    /// <summary>False for a collection whose items cannot be carried over. The refusal names the field that holds it.</summary>
    public bool IsPossible = true;
}
