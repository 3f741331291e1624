using NanoGc.Card.Api;
using NanoGc.Card.Loading;
using NanoGc.Card.Memory;
using NanoGc.Memory;

namespace NanoGc.Card.Bytecode;

/// <summary>The hot loop: the instructions that cannot allocate, so that nothing moves while it runs.</summary>
internal sealed partial class Interpreter
{
    /// <summary>Runs until it meets another instruction, and returns that one with its operands unread.</summary>
    /// <param name="outermost">The depth of the method whose return ends the current <see cref="Call"/>.</param>
    [Kernel]
    private Op RunCommonInstructions(int outermost)
    {
        // One method with its registers in locals and its cases spelled out: nanoCLR inlines nothing.
        Package package = _packages.Locate(_slot);
        byte[] code = _code;
        long[] words = _words;
        int[] pool = package.Pool;
        int pc = package.CodeAddress + _pc;
        int sp = _stack.Top - 1;
        int locals = _locals;
        int steps = _stepsLeft;
        int operand;
        long target;
        try
        {
            while (steps > 0)
            {
                steps--;
                var op = (Op)code[pc++];
                switch (op)
                {
                    case Op.nop:
                        continue;
                    case Op.aconst_null:
                        words[++sp] = 0;
                        continue;
                    case Op.sconst_m1 or Op.sconst_0 or Op.sconst_1 or Op.sconst_2 or Op.sconst_3 or Op.sconst_4 or Op.sconst_5:
                        words[++sp] = op - Op.sconst_0;
                        continue;
                    case Op.iconst_m1 or Op.iconst_0 or Op.iconst_1 or Op.iconst_2 or Op.iconst_3 or Op.iconst_4 or Op.iconst_5:
                        words[++sp] = op == Op.iconst_m1 ? -1 : 0;
                        words[++sp] = op - Op.iconst_0;
                        continue;
                    case Op.bspush:
                        words[++sp] = (sbyte)code[pc++];
                        continue;
                    case Op.sspush:
                        words[++sp] = (short)((code[pc] << 8) | code[pc + 1]);
                        pc += 2;
                        continue;
                    case Op.bipush:
                        words[++sp] = (sbyte)code[pc] >> 7;
                        goto case Op.bspush;
                    case Op.sipush:
                        words[++sp] = (sbyte)code[pc] >> 7;
                        goto case Op.sspush;
                    case Op.iipush:
                        words[++sp] = (short)((code[pc] << 8) | code[pc + 1]);
                        pc += 2;
                        goto case Op.sspush;

                    case Op.aload or Op.sload:
                        words[++sp] = words[locals + code[pc++]];
                        continue;
                    case Op.aload_0 or Op.aload_1 or Op.aload_2 or Op.aload_3 or Op.sload_0 or Op.sload_1 or Op.sload_2 or Op.sload_3:
                        words[++sp] = words[locals + ((int)op & 3)];
                        continue;
                    case Op.iload or Op.iload_0 or Op.iload_1 or Op.iload_2 or Op.iload_3:
                        operand = locals + (op == Op.iload ? code[pc++] : op - Op.iload_0);
                        words[++sp] = words[operand];
                        words[++sp] = words[operand + 1];
                        continue;
                    case Op.astore or Op.sstore:
                        words[locals + code[pc++]] = words[sp--];
                        continue;
                    case Op.astore_0 or Op.astore_1 or Op.astore_2 or Op.astore_3 or Op.sstore_0 or Op.sstore_1 or Op.sstore_2 or Op.sstore_3:
                        words[locals + ((op - Op.astore_0) & 3)] = words[sp--];
                        continue;
                    case Op.istore or Op.istore_0 or Op.istore_1 or Op.istore_2 or Op.istore_3:
                        operand = locals + (op == Op.istore ? code[pc++] : op - Op.istore_0);
                        words[operand + 1] = words[sp--];
                        words[operand] = words[sp--];
                        continue;
                    case Op.sinc:
                        operand = locals + code[pc];
                        words[operand] = (short)(words[operand] + (sbyte)code[pc + 1]);
                        pc += 2;
                        continue;

                    case Op.pop:
                        sp--;
                        continue;
                    case Op.pop2:
                        sp -= 2;
                        continue;
                    case Op.dup:
                        words[sp + 1] = words[sp++];
                        continue;
                    case Op.dup2:
                        words[sp + 1] = words[sp - 1];
                        words[sp + 2] = words[sp];
                        sp += 2;
                        continue;

                    case Op.sadd:
                        words[--sp] = (short)(words[sp] + words[sp + 1]);
                        continue;
                    case Op.ssub:
                        words[--sp] = (short)(words[sp] - words[sp + 1]);
                        continue;
                    case Op.smul:
                        words[--sp] = (short)(words[sp] * words[sp + 1]);
                        continue;
                    case Op.sdiv or Op.srem:
                        operand = (short)words[sp] != 0 ? (short)words[sp] : throw JavaException.Of(ClassId.ArithmeticException);
                        words[--sp] = (short)(op == Op.sdiv ? (short)words[sp] / operand : (short)words[sp] % operand);
                        continue;
                    case Op.sneg:
                        words[sp] = (short)-words[sp];
                        continue;
                    case Op.sshl:
                        words[--sp] = (short)((int)words[sp] << (int)words[sp + 1]);
                        continue;
                    case Op.sshr:
                        words[--sp] = (short)((int)words[sp] >> (int)words[sp + 1]);
                        continue;
                    case Op.sushr:
                        // The short is sign-extended to 32 bits first, as in Java.
                        words[--sp] = (short)((words[sp] & 0xFFFFFFFFL) >> ((int)words[sp + 1] & 31));
                        continue;
                    case Op.sand:
                        words[--sp] = (short)(words[sp] & words[sp + 1]);
                        continue;
                    case Op.sor:
                        words[--sp] = (short)(words[sp] | words[sp + 1]);
                        continue;
                    case Op.sxor:
                        words[--sp] = (short)(words[sp] ^ words[sp + 1]);
                        continue;
                    case Op.s2b:
                        words[sp] = (sbyte)words[sp];
                        continue;
                    case Op.s2i:
                        words[sp + 1] = (short)words[sp];
                        words[sp] = words[++sp] >> 15;
                        continue;
                    case Op.i2b:
                        words[--sp] = (sbyte)words[sp + 1];
                        continue;
                    case Op.i2s:
                        words[--sp] = (short)words[sp + 1];
                        continue;
                    case Op.iadd or Op.isub or Op.imul or Op.idiv or Op.irem or Op.ishl or Op.ishr or Op.iushr or Op.iand or Op.ior or Op.ixor or Op.icmp:
                        sp = IntArithmetic.Apply(op, words, sp);
                        continue;

                    case Op.ifeq or Op.ifnull:
                        pc += words[sp--] == 0 ? (sbyte)code[pc] - 1 : 1;
                        continue;
                    case Op.ifne or Op.ifnonnull:
                        pc += words[sp--] != 0 ? (sbyte)code[pc] - 1 : 1;
                        continue;
                    case Op.iflt:
                        pc += words[sp--] < 0 ? (sbyte)code[pc] - 1 : 1;
                        continue;
                    case Op.ifge:
                        pc += words[sp--] >= 0 ? (sbyte)code[pc] - 1 : 1;
                        continue;
                    case Op.ifgt:
                        pc += words[sp--] > 0 ? (sbyte)code[pc] - 1 : 1;
                        continue;
                    case Op.ifle:
                        pc += words[sp--] <= 0 ? (sbyte)code[pc] - 1 : 1;
                        continue;
                    case Op.if_acmpeq or Op.if_scmpeq:
                        pc += words[(sp -= 2) + 1] == words[sp + 2] ? (sbyte)code[pc] - 1 : 1;
                        continue;
                    case Op.if_acmpne or Op.if_scmpne:
                        pc += words[(sp -= 2) + 1] != words[sp + 2] ? (sbyte)code[pc] - 1 : 1;
                        continue;
                    case Op.if_scmplt:
                        pc += words[(sp -= 2) + 1] < words[sp + 2] ? (sbyte)code[pc] - 1 : 1;
                        continue;
                    case Op.if_scmpge:
                        pc += words[(sp -= 2) + 1] >= words[sp + 2] ? (sbyte)code[pc] - 1 : 1;
                        continue;
                    case Op.if_scmpgt:
                        pc += words[(sp -= 2) + 1] > words[sp + 2] ? (sbyte)code[pc] - 1 : 1;
                        continue;
                    case Op.if_scmple:
                        pc += words[(sp -= 2) + 1] <= words[sp + 2] ? (sbyte)code[pc] - 1 : 1;
                        continue;
                    case Op.@goto:
                        pc += (sbyte)code[pc] - 1;
                        continue;

                    case Op.baload:
                        operand = _arrays.Element(words[--sp], (int)words[sp + 1], Layout.Bytes);
#if !NANOFRAMEWORK_1_0
                        _pc = pc - package.CodeAddress;
                        _arrays.NoteRam(Use.Read, operand, 1);
#endif
                        words[sp] = (sbyte)_arrays.Data[operand];
                        continue;
                    case Op.saload:
                        operand = _arrays.Element(words[--sp], (int)words[sp + 1], Layout.Shorts);
                        words[sp] = (short)((_arrays.Data[operand] << 8) | _arrays.Data[operand + 1]);
                        continue;
                    case Op.aaload:
                        words[--sp] = _arrays.GetReference(words[sp], (int)words[sp + 1]);
                        continue;
                    case Op.bastore or Op.sastore:
                        // A write observer asks where the write was.
                        _pc = pc - package.CodeAddress;
                        sp -= 3;
                        _arrays.SetNumber(words[sp + 1], (int)words[sp + 2], op == Op.bastore ? Layout.Bytes : Layout.Shorts, (short)words[sp + 3]);
                        continue;

                    case Op.getfield_a or Op.getfield_a_this:
                        target = op == Op.getfield_a ? words[sp--] : words[locals];
                        operand = pool[code[pc++]];
                        _objects.OpenInstance(target, operand >> 16);
                        words[++sp] = (long)_memory.Heap.GetRef((Ref)target, operand & 0xFFFF);
                        continue;
                    case Op.getfield_b or Op.getfield_b_this:
                        target = op == Op.getfield_b ? words[sp--] : words[locals];
                        operand = pool[code[pc++]];
                        words[++sp] = (sbyte)code[_objects.OpenInstance(target, operand >> 16) + (operand & 0xFFFF)];
                        continue;
                    case Op.getfield_s or Op.getfield_s_this:
                        target = op == Op.getfield_s ? words[sp--] : words[locals];
                        operand = pool[code[pc++]];
                        operand = _objects.OpenInstance(target, operand >> 16) + (operand & 0xFFFF);
                        words[++sp] = (short)((code[operand] << 8) | code[operand + 1]);
                        continue;
                    case Op.getstatic_a:
                        operand = pool[(code[pc] << 8) | code[pc + 1]];
                        pc += 2;
                        target = (long)(operand >> 16 == package.Slot ? package : _packages.Locate(operand >> 16)).Statics;
                        words[++sp] = (long)_memory.Heap.GetRef((Ref)target, operand & 0xFFFF);
                        continue;

                    case Op.invokestatic or Op.invokespecial or Op.invokevirtual:
                        operand = (code[pc] << 8) | code[pc + 1];
                        operand = op != Op.invokevirtual ? pool[operand] : RepeatedCall(package, operand, words[sp + 1 - ((pool[operand] >> 8) & 0xFF)]);
                        if (operand >> 16 != package.Slot)
                        {
                            return op;
                        }

                        _pc = (pc += 2) - package.CodeAddress;
                        _stack.Top = sp + 1;
                        Enter(package, operand & 0xFFFF);
                        break;
                    case Op.areturn or Op.sreturn or Op.@return:
                        if (_depth == outermost || _frames[(_depth - 1) * FrameInts] != package.Slot)
                        {
                            return op;
                        }

                        _stack.Top = sp + 1;
                        Return(op == Op.@return ? 0 : 1);
                        break;

                    default:
                        return op;
                }

                // Only a call or a return within the package comes here.
                pc = package.CodeAddress + _pc;
                sp = _stack.Top - 1;
                locals = _locals;
            }

            pc++;
            throw new CardFault(StatusWord.Unknown, "the command ran past the limit of " + _stepLimit + " steps");
        }
        finally
        {
            _package = package;
            _pc = pc - package.CodeAddress;
            _stack.Top = sp + 1;
            _stepsLeft = steps;
        }
    }

    // The method that a virtual call ran last time, if the object is the running applet's and of the same class; or else none.
    [Kernel]
    private int RepeatedCall(Package package, int index, long target)
    {
        byte[] arena = _code;
        int at = (int)(target >> 32);
        if (target <= WordStack.MaxNumber || arena[at] >= Header.SmallLimit)
        {
            return MethodHandle.None;
        }

        at += Header.SmallBytes + (2 * arena[at]);
        return arena[at] == Layout.Instance && arena[at + Layout.OwnerAt] == _firewall.Owner
            && ((arena[at + Layout.ClassAt] << 8) | arena[at + Layout.ClassAt + 1]) == package.LastClasses[index] ? package.LastMethods[index] : MethodHandle.None;
    }
}
