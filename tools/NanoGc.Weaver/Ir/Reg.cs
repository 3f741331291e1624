namespace NanoGc.Weaving.Ir;

/// <summary>An instruction that pushes a value, and can be repeated wherever that is needed.</summary>
internal sealed record Literal(OpCode Code, object? Operand = null);

/// <summary>A place for one value: a parameter, a variable, a value that was on the evaluation stack, or a constant.</summary>
internal sealed class Reg(TypeReference? type)
{
    /// <summary>Closed; null for the null constant.</summary>
    public TypeReference? Type { get; set; } = type;

    /// <summary>Whether one operation assigns it, before every use.</summary>
    public bool IsTemp { get; init; }

    public Literal? Constant { get; init; }

    public ParameterDefinition? Parameter { get; set; }

    /// <summary>The name that a debugger shows.</summary>
    public string? Name { get; init; }

    /// <summary>Whether it holds an object's address, which the collector must see and may change.</summary>
    public bool IsReference { get; set; }

    /// <summary>Whether it may point into the table of frames or of handles, so that the heap must stay claimed while it lives.</summary>
    public bool IsTablePointer { get; init; }

    public bool IsNull => Constant?.Code == OpCodes.Ldnull;

    public int? Number => Constant?.Operand as int?;

    public static Reg Temp(TypeReference? type) => new(type) { IsTemp = true };

    public static Reg Null() => new(null) { Constant = new Literal(OpCodes.Ldnull) };

    public static Reg Of(ModuleDefinition module, int number) => new(module.TypeSystem.Int32) { Constant = new Literal(OpCodes.Ldc_I4, number) };
}
