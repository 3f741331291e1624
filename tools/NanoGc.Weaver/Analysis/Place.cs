namespace NanoGc.Weaving.Analysis;

/// <summary>What a value becomes in the rewritten code.</summary>
internal enum Shape
{
    Plain,

    /// <summary>An address in the arena.</summary>
    Reference,

    /// <summary>A ref to a reference: a holder and an offset, as Values.LoadThrough takes them.</summary>
    ReferencePointer,

    /// <summary>A ref to a value in the arena: a holder and an offset.</summary>
    ArenaPointer,

    /// <summary>A ref to a value anywhere: a platform ref, a holder, and an offset that is 0 when the platform ref is the one.</summary>
    MixedPointer,
}

/// <summary>Something that holds a value: a register, a field, or a method's parameter or result.</summary>
/// <param name="Key">Its identity, if this run decides its shape.</param>
/// <param name="Type">Closed.</param>
/// <param name="Name">Its name among an assembly's decisions.</param>
/// <param name="Decisions">Those of its assembly, if that was rewritten earlier.</param>
/// <param name="Owner">The field or the method.</param>
internal sealed record Place(object? Key, TypeReference? Type, string Name = "", IReadOnlySet<string>? Decisions = null, MemberReference? Owner = null)
{
    public const int Result = -1;

    public string ArrayDecision => "array " + Name;

    public string PointerDecision => "ref " + Name;

    public bool IsPointer => Type?.Bare() is ByReferenceType;
}
