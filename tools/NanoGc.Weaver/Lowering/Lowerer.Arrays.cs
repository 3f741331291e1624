using NanoGc.Weaving.Analysis;
using NanoGc.Weaving.Ir;
using NanoGc.Weaving.Model;

namespace NanoGc.Weaving.Lowering;

// Arrays in the arena.
internal sealed partial class Lowerer
{
    // An initialiser up to this size is written as numbers, which takes nothing from the platform's heap.
    private const int MaxWrittenOutBytes = 128;

    private StoredType ElementOf(Reg array) => _types.Stored(((ArrayType)array.Type!.Bare()).ElementType)!;

    private Reg SizeOf(Reg array) => _out.Number(ElementOf(array).Size);

    private Reg LengthOf(Reg array) => Macro(OpKind.Length, ElementOf(array), _out.Int32, NotNull(Reference(array)));

    private Location ElementAt(Reg array, Reg index) =>
        new(Reference(array), Macro(OpKind.ElementOffset, ElementOf(array), _out.Int32, NotNull(Reference(array)), index), 0, true);

    private Reg Narrowed(Reg number) => number.Type!.MetadataType is MetadataType.IntPtr or MetadataType.UIntPtr
        ? _out.Call("Arrays.Narrow", Effect.None, _out.Value(context.Module.TypeSystem.Int64, OpCodes.Conv_I8, null, number)) : number;

    private Reg NewArray(StoredType element, Reg length) => length.Number is >= 0 and < ClassLayout.SmallLimit and int count
        ? NewObject(element.IsSlot ? count : 0, count * element.Size)
        : _out.Call("Arrays.Create", Allocates, Narrowed(length), _out.Number(element.Size));

    private bool TryLowerArray(Op op)
    {
        if (op.Code == OpCodes.Newarr && IsReference(op.Dest!))
        {
            Assign(op.Dest!, NewArray(ElementOf(op.Dest!), op.Args[0]));
        }
        else if (op.Code == OpCodes.Ldlen && IsReference(op.Args[0]))
        {
            op.Dest!.Type = _out.Int32;
            Assign(op.Dest, LengthOf(op.Args[0]));
        }
        else if ((op.LoadsElement || op.StoresElement || op.Code == OpCodes.Ldelema) && IsReference(op.Args[0]))
        {
            Access(op, ElementAt(op.Args[0], Narrowed(op.Args[1])), ElementOf(op.Args[0]));
        }
        else
        {
            return false;
        }

        return true;
    }

    private void LowerArrayMethod(Op op, MethodReference method)
    {
        Reg[] args = op.Args;
        Reg zero = _out.Number(0);
        switch (method.Name)
        {
            case "Empty":
                Assign(op.Dest!, NewArray(ElementOf(op.Dest!), zero));
                break;
            case "get_Length":
                Assign(op.Dest!, LengthOf(args[0]));
                break;
            case "Clone":
                Assign(op.Dest!, _out.Call("Arrays.Clone", Allocates, NotNull(Reference(args[0])), SizeOf(args[0])));
                break;
            case "InitializeArray":
                Initialise(args[0], (FieldDefinition)((FieldReference)args[1].Constant!.Operand!).Resolve());
                break;
            case "Clear":
                Reg count = args.Length > 1 ? args[2] : LengthOrNone(args[0]);
                _out.Call("Arrays.Clear", Effect.Touches, Reference(args[0]), args.Length > 1 ? args[1] : zero, count, SizeOf(args[0]));
                break;
            case "CopyTo":
                CopyElements(args[0], zero, args[1], args[2], IsReference(args[0]) ? LengthOf(args[0]) : _out.Integer(OpCodes.Conv_I4, _out.Integer(OpCodes.Ldlen, args[0])));
                break;
            default:
                bool hasIndexes = args.Length > 3;
                CopyElements(args[0], hasIndexes ? args[1] : zero, args[hasIndexes ? 2 : 1], hasIndexes ? args[3] : zero, args[^1]);
                break;
        }
    }

    private Reg LengthOrNone(Reg array) => IsReference(array)
        ? _out.Call("Arrays.LengthOrNone", Effect.Touches, Reference(array), SizeOf(array))
        : _out.Call("Arrays.PlatformLengthOrNone", Effect.None, array);

    private void Initialise(Reg array, FieldDefinition data)
    {
        byte[] bytes = data.InitialValue;
        Reg holder = Reference(array);
        if (bytes.Length > MaxWrittenOutBytes)
        {
            TypeSystem system = context.Module.TypeSystem;
            Reg buffer = _out.Value(new ArrayType(system.Byte), OpCodes.Newarr, system.Byte, _out.Number(bytes.Length));
            _out.Add(Op.Plain(OpCodes.Call, _out.Source.Operand, null, buffer, _out.Source.Args[1]));
            _out.Call("Arrays.CopyIn", Effect.Touches, buffer, _out.Number(0), holder, _out.Number(0), _out.Number(bytes.Length));
            return;
        }

        int start = bytes.Length < ClassLayout.SmallLimit ? ClassLayout.SmallHeaderBytes : ClassLayout.LargeHeaderBytes;
        for (int offset = 0, size; offset < bytes.Length; offset += size)
        {
            size = bytes.Length - offset >= sizeof(int) ? sizeof(int) : 1;
            int value = size == 1 ? bytes[offset] : BitConverter.ToInt32(bytes, offset);
            _out.Call("Barriers.Write", Effect.Touches, Touching(_out.Field("Runtime.Barriers")), holder, _out.Plus(holder, start + offset), _out.Number(value), _out.Number(size));
        }
    }

    private void CopyElements(Reg source, Reg from, Reg target, Reg to, Reg count)
    {
        if (source.IsNull || target.IsNull)
        {
            _out.Call("Arrays.CheckCopy", Effect.None, LengthOrNone(source), from, LengthOrNone(target), to, count);
            return;
        }

        StoredType element = ElementOf(IsReference(source) ? source : target);
        if (source.Type!.FullName != target.Type!.FullName
            && !(source.Type is ArrayType { ElementType: var given } && target.Type is ArrayType { ElementType: var taken } && _types.IsClass(given) && _types.IsClass(taken) && _types.IsAssignable(given, taken)))
        {
            throw Refusals.Covariance(source.Type, target.Type).Exception();
        }

        if (IsReference(source) && IsReference(target))
        {
            _out.Call("Arrays.Copy", Effect.Touches, Reference(source), from, Reference(target), to, count, SizeOf(source));
        }
        else if (element.Type.MetadataType == MetadataType.Byte)
        {
            _out.Call(IsReference(target) ? "Arrays.CopyIn" : "Arrays.CopyOut", Effect.Touches, PartsOf(source).Value!, from, PartsOf(target).Value!, to, count);
        }
        else
        {
            _out.Call("Arrays.CheckCopy", Effect.None, LengthOrNone(source), from, LengthOrNone(target), to, count);
            Reg index = InVariable(_out.Number(0), _out.Int32);
            (Op top, Op end) = (_out.Add(Op.Label()), Op.Label());
            _out.Do(OpCodes.Bge, end, index, count);
            CopyElement(source, _out.Integer(OpCodes.Add, from, index), target, _out.Integer(OpCodes.Add, to, index), element);
            _out.Copy(index, _out.Plus(index, 1));
            _out.Do(OpCodes.Br, top);
            _out.Add(end);
        }
    }

    /// <summary>Copies between the arena and the platform's heap.</summary>
    private void CopyElement(Reg source, Reg from, Reg target, Reg to, StoredType element)
    {
        OpCode? typed = Opcodes.Typed(IsReference(source) ? "stelem" : "ldelem", element.Type);
        TypeReference? operand = typed is null ? element.Type : null;
        if (IsReference(source))
        {
            _out.Do(typed ?? OpCodes.Stelem_Any, operand, target, to, Load(ElementAt(source, from), element));
        }
        else
        {
            Reg value = _out.Value(element.Type, typed ?? OpCodes.Ldelem_Any, operand, source, from);
            Store(ElementAt(target, to), element, value);
        }
    }
}
