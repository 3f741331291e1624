using NanoGc.Weaving.Ir;
using NanoGc.Weaving.Model;

namespace NanoGc.Weaving.Lowering;

// What the collections ask of a type argument.
internal sealed partial class Lowerer
{
    private Reg Intrinsic(string name, TypeReference argument, Reg[] args)
    {
        StoredType type = _types.Stored(argument) ?? throw Refusals.FieldType("an element", argument).Exception();
        if (type.Storage == Storage.Reference && name != "IsNull" && (name == "Hash" || !HasDefaultEquality(argument)))
        {
            throw Refusals.Key(argument).Exception();
        }

        Reg[] values = [.. args.Select(arg => ValueFor(arg, type))];
        return name switch
        {
            "Equal" => Equal(type, values[0], values[1]),
            "Hash" => Hash(type, values[0]),
            _ when !type.IsSlot => _out.Number(0),
            _ when type.Storage == Storage.String && !_decoded.ContainsKey(values[0]) => _out.Integer(OpCodes.Ceq, values[0], Reg.Null()),
            _ => _out.Integer(OpCodes.Ceq, _decoded.GetValueOrDefault(values[0], values[0]), _out.Number(0)),
        };
    }

    private Reg Equal(StoredType type, Reg first, Reg second) => type.Storage switch
    {
        Storage.String => TextsEqual(first, second),
        Storage.Single or Storage.Double => _out.Call("Hashes.AreEqual", Effect.None, Widened(type, first), Widened(type, second)),
        Storage.DateTime or Storage.TimeSpan => _out.Integer(OpCodes.Ceq, Widened(type, first), Widened(type, second)),
        _ => _out.Integer(OpCodes.Ceq, first, second),
    };

    private Reg TextsEqual(Reg first, Reg second) => (_decoded.GetValueOrDefault(first), _decoded.GetValueOrDefault(second)) switch
    {
        ({ } one, { } other) => _out.Call("Strings.AreEqual", Effect.Touches, one, other),
        ({ } one, null) => _out.Call("Strings.Matches", Effect.Touches, one, second),
        (null, { } other) => _out.Call("Strings.Matches", Effect.Touches, other, first),
        _ => _out.Value(_out.Int32, OpCodes.Call, context.Support.Core("String", "op_Equality", "String", "String"), first, second),
    };

    private Reg Hash(StoredType type, Reg value) => type.Storage switch
    {
        Storage.String => _decoded.TryGetValue(value, out Reg? stored) ? _out.Call("Strings.Hash", Effect.Touches, stored) : _out.Call("Hashes.OfString", Effect.None, value),
        Storage.Single or Storage.Double => _out.Call("Hashes.OfDouble", Effect.None, Widened(type, value)),
        _ => _out.Call("Hashes.OfInt64", Effect.None, Widened(type, value)),
    };

    /// <summary>A value as a double or a long.</summary>
    private Reg Widened(StoredType type, Reg value)
    {
        TypeSystem system = context.Module.TypeSystem;
        return type.Storage switch
        {
            Storage.Single or Storage.Double => _out.Value(system.Double, OpCodes.Conv_R8, null, value),
            Storage.DateTime or Storage.TimeSpan => _out.Value(system.Int64, OpCodes.Call, context.Support.Core(type.Storage.ToString(), "get_Ticks"), AddressOf(InVariable(value, type.Type))),
            _ => _out.Value(system.Int64, type.Storage == Storage.Unsigned ? OpCodes.Conv_U8 : OpCodes.Conv_I8, null, value),
        };
    }
}
