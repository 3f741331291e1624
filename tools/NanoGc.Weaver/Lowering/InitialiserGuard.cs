using NanoGc.Weaving.Ir;

namespace NanoGc.Weaving.Lowering;

/// <summary>
/// .NET runs a static initialiser at any use of its class, where no reference is held for the collector. One that plainly
/// uses the arena is refused. One that calls code which the weaver cannot see into is wrapped, so that such a use throws.
/// </summary>
internal static class InitialiserGuard
{
    public static void Add(ModuleDefinition module, Support support, MethodIr ir)
    {
        var writer = new OpWriter(module, support);
        var isSuspended = new Reg(writer.Int32);
        writer.Copy(isSuspended, writer.Call("Runtime.Suspend", Effect.None));
        (Op start, Op cleanUp, Op end) = (writer.Add(Op.Label()), Op.Label(), Op.Label());
        writer.Ops.AddRange(ir.Ops.Select(op => op.Code == OpCodes.Ret ? Op.Plain(OpCodes.Leave, end, null).At(op) : op));
        writer.Add(cleanUp);
        writer.If(isSuspended, () => writer.Call("Runtime.Resume", Effect.None));
        writer.Do(OpCodes.Endfinally, null);
        writer.Add(end);
        writer.Do(OpCodes.Ret, null);
        ir.Handlers.Add(new Handler(ExceptionHandlerType.Finally, null, start, cleanUp, null, cleanUp, end));
        ir.Ops = writer.Ops;
        ir.IsChanged = true;
    }
}
