using NanoGc.Weaving.Model;

namespace NanoGc.Weaving.Ir;

/// <summary>
/// Replaces each variable of a dissolved struct with one for each field, and each access through the address of a
/// known variable with a plain use of it. The struct's methods are in line by now, so no such address leaves the method.
/// </summary>
internal sealed class Dissolver(MethodIr ir, ArenaTypes types, Report report)
{
    private readonly Dictionary<(Reg Struct, string Field), Reg> _fields = [];
    private readonly Dictionary<Reg, Reg> _pointees = [];
    private readonly List<Op> _ops = [];

    public void Run()
    {
        foreach (Op op in ir.Ops)
        {
            report.Try(op.Site, () => Rewrite(op));
        }

        ir.Ops = _ops;
        ir.RemoveUnused(op => op.Kind is OpKind.Address or OpKind.Copy);
        foreach (Op op in ir.Ops)
        {
            if (op.Args.Append(op.Dest).Select(reg => reg?.Type?.Pointee()).FirstOrDefault(types.IsDissolved) is { } left)
            {
                report.Add(Refusals.Struct(left), op.Site);
            }
        }
    }

    private void Rewrite(Op op)
    {
        Reg? pointee = op.Args.Length > 0 ? _pointees.GetValueOrDefault(op.Args[0]) : null;
        Reg? owner = pointee ?? op.Args.FirstOrDefault();
        if (op.Operand is FieldReference field && types.IsDissolved(owner?.Type))
        {
            Reg member = FieldOf(owner!, field.Resolve());
            if (op.Code == OpCodes.Ldflda)
            {
                Rewrite(new Op(OpKind.Address, op.Dest, member).At(op));
            }
            else
            {
                Assign(op.Dest ?? member, op.Dest is null ? op.Args[1] : member, op);
            }
        }
        else if (pointee is not null && (op.LoadsIndirectly || op.StoresIndirectly) && IsWhole(op, pointee))
        {
            Assign(op.Dest ?? pointee, op.Dest is null ? op.Args[1] : pointee, op);
        }
        else if (op.Code == OpCodes.Initobj && types.IsDissolved(pointee?.Type))
        {
            Clear(pointee!, op);
        }
        else if (op.Kind == OpKind.Copy && types.IsDissolved(op.Dest!.Type) && types.IsDissolved(op.Args[0].Type))
        {
            Assign(op.Dest, op.Args[0], op);
        }
        else
        {
            if (op.Dest is { IsTemp: true } && (op.Kind == OpKind.Address ? op.Args[0] : op.Kind == OpKind.Copy ? pointee : null) is { } target)
            {
                _pointees[op.Dest] = target;
            }

            _ops.Add(op);
        }
    }

    /// <summary>A store of a small integer through an address narrows it, and unsafe code may read part of a variable.</summary>
    private static bool IsWhole(Op op, Reg variable) => op.Operand is TypeReference type ? type.FullName == variable.Type!.FullName
        : op.Code == Opcodes.Typed(op.LoadsIndirectly ? "ldind" : "stind", variable.Type!.Bare());

    private static IEnumerable<FieldDefinition> FieldsOf(Reg variable) => variable.Type!.Bare().Definition()!.Fields.Where(field => !field.IsStatic);

    private Reg FieldOf(Reg variable, FieldDefinition field) => _fields.GetValueOrDefault((variable, field.Name))
        ?? (_fields[(variable, field.Name)] = new Reg(types.Specialiser.Close(field.FieldType).Bare()) { IsTemp = variable.IsTemp });

    private void Assign(Reg dest, Reg source, Op at)
    {
        if (!types.IsDissolved(dest.Type))
        {
            _ops.Add(new Op(OpKind.Copy, dest, source).At(at));
            return;
        }

        ir.IsChanged = true;
        foreach (FieldDefinition field in FieldsOf(dest))
        {
            Assign(FieldOf(dest, field), FieldOf(source, field), at);
        }
    }

    private void Clear(Reg variable, Op at)
    {
        ir.IsChanged = true;
        if (types.IsDissolved(variable.Type))
        {
            FieldsOf(variable).ToList().ForEach(field => Clear(FieldOf(variable, field), at));
        }
        else if (Opcodes.Zero(variable.Type!) is { } zero)
        {
            Assign(variable, zero, at);
        }
        else
        {
            var address = Reg.Temp(new ByReferenceType(variable.Type));
            _ops.AddRange([new Op(OpKind.Address, address, variable).At(at), Op.Plain(OpCodes.Initobj, variable.Type, null, address).At(at)]);
        }
    }
}
