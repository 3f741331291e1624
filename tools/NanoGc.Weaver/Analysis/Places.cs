using NanoGc.Weaving.Ir;
using NanoGc.Weaving.Model;

namespace NanoGc.Weaving.Analysis;

/// <summary>Names the places of a program, and tells how values move between them.</summary>
internal sealed class Places(ModuleDefinition module, ArenaTypes types, References references)
{
    public static Place Of(Reg reg) => new(reg, reg.Type);

    /// <summary>Whether a call is to one of the methods of arrays that work in the arena too.</summary>
    public static bool IsArrayMethod(Op op) => op is { IsCall: true, Operand: MethodReference method } && method.DeclaringType.Namespace.StartsWith("System", StringComparison.Ordinal)
        && (method.DeclaringType.Name, method.Name) is ("Array", "Copy" or "CopyTo" or "Clear" or "Clone" or "Empty" or "get_Length") or ("RuntimeHelpers", "InitializeArray")
        && method.Parameters.All(parameter => parameter.ParameterType.MetadataType != MetadataType.Int64);

    public static bool IsIntrinsic(Op op) => op is { IsCall: true, Operand: MethodReference method } && method.DeclaringType.Is(CecilExtensions.Services, "Intrinsics");

    public static bool IsComparison(Op op) => op.Code.Code is Code.Ceq or Code.Cgt_Un or Code.Beq or Code.Bne_Un
        || (op is { IsCall: true, Operand: MethodReference { Name: "ReferenceEquals" or "Equals" } method } && method.DeclaringType.Is("System", "Object"));

    public Place Of(FieldReference field) => Of(field, field.Resolve(), types.Specialiser.TypeIn(field, field.FieldType), Place.Result);

    /// <summary>A parameter, not counting 'this', or the result.</summary>
    public Place Of(MethodReference method, int index) => Of(method, method.DeclaringType is ArrayType ? null : method.Resolve(),
        types.Specialiser.TypeIn(method, index == Place.Result ? method.ReturnType : method.Parameters[index].ParameterType), index);

    public IEnumerable<Place> Signature(MethodReference method) => Enumerable.Range(Place.Result, method.Parameters.Count + 1).Select(index => Of(method, index));

    /// <summary>Each move of a value that an operation makes, other than into or out of an array or a ref.</summary>
    public IEnumerable<(Place From, Place To)> Moves(MethodIr ir, Op op)
    {
        switch (op.Code.Code, op.Operand)
        {
            case (_, _) when op.Kind == OpKind.Copy:
                return [(Of(op.Args[0]), Of(op.Dest!))];
            case (Code.Ret, _) when op.Args.Length == 1:
                return [(Of(op.Args[0]), Of(ir.Method, Place.Result))];
            case (Code.Ldfld or Code.Ldsfld, FieldReference field):
                return [(Of(field), Of(op.Dest!))];
            case (Code.Stfld or Code.Stsfld, FieldReference field):
                return [(Of(op.Args[^1]), Of(field))];
            case (_, MethodReference method) when op.IsCall && !IsArrayMethod(op) && !IsIntrinsic(op) && !IsComparison(op):
                int first = op.Args.Length - method.Parameters.Count;
                return
                [
                    .. op.Args.Select((arg, index) => (Of(arg), index < first ? new Place(null, method.DeclaringType, Owner: method) : Of(method, index - first))),
                    .. op.Dest is null || op.Code == OpCodes.Newobj ? [] : new[] { (Of(method, Place.Result), Of(op.Dest)) },
                ];
            default:
                return [];
        }
    }

    private Place Of(MemberReference member, IMemberDefinition? definition, TypeReference type, int index)
    {
        // Only arrays and refs have a shape that their type does not tell.
        if (definition is null || type.Bare() is not (ArrayType or ByReferenceType))
        {
            return new Place(null, type.Bare(), Owner: member);
        }

        ModuleDefinition home = definition.DeclaringType.Module;
        bool isFree = home == module && !definition.DeclaringType.HasGenericParameters && definition != module.EntryPoint
            && definition is not MethodDefinition { HasGenericParameters: true } and not MethodDefinition { IsPInvokeImpl: true } and not MethodDefinition { IsInternalCall: true };
        return new Place(isFree ? (definition, index) : null, type.Bare(), $"{definition.FullName} {index}", references.OriginalOf(home)?.Decisions, member);
    }
}
