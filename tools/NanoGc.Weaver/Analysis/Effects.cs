using NanoGc.Weaving.Ir;

namespace NanoGc.Weaving.Analysis;

/// <summary>Finds what each lowered method can do, and which methods must claim the heap for their thread.</summary>
internal sealed class Effects
{
    private readonly Dictionary<MethodDefinition, Effect> _effects;
    private readonly HashSet<MethodDefinition> _claimedByCallers;

    /// <param name="bodies">Every method of the assembly.</param>
    /// <param name="takesArenaValues">Whether a method's signature is such that each caller has claimed the heap already.</param>
    public Effects(IReadOnlyList<MethodIr> bodies, Func<MethodDefinition, bool> takesArenaValues)
    {
        _effects = bodies.ToDictionary(ir => ir.Method, _ => Effect.None);
        for (bool hasGrown = true; hasGrown;)
        {
            hasGrown = false;
            foreach (MethodIr ir in bodies)
            {
                Effect effect = ir.Ops.Aggregate(Effect.None, (sum, op) => op.Callees.Aggregate(sum | op.Effect, (more, callee) => more | Of(callee)));
                hasGrown |= effect != _effects[ir.Method];
                _effects[ir.Method] = effect;
            }
        }

        // A method that only known code calls, and that never waits, can leave the claim to its callers, who may have it already.
        HashSet<MethodDefinition> delegated = [.. bodies.SelectMany(ir => ir.Ops).Where(op => op.Code.Code is Code.Ldftn or Code.Ldvirtftn).Select(op => op.Operand).OfType<MethodDefinition>()];
        HashSet<MethodDefinition> called = [.. bodies.SelectMany(ir => ir.Ops.SelectMany(op => op.Callees).Where(callee => callee != ir.Method))];
        _claimedByCallers = [.. _effects.Keys.Where(method => takesArenaValues(method)
            || (called.Contains(method) && !method.IsVirtual && !method.IsVisible() && !delegated.Contains(method) && !Of(method).HasFlag(Effect.Waits) && method != method.Module.EntryPoint))];
        foreach (Op op in bodies.SelectMany(ir => ir.Ops))
        {
            op.Effect = op.Callees.Aggregate(op.Effect, (sum, callee) => sum | (Of(callee) & (_claimedByCallers.Contains(callee) ? ~Effect.None : ~Effect.Touches)));
        }
    }

    public Effect Of(MethodDefinition method) => _effects.GetValueOrDefault(method, Effect.Unknown);

    public bool IsClaimedByCallers(MethodDefinition method) => _claimedByCallers.Contains(method);
}
