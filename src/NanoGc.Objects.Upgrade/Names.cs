using System;
using NanoGc.Objects.Schema;
using NanoGc.Persistence;

namespace NanoGc.Objects.Upgrade;

/// <summary>Finds, by present and former names, which stored class, field or root each of the program's takes over.</summary>
internal static class Names
{
    private const int MostNesting = 8;

    /// <summary>A field's name with that of its class; a class's or a root's as it is.</summary>
    public static string Of(StoredMember member) => member is StoredField { Owner: { } owner } ? owner.Name + "." + member.Name : member.Name;

    /// <summary>A type as C# writes it. The stored name of a collection has no type arguments, so they are taken from its fields.</summary>
    public static string Of(StoredType type, int depth = 0) =>
        type.Element != null ? Of(type.Element, depth) + "[]"
        : type.Class == null ? (type.EnumName.Length > 0 ? type.EnumName : StoredType.Keywords.Split(' ')[(int)type.Kind])
        : IsLibrary(type.Class) && type.Class.Name.EndsWith(">") && type.Class.Name.IndexOf('<') > 0
            ? type.Class.Name.Split('<')[0].Substring(StoredSchema.LibraryPrefix.LastIndexOf('.') + 1) + "<" + ArgumentsOf(type.Class, depth + 1) + ">"
        : type.Class.Name;

    /// <summary>Whether a name, as a user wrote it, is the end of a full one.</summary>
    public static bool EndsWith(string full, string written) => full == written || full.EndsWith("." + written);

    public static bool IsLibrary(StoredClass? owner) => owner != null && owner.Name.StartsWith(StoredSchema.LibraryPrefix);

    /// <summary>Whether two classes are made from one generic class.</summary>
    public static bool ShareDefinition(StoredClass stored, StoredClass present)
    {
        int open = stored.Name.IndexOf('<');
        return open >= 0 && present.Name.IndexOf('<') >= 0
            && (StoredSchema.WithoutTypeArguments(stored.Name) == StoredSchema.WithoutTypeArguments(present.Name) || Lists(present, stored.Name.Substring(0, open)));
    }

    /// <summary>Whether one of a member's former names is the given full one.</summary>
    public static bool Lists(StoredMember member, string full)
    {
        foreach (string former in FormerNamesOf(member))
        {
            if (EndsWith(full, former))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Returns, for each present member, the stored one that it takes over, or null.</summary>
    /// <exception cref="StoreException">A former name fits several stored members.</exception>
    public static StoredMember?[] Match(StoredMember[] stored, StoredMember[] present)
    {
        var sources = new StoredMember?[present.Length];

        // Former names come first, since a new member may have been given the name that another has left.
        for (int index = 0; index < present.Length; index++)
        {
            sources[index] = FindFormer(stored, present, present[index], sources);
        }

        // A subclass may hide a field. Each then takes its own class's, before any takes one that has moved to another class.
        for (int pass = 0; pass < 2; pass++)
        {
            for (int index = 0; index < present.Length; index++)
            {
                foreach (StoredMember candidate in stored)
                {
                    if (sources[index] == null && candidate.Name == present[index].Name && (pass == 1 || ShareOwner(candidate, present[index])) && !IsAmong(sources, candidate))
                    {
                        sources[index] = candidate;
                    }
                }
            }
        }

        return sources;
    }

    public static bool IsAmong(StoredMember?[] members, StoredMember member) => Array.IndexOf(members, member) >= 0;

    private static string ArgumentsOf(StoredClass? part, int depth)
    {
        string arguments = "";
        for (int index = 0; part != null && depth < MostNesting && index < part.Fields.Length && index < MostNesting; index++)
        {
            StoredType type = part.Fields[index].Type;
            arguments += part.Fields[index].Name switch
            {
                "_first" or "Items" => Of(type.Element ?? type, depth),
                "_head" or "_oldest" => ArgumentsOf(type.Class, depth + 1),
                "Key" => Of(type, depth) + ", ",
                "Value" => Of(type, depth),
                _ => "",
            };
        }

        return arguments;
    }

    private static string[] FormerNamesOf(StoredMember member) => member.FormerNames.Length == 0 ? new string[0] : member.FormerNames.Split('|');

    private static string ContainerOf(StoredMember member) => member.Name.Substring(0, member.Name.LastIndexOf('.') + 1);

    private static bool ShareOwner(StoredMember stored, StoredMember present) =>
        stored is not StoredField { Owner: { } was } || present is not StoredField { Owner: { } owner } || was.Name == owner.Name || Lists(owner, was.Name);

    private static StoredMember? FindFormer(StoredMember[] stored, StoredMember[] present, StoredMember member, StoredMember?[] taken)
    {
        StoredMember? found = null;
        foreach (string former in FormerNamesOf(member))
        {
            // A bare name means a neighbour, if there is one.
            bool hasNeighbour = Has(stored, ContainerOf(member) + former);
            foreach (StoredMember candidate in stored)
            {
                bool fits = hasNeighbour ? candidate.Name == ContainerOf(member) + former
                    : EndsWith(Of(candidate), former) && (Of(candidate) == former || !Has(present, candidate.Name));
                if (fits && candidate != found && !IsAmong(taken, candidate) && !IsRenamedAlready(stored, member, former))
                {
                    found = found == null ? candidate : throw new StoreException(
                        StoreFault.Mismatch, Of(member) + " could take over the stored " + Of(found) + " or " + Of(candidate) + ". Give it one former name, in full.");
                }
            }
        }

        return found;
    }

    /// <summary>Whether the firmware that stored the image knew of this renaming. Whatever has that name there is then something else.</summary>
    private static bool IsRenamedAlready(StoredMember[] stored, StoredMember member, string former)
    {
        foreach (StoredMember candidate in stored)
        {
            if ((candidate.Name == member.Name || Lists(member, Of(candidate))) && Array.IndexOf(FormerNamesOf(candidate), former) >= 0)
            {
                return true;
            }
        }

        return false;
    }

    private static bool Has(StoredMember[] members, string name)
    {
        foreach (StoredMember member in members)
        {
            if (member.Name == name)
            {
                return true;
            }
        }

        return false;
    }
}
