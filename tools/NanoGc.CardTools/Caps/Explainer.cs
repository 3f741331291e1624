using NanoGc.Card;
using NanoGc.Card.Loading;

namespace NanoGc.CardTools.Caps;

/// <summary>Puts names to the tokens and offsets in what a card reports.</summary>
internal sealed class Explainer(IEnumerable<CapFile> caps)
{
    private readonly Dictionary<string, Lazy<SourceMap>> _maps =
        caps.DistinctBy(cap => Convert.ToHexString(cap.Aid)).ToDictionary(cap => Convert.ToHexString(cap.Aid), cap => new Lazy<SourceMap>(() => new SourceMap(cap)));

    /// <summary>Why the card refused or abandoned its last command, if it did.</summary>
    public string? Problem(SmartCard card)
    {
        if (card.Machine.Fault is not { } fault)
        {
            return null;
        }

        string what = fault.Class == CardFault.None ? fault.Message
            : fault.Member != CardFault.None ? $"the applet called {ApiNames.Of(fault.Class, fault.Member)}, which the card lacks"
            : $"uncaught {ClassName(card, fault.Class)}{(fault.Reason == CardFault.None ? "" : $" ({ApiNames.OfReason(fault.Class, fault.Reason)})")}";
        return fault.Location == CardFault.None ? what : $"{what}, {Place(card, fault.Location)}";
    }

    /// <summary>Such as "in Purse.store (Purse.java:79)".</summary>
    public string Place(SmartCard card, int location)
    {
        if (location == CardFault.None)
        {
            return "by the card itself";
        }

        // An applet's uninstall method may have run in a package that has gone since.
        if (card.Machine.Packages[location >> 16] is not { } package)
        {
            return "in a deleted package";
        }

        return MapOf(package)?.PlaceOf(location & 0xFFFF) is { } place
            ? $"in {place}"
            : $"at offset {location & 0xFFFF} of the code of {Convert.ToHexString(package.Name.Aid)}";
    }

    private string ClassName(SmartCard card, int classId)
    {
        if (classId >> 8 < ClassTable.FirstLoadedSlot)
        {
            return ApiNames.Of(classId);
        }

        Package package = card.Machine.Packages[classId >> 8]!;
        return MapOf(package)?.ClassAt(package.ClassOffsets[classId & 0xFF]) ?? $"exception of class {classId & 0xFF} of {Convert.ToHexString(package.Name.Aid)}";
    }

    private SourceMap? MapOf(Package package) => _maps.GetValueOrDefault(Convert.ToHexString(package.Name.Aid))?.Value;
}
