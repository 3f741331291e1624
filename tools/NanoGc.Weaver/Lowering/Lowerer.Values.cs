using NanoGc.Weaving.Analysis;
using NanoGc.Weaving.Ir;
using NanoGc.Weaving.Model;

namespace NanoGc.Weaving.Lowering;

// Reading and writing values in objects, directly and through refs.
internal sealed partial class Lowerer
{
    // The stored string that each platform string was just made from. Using that instead often leaves no need to make it.
    private readonly Dictionary<Reg, Reg> _decoded = [];
    private MethodReference? _decode;

    private Reg Macro(OpKind kind, object operand, TypeReference? result, params Reg[] args) =>
        _out.Add(new Op(kind, result is null ? null : Reg.Temp(result), args) { Operand = operand, Effect = Effect.Touches }).Dest!;

    private Reg BaseOf(Location at) => at.Offset is null ? at.Holder : _out.Integer(OpCodes.Add, at.Holder, at.Offset);

    private Reg OffsetOf(Location at) => _out.Plus(at.Offset ?? _out.Number(0), at.Displacement);

    private Reg Load(Location at, StoredType type)
    {
        var access = new Access(type, at.Displacement, at.MayBeLarge);
        if (type.IsSlot)
        {
            return Decoded(Macro(OpKind.Read, access, _out.Int32, BaseOf(at)), type);
        }

        if (type.Storage is Storage.Signed or Storage.Unsigned)
        {
            return Macro(OpKind.Read, access, type.Type, BaseOf(at));
        }

        Reg value = _out.Call($"Values.Read{type.Storage}", Effect.Touches, _out.Plus(BaseOf(at), at.Displacement));

        // nanoCLR goes by a value's own sign, not by the instruction's.
        return type.Type.Underlying().MetadataType == MetadataType.UInt64 ? _out.Value(type.Type, OpCodes.Conv_U8, null, value) : value;
    }

    /// <summary>Stores a lowered value, which for a string is the platform's.</summary>
    private void Store(Location at, StoredType type, Reg value)
    {
        value = Encoded(value, type);
        if (type.IsSlot || type.Storage is Storage.Signed or Storage.Unsigned)
        {
            Macro(OpKind.Write, new Access(type, at.Displacement, at.MayBeLarge), null, at.Holder, BaseOf(at), value);
            return;
        }

        Reg passed = type.Storage is Storage.DateTime or Storage.TimeSpan ? InVariable(value, type.Type) : value;
        _out.Call($"Values.Write{type.Storage}", Effect.Touches, at.Holder, _out.Plus(BaseOf(at), at.Displacement), passed == value ? value : AddressOf(passed));
    }

    private Reg InVariable(Reg value, TypeReference type)
    {
        var variable = new Reg(type);
        _out.Copy(variable, value);
        return variable;
    }

    private Reg Default(TypeReference type)
    {
        if (Opcodes.Zero(type) is { } zero)
        {
            return zero;
        }

        var variable = new Reg(type);
        _out.Do(OpCodes.Initobj, type, AddressOf(variable));
        return variable;
    }

    private Reg Decoded(Reg stored, StoredType type)
    {
        stored.IsReference = true;
        if (type.Storage != Storage.String)
        {
            return stored;
        }

        _decode = context.Support.Method("Strings.Decode");
        Reg text = _out.Call("Strings.Decode", Effect.Touches, stored);
        _decoded[text] = stored;
        return text;
    }

    private Reg Encoded(Reg value, StoredType type)
    {
        if (type.Storage != Storage.String)
        {
            return value;
        }

        Reg stored = value.IsNull ? _out.Number(0) : _decoded.GetValueOrDefault(value) ?? _out.Call("Strings.Encode", Allocates, value);
        stored.IsReference = stored.Constant is null;
        return stored;
    }

    /// <summary>A value of the program's, ready for <see cref="Store"/>.</summary>
    private Reg ValueFor(Reg value, StoredType type) => Convert(value, type.Storage == Storage.Reference ? Shape.Reference : Shape.Plain, type.Type).Value!;

    private void Point(Reg dest, Location at) => Assign(dest, new Parts(PartsOf(dest).Shape, null, at.Holder, OffsetOf(at)));

    private bool TryLowerIndirect(Op op)
    {
        if (!(op.LoadsIndirectly || op.StoresIndirectly || op.Code == OpCodes.Initobj) || PartsOf(op.Args[0]) is not { Shape: not Shape.Plain } pointer)
        {
            return false;
        }

        StoredType type = _types.Stored(op.Args[0].Type!.Pointee())!;
        if (op.Dest is null)
        {
            Reg value = op.Args.Length > 1 ? ValueFor(op.Args[1], type) : Default(type.Type);
            Either(pointer, () => StoreThrough(pointer, type, value), () => _out.Do(op.Code, op.Operand, [pointer.Value!, .. op.Args.Skip(1)]));
        }
        else if (pointer.Shape == Shape.MixedPointer)
        {
            var value = new Reg(op.Dest.Type);
            Either(pointer, () => _out.Copy(value, LoadThrough(pointer, type)), () => _out.Copy(value, _out.Value(op.Dest.Type!, op.Code, op.Operand, pointer.Value!)));
            Assign(op.Dest, value);
        }
        else
        {
            Assign(op.Dest, LoadThrough(pointer, type));
        }

        return true;
    }

    private void Either(Parts pointer, Action inArena, Action? onPlatform)
    {
        if (pointer.Shape == Shape.MixedPointer)
        {
            _out.If(pointer.Offset!, inArena, onPlatform);
        }
        else
        {
            inArena();
        }
    }

    private Reg LoadThrough(Parts pointer, StoredType type) => type.IsSlot
        ? Decoded(_out.Call("Values.LoadThrough", Effect.Touches, pointer.Holder!, pointer.Offset!), type)
        : Load(new Location(NotNull(pointer.Holder!), pointer.Offset, 0, true), type);

    private void StoreThrough(Parts pointer, StoredType type, Reg value)
    {
        if (type.IsSlot)
        {
            _out.Call("Values.StoreThrough", Effect.Touches, pointer.Holder!, pointer.Offset!, Encoded(value, type));
        }
        else
        {
            Store(new Location(NotNull(pointer.Holder!), pointer.Offset, 0, true), type, value);
        }
    }

    /// <summary>A place in an object, at the sum of an offset that may be absent and a constant.</summary>
    private sealed record Location(Reg Holder, Reg? Offset, int Displacement, bool MayBeLarge);
}
