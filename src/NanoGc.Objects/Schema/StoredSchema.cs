namespace NanoGc.Objects.Schema;

/// <summary>What an image's objects mean: its roots, and every class that they can lead to.</summary>
internal sealed class StoredSchema
{
    public const int Version = 1;

    /// <summary>The start of the names of the collections and their parts.</summary>
    public const string LibraryPrefix = "NanoGc.Objects.Arena";

    public readonly StoredClass[] Classes;
    public readonly int LastId;
    public StoredField[] Roots = new StoredField[0];

    public StoredSchema(StoredClass[] classes)
    {
        Classes = classes;
        for (int number = 0; number < classes.Length; number++)
        {
            classes[number].Number = number;
            classes[number].Id = classes[number].Kind == ClassKind.Tagged ? ++LastId : 0;
        }
    }

    /// <summary>Turns <c>Box&lt;int&gt;.Lid</c> into <c>Box&lt;&gt;.Lid</c>.</summary>
    public static string WithoutTypeArguments(string name) =>
        name.IndexOf('<') < 0 || name.LastIndexOf('>') < 0 ? name : name.Substring(0, name.IndexOf('<') + 1) + name.Substring(name.LastIndexOf('>'));

    public StoredClass? Find(string name)
    {
        foreach (StoredClass candidate in Classes)
        {
            if (candidate.Name == name)
            {
                return candidate;
            }
        }

        return null;
    }
}
