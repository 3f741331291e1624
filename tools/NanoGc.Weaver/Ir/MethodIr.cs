namespace NanoGc.Weaving.Ir;

/// <summary>An exception handler, between labels. Inner ones come first.</summary>
internal sealed record Handler(ExceptionHandlerType Type, TypeReference? Catches, Op TryStart, Op TryEnd, Op? FilterStart, Op Start, Op End)
{
    public Op Entry => FilterStart ?? Start;

    /// <summary>Whether it is the weaver's own, which gives up the method's claim on the heap.</summary>
    public bool EndsClaim { get; init; }
}

/// <summary>A method's body as a list of operations on registers.</summary>
internal sealed class MethodIr(MethodDefinition method, Site site)
{
    public MethodDefinition Method { get; } = method;

    public Site Site { get; } = site;

    /// <summary>With 'this' first.</summary>
    public List<Reg> Parameters { get; set; } = [];

    public List<Op> Ops { get; set; } = [];

    public List<Handler> Handlers { get; } = [];

    /// <summary>Whether its IL must be written again. Every other method keeps the compiler's.</summary>
    public bool IsChanged { get; set; }

    /// <summary>The address of the object that an arena class's method runs on, once lowered.</summary>
    public Reg? Self { get; set; }

    /// <summary>Not 0 while the method has claimed the heap; absent where its callers have.</summary>
    public Reg? Claim { get; set; }

    /// <summary>What it returns, once lowered.</summary>
    public TypeReference? ResultType { get; set; }

    public Dictionary<Reg, Op> TempDefinitions() => Ops.Where(op => op.Dest is { IsTemp: true }).ToDictionary(op => op.Dest!);

    /// <summary>Drops the operations, of those that may be dropped, whose results nothing uses.</summary>
    public void RemoveUnused(Func<Op, bool> isRemovable)
    {
        HashSet<Reg> used;
        do
        {
            used = [.. Ops.SelectMany(op => op.Args)];
        }
        while (Ops.RemoveAll(op => op.Dest is { IsTemp: true } dest && !used.Contains(dest) && isRemovable(op)) > 0);
    }
}
