using NanoGc.Weaving.Ir;
using NanoGc.Weaving.Lowering;
using NanoGc.Weaving.Model;

namespace NanoGc.Weaving.Emission;

// The code for each operation on the arena. In line, each tests a flag of the barriers; the call that it makes when
// the flag is on is always right, and is all that the compact form has.
internal sealed partial class Emitter
{
    private const int WordShift = 3;

    private static readonly Stable Bytes = new("Runtime.Bytes");

    private void EmitArenaOp(Op op)
    {
        Reg[] args = op.Args;
        switch (op.Kind, op.Operand)
        {
            case (OpKind.NullCheck, _):
                Unless(OpCodes.Brtrue, () => Load(args[0]), () => Throw("Faults.Null"));
                break;
            case (OpKind.Allocate, _):
                Allocate(op);
                break;
            case (OpKind.Read, Access { Type.IsSlot: true } access):
                Watching("Loads", () => Barrier("Load", () => Sum(args[0], access.Displacement)), () => Gather(args[0], access.Displacement, StoredType.SlotBytes, WordShift));
                break;
            case (OpKind.Read, Access access):
                Read(args[0], access);
                break;
            case (OpKind.Write, Access access):
                Write(args[0], args[1], args[2], access);
                break;
            case (OpKind.Length or OpKind.ElementOffset, StoredType element):
                Measure(args[0], args.ElementAtOrDefault(1), element);
                break;
            case (OpKind.TableLoad, Entry entry):
                Watching("Loads", () => Fetch(entry, args[0]), () => FetchInLine(entry, args[0]));
                break;
            case (OpKind.TableStore, Entry entry):
                Watching("Roots", () => Keep(entry, args[0], args[1]), () => KeepInLine(entry, args[0], args[1]));
                break;
            default:
                throw new InvalidOperationException($"{op.Kind} was not lowered.");
        }
    }

    private void Number(int number) => Add(OpCodes.Ldc_I4, number);

    private void Apply(OpCode code, int number)
    {
        if (number != 0)
        {
            Number(number);
            Add(code);
        }
    }

    private void Sum(Reg reg, int number)
    {
        Load(reg);
        Apply(OpCodes.Add, number);
    }

    private void Static(string field, string? member = null)
    {
        Add(OpCodes.Ldsfld, support.Field(field));
        if (member is not null)
        {
            Add(OpCodes.Ldfld, support.Field(member));
        }
    }

    private void Cached(Stable field)
    {
        _cache.NoteRead(field, _isInLoop);
        if (cached.TryGetValue(field, out Reg? variable))
        {
            Load(variable);
        }
        else
        {
            Static(field.Field, field.Member);
        }
    }

    /// <summary>Reads the cached fields again. Without a claim there may be no heap, and making one will do this.</summary>
    private void Refresh(bool isClaimed, bool isRare = false)
    {
        void ReadAll() => cached.ToList().ForEach(pair =>
        {
            Static(pair.Key.Field, pair.Key.Member);
            Store(pair.Value);
        });

        if (!isRare)
        {
            _cache.NoteRefresh(_isInLoop);
        }

        if (isClaimed || ir.Claim is null || cached.Count == 0)
        {
            ReadAll();
        }
        else
        {
            Unless(OpCodes.Brfalse, () => Load(ir.Claim), ReadAll);
        }
    }

    private void Call(string method) => Add(OpCodes.Call, support.Method(method));

    private void Throw(string fault)
    {
        Call(fault);
        Add(OpCodes.Throw);
    }

    private void Barrier(string method, Action arguments)
    {
        Static("Runtime.Barriers");
        arguments();
        Call("Barriers." + method);
    }

    /// <summary>Writes code that a branch skips.</summary>
    private void Unless(OpCode branch, Action operands, Action code)
    {
        Op end = Op.Label();
        operands();
        Add(branch, end);
        code();
        Mark(end);
    }

    /// <summary>Writes a choice, with the usual case last, where it needs no jump.</summary>
    private void Choose(OpCode branchIfUsual, Action operands, Action rare, Action usual)
    {
        Op end = Op.Label();
        Unless(branchIfUsual, operands, () =>
        {
            rare();
            Add(OpCodes.Br, end);
        });
        usual();
        Mark(end);
    }

    private void Watching(string flag, Action watched, Action unwatched)
    {
        if (_isInLine)
        {
            Choose(OpCodes.Brfalse, () => Cached(new Stable("Runtime.Barriers", "Barriers.Watches" + flag)), watched, unwatched);
        }
        else
        {
            watched();
        }
    }

    private void ByteAt(Reg address, int displacement)
    {
        Cached(Bytes);
        Sum(address, displacement);
        Add(OpCodes.Ldelem_U1);
    }

    /// <summary>Pushes a little-endian number, shifted left.</summary>
    private void Gather(Reg address, int displacement, int count, int shift = 0)
    {
        for (int index = 0; index < count; index++)
        {
            ByteAt(address, displacement + index);
            Apply(OpCodes.Shl, shift + (8 * index));
            if (index > 0)
            {
                Add(OpCodes.Or);
            }
        }
    }

    private void Scatter(Reg address, int displacement, int count, Reg value, int shift)
    {
        for (int index = 0; index < count; index++)
        {
            Cached(Bytes);
            Sum(address, displacement + index);
            if (value.Number is { } known)
            {
                Number((known >> (shift + (8 * index))) & 0xFF);
            }
            else
            {
                Load(value);
                Apply(OpCodes.Shr_Un, shift + (8 * index));
            }

            Add(OpCodes.Stelem_I1);
        }
    }

    private void Read(Reg address, Access access)
    {
        int size = access.Type.Size;
        void ByCall()
        {
            Sum(address, access.Displacement);
            Call(size switch { 1 => "Values.ReadByte", 2 => "Values.ReadUInt16", _ => "Values.ReadInt32" });
        }

        void InLine()
        {
            if (size != sizeof(int))
            {
                Gather(address, access.Displacement, size);
                return;
            }

            // This method is native on nanoCLR, and one call of it is quicker than four loads from the array.
            Cached(Bytes);
            Sum(address, access.Displacement);
            Add(OpCodes.Call, support.Core("BitConverter", "ToInt32", "Byte[]", "Int32"));
        }

        if (access.MayBeLarge || !(_isInLine || size == 1))
        {
            Watching("Loads", ByCall, InLine);
        }
        else
        {
            InLine();
        }

        // The last is for nanoCLR, which goes by a value's own sign and not by the instruction's.
        if ((access.Type.Storage, size) switch { (Storage.Signed, 1) => OpCodes.Conv_I1, (Storage.Signed, 2) => OpCodes.Conv_I2, (Storage.Unsigned, 4) => OpCodes.Conv_U4, _ => (OpCode?)null } is { } convert)
        {
            Add(convert);
        }
    }

    private void Write(Reg holder, Reg address, Reg value, Access access)
    {
        bool isSlot = access.Type.IsSlot;
        Watching(isSlot ? "Stores" : "Writes", () => Barrier(isSlot ? "Store" : "Write", () =>
        {
            Load(holder);
            Sum(address, access.Displacement);
            Load(value);
            if (!isSlot)
            {
                Number(access.Type.Size);
            }
        }), () => Scatter(address, access.Displacement, access.Type.Width, value, isSlot ? WordShift : 0));
    }

    /// <summary>Pushes an array's length or, given an index, that element's offset.</summary>
    private void Measure(Reg array, Reg? index, StoredType element)
    {
        if (!_isInLine)
        {
            new[] { array, index }.OfType<Reg>().ToList().ForEach(Load);
            Number(element.Size);
            Call(index is null ? "Arrays.Length" : "Arrays.Offset");
            return;
        }

        int shift = int.Log2(element.Width);
        void WithHeader(int headerBytes, int countAt, int countBytes)
        {
            void Length()
            {
                Gather(array, countAt, countBytes);
                Apply(OpCodes.Shr, element.IsSlot ? 0 : shift);
            }

            if (index is null)
            {
                Length();
                return;
            }

            Unless(OpCodes.Blt_Un, () =>
            {
                Load(index);
                Length();
            }, () => Throw("Faults.Index"));
            Load(index);
            Apply(OpCodes.Shl, shift);
            Apply(OpCodes.Add, headerBytes);
        }

        // A small array of values has no slots, so its first byte is 0.
        Choose(element.IsSlot ? OpCodes.Blt : OpCodes.Brfalse, () =>
        {
            ByteAt(array, 0);
            if (element.IsSlot)
            {
                Number(ClassLayout.SmallLimit);
            }
        }, () => WithHeader(ClassLayout.LargeHeaderBytes, element.IsSlot ? 2 : 4, 2), () => WithHeader(ClassLayout.SmallHeaderBytes, element.IsSlot ? 0 : 1, 1));
    }

    private void Fetch(Entry entry, Reg index) => Barrier("Fetch", () =>
    {
        Static(entry.Table);
        Sum(index, entry.Displacement);
    });

    private void FetchInLine(Entry entry, Reg index)
    {
        Static(entry.Table, "RootTable.Slots");
        Sum(index, entry.Displacement);
        Add(OpCodes.Ldelem_I4);
    }

    private void Keep(Entry entry, Reg index, Reg value) => Barrier("Keep", () =>
    {
        Static(entry.Table);
        Sum(index, entry.Displacement);
        Load(value);
    });

    private void KeepInLine(Entry entry, Reg index, Reg value)
    {
        Static(entry.Table, "RootTable.Slots");
        Sum(index, entry.Displacement);
        Load(value);
        Add(OpCodes.Stelem_I4);
    }

    private void Allocate(Op op)
    {
        void Slowly()
        {
            // Most allocations in a cycle come here, so a loop's is worth its bytes.
            _isInLine &= _isInLoop;
            Holding(op.Held, () =>
            {
                op.Args.ToList().ForEach(Load);
                Call("Runtime.AllocateInPause");
                Refresh(isClaimed: true, isRare: true);
            });
        }

        Unless(OpCodes.Brtrue, () =>
        {
            Static("Runtime.Allocator");
            op.Args.ToList().ForEach(Load);
            Call("Allocator.TryPlace");
            Add(OpCodes.Dup);
        }, () =>
        {
            Add(OpCodes.Pop);
            Slowly();
        });
    }

    /// <summary>Writes code that may collect, with some references pushed on the table of frames before it and read back after.</summary>
    private void Holding(IReadOnlyList<Reg> held, Action code)
    {
        if (held.Count == 0 || !_isInLine)
        {
            foreach (Reg reg in held)
            {
                Load(reg);
                Call("Frames.Push");
            }

            code();
            foreach (Reg reg in held.Reverse())
            {
                Call("Frames.Pop");
                Store(reg);
            }

            return;
        }

        Reg first = _variables.Scratch();
        void Each(Action<Entry, Reg> write) => held.Index().ToList().ForEach(step => write(new Entry(Entry.Frames, step.Index), step.Item));
        void SetCount(int more)
        {
            Static(Entry.Frames);
            Sum(first, more);
            Add(OpCodes.Stfld, support.Field("RootTable.Count"));
        }

        Unless(OpCodes.Blt, () =>
        {
            Static(Entry.Frames, "RootTable.Count");
            Add(OpCodes.Dup);
            Store(first);
            Apply(OpCodes.Add, held.Count - 1);
            Static("Frames.Capacity");
        }, () =>
        {
            Number(held.Count);
            Call("Frames.Grow");
        });
        Watching("Roots", () => Each((entry, reg) => Keep(entry, first, reg)), () => Each((entry, reg) => KeepInLine(entry, first, reg)));
        SetCount(held.Count);
        code();
        void Reload(Action<Entry, Reg> fetch) => Each((entry, reg) =>
        {
            fetch(entry, first);
            Store(reg);
        });

        Watching("Loads", () => Reload(Fetch), () => Reload(FetchInLine));
        SetCount(0);
    }
}
