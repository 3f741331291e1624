using Mono.Cecil.Cil;

namespace NanoGc.Translator;

/// <summary>
/// The one shape of try that is translated: <c>try { while (…) { … } } finally { … }</c>, where the finally saves the locals
/// that the method began by loading. Before such a method asks for the interpreter, its locals go back to what they were at
/// the loop's condition and the finally runs. Running the IL from the start then repeats only the unfinished turn of the loop.
/// </summary>
internal sealed record GuardedLoop(Instruction Try, Instruction Condition, Instruction Finally, Instruction Exit)
{
    public static GuardedLoop? Find(MethodBody body)
    {
        Instruction[] exits = [.. body.Instructions.Where(each => each.OpCode.Code == Code.Leave).Select(leave => (Instruction)leave.Operand).Distinct()];
        return body.ExceptionHandlers is [{ HandlerType: ExceptionHandlerType.Finally, TryStart: { OpCode.Code: Code.Br, Operand: Instruction condition } } handler] && exits is [var exit]
            ? new GuardedLoop(handler.TryStart, condition, handler.HandlerStart, exit)
            : null;
    }
}
