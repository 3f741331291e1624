using NanoGc.Weaving.Ir;

namespace NanoGc.Weaving.Emission;

/// <summary>An operation, with the operations that leave its arguments on the evaluation stack. An argument without one is loaded.</summary>
internal sealed record Tree(Op Op, Tree?[] Inputs, bool Collects)
{
    /// <summary>Groups operations into statements, in the same order, so that few values need a variable.</summary>
    public static List<Tree> Of(MethodIr ir)
    {
        Dictionary<Reg, int> uses = ir.Ops.SelectMany(op => op.Args.Concat(op.Held)).CountBy(reg => reg).ToDictionary();
        List<Tree> statements = [];
        foreach (Op op in ir.Ops)
        {
            var inputs = new Tree?[op.Args.Length];
            for (int index = op.Kind is OpKind.Plain or OpKind.Copy ? inputs.Length - 1 : -1; index >= 0; index--)
            {
                // An address that is already on the stack would miss the collector's moving its object.
                if (statements is [.., { Op: { Kind: not OpKind.Caught, Dest.IsTemp: true } last } tree] && last.Dest == op.Args[index] && uses[last.Dest] == 1
                    && last.Code != OpCodes.Localloc && !(tree.Collects && op.Args.Take(index).Any(earlier => earlier.IsReference)))
                {
                    inputs[index] = tree;
                    statements.RemoveAt(statements.Count - 1);
                }
            }

            statements.Add(new Tree(op, inputs, op.Effect.HasFlag(Effect.Collects) || inputs.Any(input => input?.Collects == true)));
        }

        return statements;
    }
}
