using NanoGc.Host;
using NanoGc.Objects;
using NanoGc.Objects.Schema;
using NanoGc.Objects.Upgrade;

namespace NanoGc.Cli.Image;

/// <summary>Reads the items of a stored list, queue or dictionary out of its parts.</summary>
internal static class StoredCollections
{
    /// <summary>Returns them in order, a dictionary's as pairs; null for any other class.</summary>
    /// <exception cref="InputException">The parts do not hold as many items as the collection counts.</exception>
    public static IReadOnlyList<object?>? ItemsOf(ImageObject stored)
    {
        IEnumerable<object?>? items = stored.Class?.Name switch
        {
            StoredSchema.LibraryPrefix + "List<>" => ElementsOf(Field(stored, "_first")).Concat(ElementsOf(Field(stored, "_pages")).SelectMany(ElementsOf).SelectMany(ElementsOf)),
            StoredSchema.LibraryPrefix + "Queue<>" => Chain(Field(stored, "_head"), "Next").SelectMany(chunk => ElementsOf(Field(chunk, "Items"))).Skip(Number(stored, "_start")),
            StoredSchema.LibraryPrefix + "Dictionary<>" => Chain(Field(stored, "_oldest"), "Newer").Select(entry => (object?)KeyValuePair.Create(Field(entry, "Key"), Field(entry, "Value"))),
            _ => null,
        };
        List<object?>? taken = items?.Take(Math.Min(Number(stored, "_count"), HeapOptions.MaxArenaBytes)).ToList();
        return taken is null || taken.Count == Number(stored, "_count") ? taken : throw new InputException($"an {stored.TypeName} in the image does not hold the items that it counts");
    }

    private static object? Field(StoredObject stored, string name) => stored.Has(name) ? stored[name] : null;

    private static int Number(StoredObject stored, string name) => Field(stored, name) switch { int number => number, short number => number, byte number => number, _ => -1 };

    private static IEnumerable<object?> ElementsOf(object? array) => array is StoredObject stored ? Enumerable.Range(0, stored.Length).Select(index => stored[index]) : [];

    private static IEnumerable<ImageObject> Chain(object? first, string link)
    {
        HashSet<Ref> seen = [];
        for (var part = first as ImageObject; part is not null && seen.Add(part.Reference); part = Field(part, link) as ImageObject)
        {
            yield return part;
        }
    }
}
