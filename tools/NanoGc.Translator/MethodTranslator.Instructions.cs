using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NanoGc.Translator;

// What each instruction does. An interpolated string is evaluated from left to right, so operands are popped before it.
internal sealed partial class MethodTranslator
{
    private string Statement(Instruction instruction) => (instruction.OpCode.Code, instruction.Operand) switch
    {
        (Code.Nop, _) => ";",
        (Code.Pop, _) => $"(void){Pop()};",
        (Code.Dup, _) => Duplicate(_stack[^1]),
        (Code.Ldnull, _) => $"{Push(CppType.Reference)} = nullptr;",
        (Code.Ldc_I4, int number) => $"{Push(CppType.Int32)} = {(number == int.MinValue ? "INT32_MIN" : number)};",
        (Code.Ldc_I8, long number) => $"{Push(CppType.Int64)} = {(number == long.MinValue ? "INT64_MIN" : $"INT64_C({number})")};",

        (Code.Ldarg, ParameterDefinition parameter) => $"{Push(parameter.ParameterType)} = {function.Argument(parameter.Sequence)};",
        (Code.Starg, ParameterDefinition parameter) when _loop is null => $"{function.Argument(parameter.Sequence)} = {Pop()};",
        (Code.Ldloc, VariableDefinition local) => $"{Push(local.VariableType)} = {Local(local)};",
        (Code.Stloc, VariableDefinition local) => $"{Local(local)} = static_cast<{TypeOf(local.VariableType)}>({Pop()});",
        (Code.Ldloca, VariableDefinition local) when CppType.Of(local.VariableType) is { IsInteger: true } => $"{Push(CppType.Pointer)} = &{Local(local)};",

        (Code.Ldfld or Code.Ldsfld, FieldReference field) => Field(field, cell => $"{Push(field.FieldType)} = {TypeOf(field.FieldType).ReadFrom(cell)};"),
        (Code.Ldflda or Code.Ldsflda, FieldReference field) when TypeOf(field.FieldType).IsInteger => Field(field, cell => $"{Push(CppType.Pointer)} = NumberIn({cell});"),
        (Code.Stfld or Code.Stsfld, FieldReference field) => StoreField(field, Pop()),

        (Code.Ldlen, _) => Length(Pop()),
        (Code.Ldelem_Ref, _) => Element("Cell", () => $"{Push(CppType.Reference)} = ReferenceIn(*static_cast<Cell *>(place));"),
        (Code.Ldelema, TypeReference type) when CppType.Of(type) is { IsInteger: true } element => Element(element.Name, () => $"{Push(CppType.Pointer)} = place;"),
        ( >= Code.Ldelem_I1 and <= Code.Ldelem_I8, _) when Width(instruction) is { } type => Element(type.Name, () => $"{Push(type)} = Load<{type}>(place);"),
        ( >= Code.Stelem_I1 and <= Code.Stelem_I8, _) when Width(instruction) is { } type => StoreElement(type, Pop()),
        ( >= Code.Ldind_I1 and <= Code.Ldind_I8, _) when Width(instruction) is { } type => Unary(type, place => $"Load<{type}>({place})"),
        ( >= Code.Stind_I1 and <= Code.Stind_I8, _) when Width(instruction) is { } type => StoreThrough(type, Pop(2)),

        // Unsigned arithmetic wraps as IL's does; in C++ a signed overflow is undefined.
        (Code.Add, _) => Binary((left, right) => $"{left.Type}({left.Unsigned} + {right.Unsigned})"),
        (Code.Sub, _) => Binary((left, right) => $"{left.Type}({left.Unsigned} - {right.Unsigned})"),
        (Code.Mul, _) => Binary((left, right) => $"{left.Type}({left.Unsigned} * {right.Unsigned})"),
        (Code.Div, _) => Divide("/"),
        (Code.Rem, _) => Divide("%"),
        (Code.And, _) => Binary((left, right) => $"{left} & {right}"),
        (Code.Or, _) => Binary((left, right) => $"{left} | {right}"),
        (Code.Xor, _) => Binary((left, right) => $"{left} ^ {right}"),
        (Code.Shl, _) => Binary((left, right) => $"{left.Type}({left.Unsigned} << {ShiftCount(left, right)})"),
        (Code.Shr, _) => Binary((left, right) => $"{left} >> {ShiftCount(left, right)}"),
        (Code.Neg, _) => Unary(_stack[^1].Type, value => $"{value.Type}(0 - {value.Unsigned})"),
        (Code.Not, _) => Unary(_stack[^1].Type, value => $"~{value}"),
        (Code.Conv_I1 or Code.Conv_U1 or Code.Conv_I2 or Code.Conv_U2 or Code.Conv_I4 or Code.Conv_I8, _) when Width(instruction) is { } type => Unary(type, value => $"{type}({value})"),

        // C# writes 0xFFFFFFFFL so, and an int masked by it. Other unsigned values behave differently on nanoCLR.
        (Code.Conv_U8, _) when _stack[^1].Type == CppType.Int32 => Unary(CppType.Int64, value => $"int64_t({value.Unsigned})"),

        (Code.Ceq or Code.Cgt or Code.Cgt_Un or Code.Clt or Code.Clt_Un, _) => Compare(Comparison(instruction)),
        (Code.Br, Instruction target) => End(GoTo(target)),
        (Code.Brtrue, Instruction target) => $"if ({Pop()}) {GoTo(target)}",
        (Code.Brfalse, Instruction target) => $"if (!{Pop()}) {GoTo(target)}",
        ( >= Code.Beq and <= Code.Blt_Un, Instruction target) => $"if ({Comparison(instruction)}) {GoTo(target)}",
        (Code.Switch, Instruction[] targets) => $"switch ({Pop()}) {{ {string.Concat(targets.Select((target, index) => $"case {index}: {GoTo(target)} "))}default: break; }}",
        (Code.Leave, _) => End("return Stop::None;"),
        (Code.Endfinally, _) => End($"NANOGC_TRY(stopped); {GoTo(_loop!.Exit)}"),
        (Code.Ret, _) => Return(),

        (Code.Call or Code.Callvirt, MethodReference callee) => Call(callee, instruction.OpCode.Code == Code.Callvirt),
        (Code.Throw, _) => Leave("throws"),
        (Code.Newobj or Code.Newarr or Code.Box or Code.Ldstr, _) => Leave("allocates on the platform's heap"),
        _ => throw Refuse($"there is no translation of `{instruction}`"),
    };

    /// <summary>The type that an instruction such as ldelem.u1 names.</summary>
    private static CppType? Width(Instruction instruction) => instruction.OpCode.Name[^2..] switch
    {
        "i1" => CppType.Int8,
        "u1" => CppType.UInt8,
        "i2" => CppType.Int16,
        "u2" => CppType.UInt16,
        "i4" => CppType.Int32,
        "i8" => CppType.Int64,
        _ => null,
    };

    private static string ShiftCount(Value shifted, Value count) => $"({count} & {(shifted.Type == CppType.Int64 ? 63 : 31)})";

    private static string NotNull(Value value) => $"NANOGC_REQUIRE({value} != nullptr, Stop::NullReference);";

    private static string StoreThrough(CppType type, Value[] operands) => $"Store({operands[0]}, {type}({operands[1]}));";

    private string Local(VariableDefinition local) => Variable(TypeOf(local.VariableType), $"local{local.Index}");

    private string Duplicate(Value top) => $"{Push(top.Type, top.Element)} = {top};";

    private string Unary(CppType result, Func<Value, string> operation)
    {
        Value operand = Pop();
        return $"{Push(result)} = {operation(operand)};";
    }

    private string Binary(Func<Value, Value, string> operation)
    {
        Value[] operands = Pop(2);
        return operands.All(operand => operand.Type.IsInteger) ? $"{Push(operands[0].Type)} = {operation(operands[0], operands[1])};" : throw Refuse("it does arithmetic on a pointer");
    }

    private string Divide(string sign)
    {
        (Value left, Value right) = (_stack[^2], _stack[^1]);
        string least = left.Type == CppType.Int64 ? "INT64_MIN" : "INT32_MIN";
        return $"NANOGC_REQUIRE({right} != 0 && ({right} != -1 || {left} != {least}), Stop::BadDivision); {Binary((_, _) => $"{left} {sign} {right}")}";
    }

    private string Comparison(Instruction instruction)
    {
        Value[] operands = Pop(2);
        string name = instruction.OpCode.Name;
        string sign = name[1..3] switch { "eq" => "==", "ne" => "!=", "ge" => ">=", "gt" => ">", "le" => "<=", _ => "<" };
        return name.EndsWith(".un", StringComparison.Ordinal) ? $"{operands[0].Unsigned} {sign} {operands[1].Unsigned}" : $"{operands[0]} {sign} {operands[1]}";
    }

    private string Compare(string comparison) => $"{Push(CppType.Int32)} = {comparison};";

    private string End(string statement)
    {
        _goesOn = false;
        return statement;
    }

    private string Return()
    {
        _returns = true;
        return End(function.Result == CppType.Nothing ? "return Stop::None;" : $"result = {Pop()}; return Stop::None;");
    }

    private string Length(Value array) => $"{NotNull(array)} {Push(CppType.Int32)} = int32_t(LengthOf({array}));";

    private string Element(string type, Func<string> use)
    {
        Value[] operands = Pop(2);
        return $"NANOGC_TRY(FindElement<{type}>({operands[0]}, {operands[1]}, {Variable(CppType.Pointer, "place")})); {use()}";
    }

    private string StoreElement(CppType type, Value value) => Element(type.Name, () => $"Store(place, {type}({value}));");

    private string Field(FieldReference reference, Func<string, string> use)
    {
        FieldDefinition field = reference.Resolve() ?? throw Refuse($"it uses a field of {reference.DeclaringType.Scope.Name}, which was not given");

        // The cells of a class from another assembly are not known, and a struct's are not reached through a reference.
        TypeDefinition root = field.DeclaringType;
        for (; root.BaseType is TypeDefinition parent; root = parent)
        {
        }

        if (root.BaseType.MetadataType != MetadataType.Object)
        {
            throw Refuse($"it uses {field.Name} of {field.DeclaringType.Name}, which derives from {root.BaseType.FullName}");
        }

        translation.Fields.Add(field);
        (int assembly, int cell) = (translation.Use(field.Module), translation.NumberingOf(field.Module).CellOf(field));
        Value? holder = field.IsStatic ? null : Pop();
        return $"{(holder is null ? use($"StaticsOf({assembly})[{cell}]") : $"{NotNull(holder)} {use($"{holder}[{cell}]")}")} // {field.Name}";
    }

    private string StoreField(FieldReference field, Value value) =>
        Field(field, cell => TypeOf(field.FieldType).IsInteger ? $"Store(NumberIn({cell}), {value});" : $"SetReferenceIn({cell}, {value});");
}
