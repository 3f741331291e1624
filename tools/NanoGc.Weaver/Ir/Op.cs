namespace NanoGc.Weaving.Ir;

internal enum OpKind
{
    /// <summary>An IL instruction that pops its arguments and pushes its result. A branch's operand is its labels.</summary>
    Plain,
    Label,
    Copy,

    /// <summary>The address of the variable that is its argument.</summary>
    Address,

    /// <summary>The exception, at the start of a handler or a filter.</summary>
    Caught,
    NullCheck,

    /// <summary>An object of the class that is its operand.</summary>
    Allocate,

    // Lowering adds the rest.
    Read,
    Write,
    Length,
    ElementOffset,
    TableLoad,
    TableStore,
}

/// <summary>What an operation, or a method, can do that matters to the references held around it.</summary>
[Flags]
internal enum Effect
{
    None = 0,

    /// <summary>It needs the heap to be claimed by this thread.</summary>
    Touches = 1,

    /// <summary>It may run the collector, which moves objects.</summary>
    Collects = 2,

    /// <summary>It may set every reference to null.</summary>
    Aborts = 4,

    /// <summary>It may hand over to another thread, as leaving a lock does.</summary>
    Waits = 8,
    Unknown = Collects | Aborts | Waits,
}

/// <summary>One step of a method, with its inputs and output named, so that nothing lies on the evaluation stack between steps.</summary>
internal sealed class Op(OpKind kind, Reg? dest, params Reg[] args)
{
    public OpKind Kind { get; set; } = kind;

    public OpCode Code { get; set; } = OpCodes.Nop;

    public object? Operand { get; set; }

    public Reg? Dest { get; set; } = dest;

    public Reg[] Args { get; set; } = args;

    /// <summary>Such as 'constrained.' and 'volatile.'.</summary>
    public IReadOnlyList<Literal> Prefixes { get; set; } = [];

    public Site Site { get; set; } = new(null);

    /// <summary>Its line in the symbols. Code that was copied from another assembly has none.</summary>
    public SequencePoint? Point { get; set; }

    public Effect Effect { get; set; }

    /// <summary>The methods of this assembly that it may call, where all are known.</summary>
    public IReadOnlyList<MethodDefinition> Callees { get; set; } = [];

    /// <summary>The references to keep in the table of frames while it runs.</summary>
    public IReadOnlyList<Reg> Held { get; set; } = [];

    /// <summary>For an address: that it is passed as 'out', so that the variable's old value is dead.</summary>
    public bool IsOut { get; set; }

    public IEnumerable<Op> Targets => Operand switch { Op label => [label], Op[] labels => labels, _ => [] };

    public bool FallsThrough => Code.FlowControl is not (FlowControl.Branch or FlowControl.Return or FlowControl.Throw);

    public bool EndsBlock => Kind == OpKind.Label || !FallsThrough || Code.FlowControl == FlowControl.Cond_Branch;

    public bool IsCall => Code.Code is Mono.Cecil.Cil.Code.Call or Mono.Cecil.Cil.Code.Callvirt or Mono.Cecil.Cil.Code.Newobj;

    public bool LoadsElement => Code.Name.StartsWith("ldelem.", StringComparison.Ordinal);

    public bool StoresElement => Code.Name.StartsWith("stelem.", StringComparison.Ordinal);

    public bool LoadsIndirectly => Code == OpCodes.Ldobj || Code.Name.StartsWith("ldind.", StringComparison.Ordinal);

    public bool StoresIndirectly => Code == OpCodes.Stobj || Code.Name.StartsWith("stind.", StringComparison.Ordinal);

    public static Op Label() => new(OpKind.Label, null);

    public static Op Plain(OpCode code, object? operand, Reg? dest, params Reg[] args) => new(OpKind.Plain, dest, args) { Code = code, Operand = operand };

    public Op At(Op other)
    {
        (Site, Point) = (other.Site, other.Point);
        return this;
    }
}
