namespace NanoGc.Weaving.Ir;

/// <summary>Builds a list of operations, each at the line of the one that it stands for.</summary>
internal sealed class OpWriter(ModuleDefinition module, Support support)
{
    public List<Op> Ops { get; } = [];

    /// <summary>The operation whose place in the source new ones take.</summary>
    public Op Source { get; set; } = Op.Label();

    public TypeReference Int32 => module.TypeSystem.Int32;

    public Reg Number(int number) => Reg.Of(module, number);

    public Op Add(Op op)
    {
        Ops.Add(op.At(Source));
        return op;
    }

    public void Do(OpCode code, object? operand, params Reg[] args) => Add(Op.Plain(code, operand, null, args));

    public Reg Value(TypeReference type, OpCode code, object? operand, params Reg[] args) => Add(Op.Plain(code, operand, Reg.Temp(type), args)).Dest!;

    public Reg Integer(OpCode code, params Reg[] args) => Value(Int32, code, null, args);

    public Reg Plus(Reg value, int number) => number == 0 ? value : value.Number is { } known ? Number(known + number) : Integer(OpCodes.Add, value, Number(number));

    public void Copy(Reg dest, Reg source) => Add(new Op(OpKind.Copy, dest, source));

    /// <summary>Reads a field of the run-time support.</summary>
    public Reg Field(string name, params Reg[] owner) => Value(support.Field(name).FieldType, owner.Length == 0 ? OpCodes.Ldsfld : OpCodes.Ldfld, support.Field(name), owner);

    /// <summary>Calls a method of the run-time support. The result of one that returns nothing must not be used.</summary>
    public Reg Call(string name, Effect effect, params Reg[] args)
    {
        MethodReference method = support.Method(name);
        Op call = Add(Op.Plain(OpCodes.Call, method, method.ReturnType.IsVoid() ? null : Reg.Temp(method.ReturnType), args));
        call.Effect = effect;
        return call.Dest!;
    }

    /// <summary>Writes what is done if a value is not 0, and what is done otherwise.</summary>
    public void If(Reg value, Action? then, Action? otherwise = null)
    {
        Op skip = Op.Label();
        Do(then is null ? OpCodes.Brtrue : OpCodes.Brfalse, skip, value);
        (then ?? otherwise)!();
        if (then is not null && otherwise is not null)
        {
            Op end = Op.Label();
            Do(OpCodes.Br, end);
            Add(skip);
            otherwise();
            skip = end;
        }

        Add(skip);
    }

    public void Throw(string fault, params Reg[] args) => Do(OpCodes.Throw, null, Call(fault, Effect.None, args));
}
