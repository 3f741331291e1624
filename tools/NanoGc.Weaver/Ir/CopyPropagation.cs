namespace NanoGc.Weaving.Ir;

/// <summary>Uses a variable itself in place of a copy of it, wherever the two must be equal.</summary>
internal static class CopyPropagation
{
    public static void Run(MethodIr ir)
    {
        HashSet<Reg> aliased = [.. ir.Ops.Where(op => op.Kind == OpKind.Address).Select(op => op.Args[0])];
        HashSet<Reg> assigned = [.. ir.Ops.Select(op => op.Dest).OfType<Reg>()];
        Dictionary<Reg, Reg> always = [];
        Dictionary<Reg, Reg> inBlock = [];
        foreach (Op op in ir.Ops)
        {
            if (op.Kind == OpKind.Label)
            {
                inBlock.Clear();
            }

            if (op.Kind != OpKind.Address)
            {
                op.Args = [.. op.Args.Select(arg => always.GetValueOrDefault(arg, arg)).Select(arg => inBlock.GetValueOrDefault(arg, arg))];
            }

            if (op.Dest is not { } dest)
            {
                continue;
            }

            inBlock.Where(pair => pair.Value == dest).ToList().ForEach(pair => inBlock.Remove(pair.Key));
            if (op is not { Kind: OpKind.Copy, Args: [var source] } || aliased.Contains(source) || aliased.Contains(dest) || (source.Constant is null && !AreAlike(source, dest)))
            {
                continue;
            }

            if (dest.IsTemp)
            {
                (source.IsTemp || !assigned.Contains(source) ? always : inBlock)[dest] = source;
            }
            else if (source.IsTemp && source.Type?.FullName == dest.Type?.FullName)
            {
                // The value is then used once, and need not leave the evaluation stack for a variable of its own.
                inBlock[source] = dest;
            }
        }

        ir.RemoveUnused(op => op.Kind is OpKind.Copy or OpKind.Address);
    }

    private static bool AreAlike(Reg source, Reg dest) => source.IsReference == dest.IsReference && source.IsTablePointer == dest.IsTablePointer && source.Type is not PinnedType;
}
