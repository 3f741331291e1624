using System;
using System.Collections;

namespace NanoGc.Objects.CompilerServices;

/// <summary>The classes and roots of every rewritten assembly in the program. For rewritten code only.</summary>
public static class Catalog
{
    // No initialisers: nanoCLR may run them after those of the assemblies that register here.
    private static ArrayList? s_classes;
    private static ArrayList? s_roots;

    /// <summary>Lists a class, once however many assemblies have specialised it.</summary>
    /// <param name="description">Its layout.</param>
    /// <param name="behaviour">An instance of what is left of the class, if its objects are tagged.</param>
    public static ArenaClass AddClass(string description, object? behaviour)
    {
        var added = new ArenaClass(description, behaviour);
        lock (typeof(Catalog))
        {
            string name = added.Name;
            foreach (ArenaClass known in s_classes ??= new ArrayList())
            {
                if (known.Name == name)
                {
                    return known.Description == description && behaviour == null ? known
                        : throw new InvalidOperationException("Two assemblies each have an arena class named " + name + ". Classes are stored by name, so rename one.");
                }
            }

            s_classes.Add(added);
        }

        return added;
    }

    /// <summary>Lists a root.</summary>
    /// <param name="description">Its name and type.</param>
    public static ArenaRoot AddRoot(string description)
    {
        var added = new ArenaRoot(description);
        lock (typeof(Catalog))
        {
            (s_roots ??= new ArrayList()).Add(added);
        }

        return added;
    }

    /// <summary>Refuses an assembly whose classes are laid out otherwise than its user was built for.</summary>
    /// <param name="found">The checksum of its layouts.</param>
    /// <param name="expected">The checksum that they had when its user was built.</param>
    /// <param name="assembly">Its name.</param>
    public static void CheckLayouts(int found, int expected, string assembly)
    {
        if (found != expected)
        {
            throw new InvalidOperationException("The arena classes of " + assembly + " have changed. Build the projects that use it again.");
        }
    }

    internal static ArenaClass[] Classes() => (ArenaClass[])Copy(s_classes, typeof(ArenaClass));

    internal static ArenaRoot[] Roots() => (ArenaRoot[])Copy(s_roots, typeof(ArenaRoot));

    internal static object?[] BehavioursById()
    {
        ArenaClass[] classes = Classes();
        int last = 0;
        foreach (ArenaClass known in classes)
        {
            last = known.Id > last ? known.Id : last;
        }

        object?[] behaviours = new object?[last + 1];
        foreach (ArenaClass known in classes)
        {
            behaviours[known.Id] = known.Id == 0 ? null : known.Behaviour;
        }

        return behaviours;
    }

    private static Array Copy(ArrayList? list, Type element)
    {
        lock (typeof(Catalog))
        {
            return (list ?? new ArrayList()).ToArray(element);
        }
    }
}
