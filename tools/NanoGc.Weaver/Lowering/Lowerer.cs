using NanoGc.Weaving.Analysis;
using NanoGc.Weaving.Ir;
using NanoGc.Weaving.Model;

namespace NanoGc.Weaving.Lowering;

/// <summary>Rewrites one method's operations on arena objects as operations on addresses. Whatever else touches an arena value is refused.</summary>
internal sealed partial class Lowerer(Context context, MethodIr ir)
{
    private const Effect Allocates = Effect.Touches | Effect.Collects;

    private readonly ArenaTypes _types = context.Types;
    private readonly Shapes _shapes = context.Shapes;
    private readonly OpWriter _out = new(context.Module, context.Support);
    private readonly Dictionary<Reg, Parts> _parts = [];

    public void Run()
    {
        context.Report.Try(ir.Site, BindParameters);
        foreach (Op op in ir.Ops)
        {
            _out.Source = op;
            context.Report.Try(_types.Specialiser.Site = op.Site, () => Lower(op));
        }

        ir.Ops = _out.Ops;
        ir.RemoveUnused(op => op.Kind == OpKind.Copy || (op.Operand is MethodReference method && method == _decode));
    }

    private void BindParameters()
    {
        Signature signature = context.Signatures.Of(ir.Method);
        ir.IsChanged |= signature.TakesSelf || signature.Parameters.Count != ir.Method.Parameters.Count || !signature.Parameters.SequenceEqual(ir.Method.Parameters) || signature.TakesArenaValues;
        List<Reg> lowered = [.. ir.Parameters.SelectMany(parameter => PartsOf(parameter).All)];
        foreach ((Reg reg, ParameterDefinition parameter) in lowered.Skip(ir.Method.HasThis && !signature.TakesSelf ? 1 : 0).Zip(signature.Parameters))
        {
            reg.Parameter = parameter;
        }

        ir.Parameters = lowered;
        ir.Self = signature.TakesSelf ? lowered[0] : null;
    }

    private Parts PartsOf(Reg reg)
    {
        if (_parts.TryGetValue(reg, out Parts? known))
        {
            return known;
        }

        if (reg.Type is not null)
        {
            context.Checks.CheckUse(reg.Type);
        }

        Shape shape = _shapes.Of(reg);
        ir.IsChanged |= shape != Shape.Plain;
        Reg Address(string? name) => new(_out.Int32) { IsTemp = reg.IsTemp, IsReference = true, Name = name };
        Reg Offset() => new(_out.Int32) { IsTemp = reg.IsTemp, IsTablePointer = shape == Shape.ReferencePointer };
        return _parts[reg] = shape switch
        {
            Shape.Plain => new Parts(shape, reg),
            Shape.Reference => new Parts(shape, Address(reg.Name)),
            _ => new Parts(shape, shape == Shape.MixedPointer ? reg : null, Address(null), Offset()),
        };
    }

    private bool IsReference(Reg reg) => PartsOf(reg).Shape == Shape.Reference;

    private Reg Reference(Reg reg) => reg.IsNull ? _out.Number(0) : PartsOf(reg).Value!;

    private Reg Plain(Reg reg) => Convert(reg, Shape.Plain, context.Module.TypeSystem.Object).Value!;

    /// <summary>A value as a place of some shape takes it.</summary>
    private Parts Convert(Reg reg, Shape shape, TypeReference target)
    {
        Parts parts = PartsOf(reg);
        if (reg.Constant?.Operand is TypeReference token && context.Checks.MentionsArena(token))
        {
            throw Refusals.Identity("typeof", token).Exception();
        }

        if (parts.Shape == Shape.Reference && shape == Shape.Reference && reg.Type!.Bare() is ArrayType && reg.Type!.Bare().FullName != target.Bare().FullName)
        {
            throw Refusals.Covariance(reg.Type!, target).Exception();
        }

        return (parts.Shape, shape) switch
        {
            _ when parts.Shape == shape => parts,
            (_, Shape.Reference) when reg.IsNull => new Parts(shape, _out.Number(0)),
            (Shape.Plain, Shape.MixedPointer) => new Parts(shape, reg, _out.Number(0), _out.Number(0)),
            (Shape.ArenaPointer, Shape.MixedPointer) => parts with { Shape = shape, Value = AddressOf(new Reg(reg.Type!.Pointee())) },
            (Shape.Reference, _) => throw Refusals.Conversion(reg.Type!, target).Exception(),
            (_, Shape.Reference) => throw Refusals.Conversion(target, reg.Type!).Exception(),
            _ => throw Refusals.EscapingRef("used as a pointer, kept in a field, or passed to code that is not rewritten").Exception(),
        };
    }

    private Reg AddressOf(Reg variable) => _out.Add(new Op(OpKind.Address, Reg.Temp(new ByReferenceType(variable.Type)), variable)).Dest!;

    private void Assign(Reg dest, Reg value) => Assign(dest, new Parts(PartsOf(dest).Shape, value));

    private void Assign(Reg dest, Parts value)
    {
        foreach ((Reg to, Reg from) in PartsOf(dest).All.Zip(value.All))
        {
            from.IsReference |= to.IsReference && from.IsTemp;
            _out.Copy(to, from);
        }

        if (dest.IsTemp && value.Value is not null && _decoded.TryGetValue(value.Value, out Reg? stored))
        {
            _decoded[dest] = stored;
        }
    }

    private Reg NotNull(Reg reference)
    {
        _out.Add(new Op(OpKind.NullCheck, null, reference));
        return reference;
    }

    private void Lower(Op op)
    {
        switch (op.Kind)
        {
            case OpKind.Label or OpKind.Caught:
                _out.Ops.Add(op);
                break;
            case OpKind.Copy:
                Assign(op.Dest!, Convert(op.Args[0], PartsOf(op.Dest!).Shape, op.Dest!.Type!));
                break;
            case OpKind.Address when IsReference(op.Args[0]):
                Parts pointer = PartsOf(op.Dest!);
                _out.Copy(pointer.Holder!, _out.Number(0));
                _out.Add(new Op(OpKind.Address, pointer.Offset, Reference(op.Args[0])) { IsOut = op.IsOut });
                break;
            case OpKind.NullCheck:
                NotNull(op.Args[0].IsNull || IsReference(op.Args[0]) ? Reference(op.Args[0]) : op.Args[0]);
                break;
            case OpKind.Allocate:
                Assign(op.Dest!, Allocate(_types.Layout((TypeReference)op.Operand!)));
                break;
            default:
                if (!TryLowerCall(op) && !TryLowerField(op) && !TryLowerArray(op) && !TryLowerIndirect(op) && !TryLowerTest(op))
                {
                    Keep(op);
                }

                break;
        }
    }

    private void Keep(Op op)
    {
        if (op.Code == OpCodes.Ret)
        {
            Place result = context.Places.Of(ir.Method, Place.Result);
            _owners.ForEach(owner => _out.Call("Runtime.KeepAlive", Effect.None, owner));
            _out.Do(op.Code, null, [.. op.Args.Select(value => value.Type is ByReferenceType && PartsOf(value).Shape != Shape.Plain
                ? throw Refusals.EscapingRef("returned").Exception() : Convert(value, _shapes.Of(result), result.Type!).Value!)]);
            return;
        }

        if (op.Operand is TypeReference type)
        {
            context.Checks.CheckUse(type);
        }

        op.Args = [.. op.Args.Select(Plain)];
        op.Effect |= op.Code == OpCodes.Calli ? Effect.Unknown : Effect.None;
        AddWithResult(op);
    }

    /// <summary>Adds an operation that gives a plain value or a platform ref, whatever the shape of its result's register.</summary>
    private void AddWithResult(Op op)
    {
        Reg? dest = op.Dest;
        Shape shape = dest is null ? Shape.Plain : PartsOf(dest).Shape;
        op.Dest = shape == Shape.Plain ? dest : shape == Shape.Reference ? Reference(dest!) : throw Refusals.EscapingRef("made from a pointer or a result").Exception();
        _out.Ops.Add(op);
    }

    /// <summary>Comparisons, tests for null, and casts.</summary>
    private bool TryLowerTest(Op op)
    {
        if (op.Code.Code is Code.Isinst or Code.Castclass or Code.Unbox_Any && (IsReference(op.Dest!) || IsReference(op.Args[0])))
        {
            Assign(op.Dest!, Cast(op.Args[0], (TypeReference)op.Operand!, isTest: op.Code == OpCodes.Isinst));
            return true;
        }

        if (op.Kind != OpKind.Plain || !(op.Code.Code is Code.Brtrue or Code.Brfalse || Places.IsComparison(op)))
        {
            return false;
        }

        Reg[] values = [.. op.Args.Where(arg => !arg.IsNull)];
        if (values is [var text] && _decoded.TryGetValue(text, out Reg? stored))
        {
            op.Args = [.. op.Args.Select(arg => arg.IsNull ? _out.Number(0) : stored)];
        }
        else if (values.FirstOrDefault(IsReference) is { } reference)
        {
            op.Args = [.. op.Args.Select(arg => arg.IsNull || IsReference(arg) ? Reference(arg) : throw Refusals.Conversion(reference.Type!, arg.Type!).Exception())];
        }
        else
        {
            return false;
        }

        _out.Ops.Add(op);
        return true;
    }

    private Reg Cast(Reg value, TypeReference target, bool isTest)
    {
        if (value.IsNull || (IsReference(value) && value.Type!.FullName == target.FullName))
        {
            return Reference(value);
        }

        if (IsReference(value) && !(_types.IsClass(value.Type) && _types.IsClass(target)))
        {
            throw (value.Type is ArrayType && target is ArrayType ? Refusals.Covariance(value.Type, target) : Refusals.Conversion(value.Type!, target)).Exception();
        }

        if (IsReference(value) && _types.IsAssignable(value.Type!, target))
        {
            return Reference(value);
        }

        // No platform variable can hold an arena object, and a class without a tag is related to no other.
        Reg source = PartsOf(value).Value!;
        if (!IsReference(value) || !_types.Layout(value.Type!).IsTagged || !_types.Layout(target).IsTagged)
        {
            if (!isTest)
            {
                _out.If(source, () => _out.Throw("Faults.Cast"));
            }

            return _out.Number(0);
        }

        if (!isTest)
        {
            _out.If(source, () => _out.Value(target, OpCodes.Castclass, target, BehaviourOf(source, value.Type!)));
            return source;
        }

        var result = new Reg(_out.Int32) { IsReference = true };
        _out.Copy(result, _out.Number(0));
        _out.If(source, () => _out.If(_out.Value(target, OpCodes.Isinst, target, BehaviourOf(source, value.Type!)), () => _out.Copy(result, source)));
        return result;
    }

    /// <summary>The registers that a value is lowered to.</summary>
    private sealed record Parts(Shape Shape, Reg? Value, Reg? Holder = null, Reg? Offset = null)
    {
        public IEnumerable<Reg> All => new[] { Value, Holder, Offset }.OfType<Reg>();
    }
}
