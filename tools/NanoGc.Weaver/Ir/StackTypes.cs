using NanoGc.Weaving.Generics;
using NanoGc.Weaving.Model;

namespace NanoGc.Weaving.Ir;

/// <summary>Works out the types of values on the evaluation stack.</summary>
internal sealed class StackTypes(ModuleDefinition module, ArenaTypes types, Support support)
{
    private readonly TypeSystem _system = module.TypeSystem;
    private readonly Specialiser _specialiser = types.Specialiser;

    /// <summary>The type that an instruction pushes, whose operand is closed.</summary>
    public TypeReference Result(OpCode code, object? operand, Reg[] args) => (code.Code, operand) switch
    {
        (Code.Ldstr, _) => _system.String,
        (Code.Ldfld or Code.Ldsfld, FieldReference field) => _specialiser.TypeIn(field, field.FieldType).Bare(),
        (Code.Ldflda or Code.Ldsflda, FieldReference field) => new ByReferenceType(_specialiser.TypeIn(field, field.FieldType).Bare()),
        (Code.Newarr, TypeReference element) => new ArrayType(element),
        (Code.Ldelema or Code.Unbox or Code.Refanyval, TypeReference target) => new ByReferenceType(target),
        (Code.Castclass or Code.Isinst or Code.Box, TypeReference target) => Opcodes.IsObject(target) ? target : _system.Object,
        (Code.Unbox_Any or Code.Ldobj or Code.Ldelem_Any, TypeReference target) => target,
        (Code.Ldtoken, _) => _specialiser.Close(support.CoreType(operand is TypeReference ? "RuntimeTypeHandle" : operand is FieldReference ? "RuntimeFieldHandle" : "RuntimeMethodHandle")),
        (Code.Ceq or Code.Cgt or Code.Cgt_Un or Code.Clt or Code.Clt_Un or Code.Sizeof, _) => _system.Int32,
        (Code.Mkrefany, _) => _system.TypedReference,
        (Code.Ldlen or Code.Ldftn or Code.Ldvirtftn or Code.Localloc or Code.Arglist or Code.Refanytype, _) => _system.IntPtr,
        (Code.Ldelem_Ref or Code.Ldind_Ref, _) => (args[0].Type?.Bare() is ArrayType or ByReferenceType ? ((TypeSpecification)args[0].Type!.Bare()).ElementType.Bare() : null) ?? _system.Object,
        (Code.Ldelem_I8 or Code.Ldind_I8, _) when args[0].Type?.GetElementType().MetadataType == MetadataType.UInt64 => _system.UInt64,
        _ => Opcodes.NamedType(code, _system) ?? Arithmetic(code, args),
    };

    /// <summary>The type of a value that comes from either of two branches.</summary>
    public TypeReference? Merge(TypeReference? first, TypeReference? second)
    {
        if (first is null || second is null || first.FullName == second.FullName)
        {
            return first ?? second;
        }

        if (!Opcodes.IsObject(first) || !Opcodes.IsObject(second))
        {
            return first is GenericParameter || first.IsByReference ? first : Widened(second).MetadataType is MetadataType.IntPtr or MetadataType.Double ? Widened(second) : Widened(first);
        }

        if (types.IsClass(first) && types.IsClass(second))
        {
            List<TypeDefinition> shared = [.. types.Layout(first).Ancestry.Intersect(types.Layout(second).Ancestry)];
            return shared.OrderByDescending(type => type == types.ClassOf(first) || type == types.ClassOf(second)).ThenBy(type => type.IsInterface).FirstOrDefault() is { } nearest
                ? _specialiser.Close(nearest) : _system.Object;
        }

        return Ancestry(first).FirstOrDefault(ancestor => !ancestor.Is("System", "Object") && Ancestry(second).Any(other => other.FullName == ancestor.FullName)) ?? _system.Object;
    }

    private IEnumerable<TypeReference> Ancestry(TypeReference type) => _specialiser.Lineage(type).Concat(_specialiser.Lineage(type).SelectMany(_specialiser.Interfaces));

    private TypeReference Widened(TypeReference type) => type.Bare().Underlying() switch
    {
        PointerType => _system.IntPtr,
        { MetadataType: MetadataType.Boolean or MetadataType.Char or MetadataType.SByte or MetadataType.Byte or MetadataType.Int16 or MetadataType.UInt16 } => _system.Int32,
        var wide => _specialiser.Close(wide),
    };

    private TypeReference Arithmetic(OpCode code, Reg[] args)
    {
        TypeReference[] operands = [.. args.Select(arg => Widened(arg.Type ?? _system.IntPtr))];
        bool isShift = code.Code is Code.Shl or Code.Shr or Code.Shr_Un;
        return isShift ? operands[0]
            : operands is [ByReferenceType, ByReferenceType] ? _system.IntPtr
            : operands.FirstOrDefault(type => type.IsByReference) ?? operands.FirstOrDefault(type => type.MetadataType is MetadataType.IntPtr or MetadataType.UIntPtr or MetadataType.Double) ?? operands[0];
    }
}
