using NanoGc.Card.Loading;
using NanoGc.Card.Memory;

namespace NanoGc.Card.Api;

/// <summary>
/// The native methods of one or a few API classes. Arguments stay on the stack until the method returns, so one that
/// allocates or calls bytecode reads them again afterwards rather than keeping them in locals.
/// </summary>
internal abstract class ApiGroup(JavaCardMachine machine)
{
    /// <summary>The result of a void method. No stack word has this value.</summary>
    public const long Nothing = long.MinValue;

    /// <summary>Plus an int's 32 bits, the result of a method that returns one.</summary>
    public const long IntResult = long.MinValue + 0x1_0000_0000;

    protected const int Static = MethodHandle.Static;

    // About what a call into a cryptographic provider costs in bytecodes, before its data.
    private const int BulkCallSteps = 100;

    /// <summary>The stack index of the first argument.</summary>
    public int First;

    protected readonly JavaCardMachine Machine = machine;
    protected readonly JavaObjects Objects = machine.Objects;
    protected readonly JavaArrays Arrays = machine.Arrays;
    protected readonly WordStack Stack = machine.Stack;

    protected long This => Stack.Words[First];

    /// <summary>Runs a member that <see cref="ApiClasses"/> lists for the class.</summary>
    public abstract long Invoke(int classId, int member);

    protected static long Boolean(bool value) => value ? 1 : 0;

    protected long Word(int argument) => Stack.Words[First + argument];

    protected int Short(int argument) => (short)Stack.Words[First + argument];

    protected int Byte(int argument) => (sbyte)Stack.Words[First + argument];

    /// <summary>Locates the bytes that three arguments give: an array, an offset and a length.</summary>
    protected int Range(int argument)
    {
        Machine.Interpreter.Charge(BulkCallSteps + Short(argument + 2));
        return Arrays.Range(Word(argument), Short(argument + 1), Short(argument + 2));
    }

    /// <summary>Writes a result to the array and offset that two arguments give. Returns its length.</summary>
    protected int Output(int argument, byte[] source, int start, int count)
    {
        Objects.CheckUse(Word(argument));
        Arrays.Write(Word(argument), Short(argument + 1), source, start, count, WriteKind.AtomicCopy);
        return count;
    }
}
