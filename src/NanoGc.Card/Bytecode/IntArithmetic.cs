using NanoGc.Card.Api;

namespace NanoGc.Card.Bytecode;

/// <summary>The instructions on two ints. An int is two stack words, the high one first.</summary>
internal static class IntArithmetic
{
    /// <summary>Takes and returns the index of the top word.</summary>
    [Kernel]
    public static int Apply(Op op, long[] words, int sp)
    {
        int right = ((int)words[sp - 1] << 16) | ((int)words[sp] & 0xFFFF);
        int left = ((int)words[sp - 3] << 16) | ((int)words[sp - 2] & 0xFFFF);
        if (op == Op.icmp)
        {
            words[sp - 3] = left < right ? -1 : left > right ? 1 : 0;
            return sp - 3;
        }

        if (right == 0 && (op == Op.idiv || op == Op.irem))
        {
            throw JavaException.Of(ClassId.ArithmeticException);
        }

        int result = op switch
        {
            Op.iadd => left + right,
            Op.isub => left - right,
            Op.imul => left * right,

            // The least int divided by -1 overflows, which Java ignores and the processor does not.
            Op.idiv => right == -1 ? -left : left / right,
            Op.irem => right == -1 ? 0 : left % right,
            Op.ishl => left << right,
            Op.ishr => left >> right,
            Op.iushr => (right & 31) == 0 ? left : ((left >> 1) & int.MaxValue) >> ((right & 31) - 1),
            Op.iand => left & right,
            Op.ior => left | right,
            _ => left ^ right,
        };
        words[sp - 3] = result >> 16;
        words[sp - 2] = (short)result;
        return sp - 2;
    }
}
