using NanoGc.Weaving.Ir;

namespace NanoGc.Weaving.Analysis;

/// <summary>Removes the checks of references that cannot be null.</summary>
internal static class NullChecks
{
    public static void Prune(MethodIr ir)
    {
        var graph = new FlowGraph(ir);
        HashSet<Reg>?[] known = graph.Forward<Reg>(ir.Self is null ? [] : [ir.Self], (op, next, before) => After(op, before, IsNotZeroOnWayTo(op, next)), onEveryPath: true);
        ir.Ops = [.. ir.Ops.Where((op, index) => op.Kind != OpKind.NullCheck || known[index]?.Contains(op.Args[0]) != true)];

        bool IsNotZeroOnWayTo(Op op, int next)
        {
            bool isJump = op.Operand == ir.Ops[next];
            bool isNext = next > 0 && ir.Ops[next - 1] == op;
            return isJump != isNext && op.Code == (isJump ? OpCodes.Brtrue : OpCodes.Brfalse);
        }
    }

    private static HashSet<Reg> After(Op op, HashSet<Reg> before, bool provesArgument)
    {
        if (op.Effect.HasFlag(Effect.Aborts))
        {
            return [];
        }

        Reg? proved = op.Kind == OpKind.NullCheck || provesArgument ? op.Args[0]
            : op.Kind == OpKind.Allocate || (op.Kind == OpKind.Copy && before.Contains(op.Args[0])) ? op.Dest : null;
        return proved is { IsReference: true } ? [.. before, proved] : op.Dest is not null && before.Contains(op.Dest) ? [.. before.Where(reg => reg != op.Dest)] : before;
    }
}
