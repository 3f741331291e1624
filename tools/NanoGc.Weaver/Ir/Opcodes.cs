namespace NanoGc.Weaving.Ir;

/// <summary>Facts about IL instructions.</summary>
internal static class Opcodes
{
    private static readonly Dictionary<string, OpCode> ByName = typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!).ToDictionary(code => code.Name);

    /// <summary>The long form of an instruction. That of a parameter or a variable has its index, counting 'this'.</summary>
    public static (OpCode Code, object? Operand) Expand(Instruction instruction)
    {
        string name = instruction.OpCode.Name;
        object? operand = instruction.Operand switch
        {
            ParameterDefinition parameter => parameter.Index < 0 ? 0 : parameter.Index + (parameter.Method.HasThis ? 1 : 0),
            VariableDefinition variable => variable.Index,
            sbyte number => (int)number,
            var other => other,
        };
        if (instruction.OpCode.OpCodeType != OpCodeType.Macro || !(name.EndsWith(".s", StringComparison.Ordinal) || instruction.OpCode.OperandType == OperandType.InlineNone))
        {
            return (instruction.OpCode, operand);
        }

        return (ByName[name[..name.LastIndexOf('.')]], operand ?? (instruction.OpCode == OpCodes.Ldc_I4_M1 ? -1 : name[^1] - '0'));
    }

    public static int Pops(OpCode code) => code.StackBehaviourPop is StackBehaviour.Pop0 or StackBehaviour.PopAll ? 0 : code.StackBehaviourPop.ToString().Count(letter => letter == '_') + 1;

    /// <summary>The instruction of a family, such as "ldind", that is made for a type; null for a struct or a type parameter.</summary>
    public static OpCode? Typed(string family, TypeReference type)
    {
        bool isLoad = family[0] == 'l';
        string? suffix = type.Underlying().MetadataType switch
        {
            MetadataType.Boolean or MetadataType.Byte when isLoad => "u1",
            MetadataType.Char or MetadataType.UInt16 when isLoad => "u2",
            MetadataType.UInt32 when isLoad => "u4",
            MetadataType.Boolean or MetadataType.Byte or MetadataType.SByte => "i1",
            MetadataType.Char or MetadataType.UInt16 or MetadataType.Int16 => "i2",
            MetadataType.Int32 or MetadataType.UInt32 => "i4",
            MetadataType.Int64 or MetadataType.UInt64 => "i8",
            MetadataType.Single => "r4",
            MetadataType.Double => "r8",
            _ => IsObject(type) ? "ref" : null,
        };
        return suffix is null ? null : ByName[$"{family}.{suffix}"];
    }

    public static bool IsObject(TypeReference type) => type is ArrayType || (!type.IsValueType && type is GenericInstanceType or not (TypeSpecification or GenericParameter));

    /// <summary>A type's default value, if an instruction can push it.</summary>
    public static Reg? Zero(TypeReference type) => Typed("stind", type)?.Code switch
    {
        null => null,
        Code.Stind_Ref => Reg.Null(),
        Code.Stind_I8 => new Reg(type) { Constant = new Literal(OpCodes.Ldc_I8, 0L) },
        Code.Stind_R4 => new Reg(type) { Constant = new Literal(OpCodes.Ldc_R4, 0f) },
        Code.Stind_R8 => new Reg(type) { Constant = new Literal(OpCodes.Ldc_R8, 0d) },
        _ => new Reg(type) { Constant = new Literal(OpCodes.Ldc_I4, 0) },
    };

    /// <summary>The type that an instruction's name ends in, as in "conv.ovf.i2.un"; null if it has none.</summary>
    public static TypeReference? NamedType(OpCode code, TypeSystem system) => code.Name.Replace(".un", "", StringComparison.Ordinal).Split('.')[^1] switch
    {
        "i1" or "i2" or "i4" or "u1" or "u2" => system.Int32,
        "u4" => system.UInt32,
        "i8" => system.Int64,
        "u8" => system.UInt64,
        "r4" => system.Single,
        "r8" or "r" => system.Double,
        "i" or "u" => system.IntPtr,
        _ => null,
    };
}
