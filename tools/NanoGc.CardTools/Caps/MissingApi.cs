using NanoGc.Card.Algorithms;
using NanoGc.Card.Api;
using NanoGc.Card.Loading;
using NanoGc.CardTools.GlobalPlatform;

namespace NanoGc.CardTools.Caps;

/// <summary>Finds, by name, what a CAP file's constant pool asks of the standard API that the card lacks.</summary>
internal static class MissingApi
{
    private const int EntryBytes = 4;

    /// <summary>The standard packages that it imports and the card lacks, each with the classes used. The card will not load it.</summary>
    public static IReadOnlyList<string> Packages(CapFile cap) =>
    [
        .. cap.Imports.Where(import => ApiPackages.Find(import.Aid) == 0 && ApiNames.Find(import.Aid) is { Classes.Count: > 0 }).Select(import =>
            Uses(cap).Where(use => use.Package == import.Aid).Select(use => ApiNames.Of(use.Package, use.Class)).Distinct().Order().ToList() is { Count: > 0 } classes
                ? string.Join(", ", classes)
                : ApiNames.OfPackage(import.Aid)),
    ];

    /// <summary>The methods that it may call in the card's own packages and that those lack. Only a call of one fails.</summary>
    public static IReadOnlyList<string> Methods(CapFile cap)
    {
        var classes = new ClassTable(new HostCrypto(null), new GlobalPlatformApi());
        return
        [
            .. from use in Uses(cap)
               let slot = ApiPackages.Find(use.Package)
               where slot != 0 && use.Member is not null && use.Class < classes.ApiClassCount(slot)
               where ApiClasses.ArgumentsOf(classes.Get((slot << 8) | use.Class), use.Member!.Value) < 0
               group use by ApiNames.Of(use.Package, use.Class, use.Member) into named
               orderby named.Key
               select named.Key,
        ];
    }

    // A malformed entry is passed over here; the card refuses it with its cause.
    private static IEnumerable<(byte[] Package, int Class, int? Member)> Uses(CapFile cap) =>
        from entry in (cap.Contents(Component.ConstantPool) ?? []).Skip(2).Chunk(EntryBytes)
        where entry.Length == EntryBytes && entry[1] >= 0x80 && entry[1] - 0x80 < cap.Imports.Count
        select (cap.Imports[entry[1] - 0x80].Aid, (int)entry[2], entry[0] switch { 3 => entry[3], 6 => entry[3] | MethodHandle.Static, _ => (int?)null });
}
