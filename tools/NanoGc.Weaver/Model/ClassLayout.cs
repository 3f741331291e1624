namespace NanoGc.Weaving.Model;

/// <summary>A field of an arena class. Its index is a slot's number, or an offset among the object's bytes.</summary>
internal sealed record FieldLayout(FieldDefinition Field, StoredType Type, int Index);

/// <summary>Where an arena class keeps its fields: slots, then the tag if it has one, then values, the base class's first.</summary>
internal sealed record ClassLayout(TypeDefinition Type, ClassLayout? Base, IReadOnlyList<TypeDefinition> Interfaces, IReadOnlyList<FieldLayout> Fields, int Slots, int Bytes, bool IsTagged)
{
    // As in docs/internals/format.md.
    public const int SmallLimit = 128;
    public const int SmallHeaderBytes = 2;
    public const int LargeHeaderBytes = 6;
    public const int MaxObjectBytes = 65528;

    public bool IsLarge => Slots >= SmallLimit || Bytes >= SmallLimit;

    public int SlotsOffset => IsLarge ? LargeHeaderBytes : SmallHeaderBytes;

    public int DataOffset => SlotsOffset + (Slots * StoredType.SlotBytes);

    /// <summary>Itself, its base classes and all their arena interfaces.</summary>
    public IEnumerable<TypeDefinition> Ancestry => [Type, .. Interfaces, .. Base?.Ancestry ?? []];
}
