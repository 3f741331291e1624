using System.Collections;
using NanoGc.Objects.Schema;

namespace NanoGc.Objects.Upgrade;

/// <summary>What stored classes inherit.</summary>
internal static class Hierarchy
{
    public static bool IsA(StoredClass candidate, StoredClass ancestor)
    {
        bool isFound = candidate == ancestor;
        for (int index = 0; index < candidate.Parents.Length && !isFound; index++)
        {
            isFound = IsA(candidate.Parents[index], ancestor);
        }

        return isFound;
    }

    /// <summary>Returns all of a class's fields, its base class's first.</summary>
    public static StoredField[] FieldsOf(StoredClass owner)
    {
        var fields = new ArrayList();
        Collect(owner, fields);
        return (StoredField[])fields.ToArray(typeof(StoredField));
    }

    private static void Collect(StoredClass owner, ArrayList fields)
    {
        if (owner.Parents.Length > 0 && owner.Parents[0].Kind != ClassKind.Interface)
        {
            Collect(owner.Parents[0], fields);
        }

        foreach (StoredField field in owner.Fields)
        {
            fields.Add(field);
        }
    }
}
