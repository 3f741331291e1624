using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;

namespace NanoGc.Tests.Weaving;

/// <summary>
/// Checks an assembly's IL by the typing rules of ECMA-335, partition III: every member exists, every instruction gets
/// the kinds of value that it takes, stacks agree where paths join, and regions are entered and left as they must be.
/// It shares no code with the weaver. It does not check access, and passes anything that involves a type parameter.
/// </summary>
internal sealed class IlVerifier(MethodDefinition method)
{
    private readonly TypeSystem _system = method.Module.TypeSystem;
    private readonly Dictionary<Instruction, Value[]> _stacks = [];
    private readonly Stack<Instruction> _pending = [];
    private List<Value> _stack;

    private enum Kind
    {
        Int32,
        Int64,
        Native,
        Float,
        Object,
        Pointer,
        Struct,
        Open,
    }

    public static List<string> Check(string path, IEnumerable<string> references)
    {
        using var resolver = new Resolver(references);
        using var module = ModuleDefinition.ReadModule(path, new ReaderParameters { AssemblyResolver = resolver });
        return Check(module);
    }

    public static List<string> Check(ModuleDefinition module) =>
        [.. module.GetTypes().SelectMany(type => type.Methods).Where(method => method.HasBody).Select(method => new IlVerifier(method).Fault()).OfType<string>()];

    private static void Require(bool holds, string rule)
    {
        if (!holds)
        {
            throw new InvalidProgramException(rule);
        }
    }

    private static Value Of(TypeReference type) => type switch
    {
        IModifierType or PinnedType => Of(((TypeSpecification)type).ElementType),
        ByReferenceType pointer => new(Kind.Pointer, pointer.ElementType),
        GenericParameter => new(Kind.Open),
        PointerType or FunctionPointerType or { MetadataType: MetadataType.IntPtr or MetadataType.UIntPtr } => new(Kind.Native),
        { MetadataType: MetadataType.Int64 or MetadataType.UInt64 } => new(Kind.Int64),
        { MetadataType: MetadataType.Single or MetadataType.Double } => new(Kind.Float),
        { IsPrimitive: true } => new(Kind.Int32),
        ArrayType => new(Kind.Object, type),
        _ => type.Resolve() switch
        {
            null => throw new InvalidProgramException($"{type} does not exist"),
            { IsEnum: true } named => Of(named.GetEnumUnderlyingType()),
            var named => new(named.IsValueType ? Kind.Struct : Kind.Object, type),
        },
    };

    private static IEnumerable<TypeDefinition> Ancestors(TypeDefinition type) =>
        type is null ? [] : [type, .. type.Interfaces.SelectMany(implemented => Ancestors(implemented.InterfaceType.Resolve())), .. Ancestors(type.BaseType?.Resolve())];

    private static bool Fits(Value value, Value place) => (value.Kind, place.Kind) switch
    {
        (Kind.Open, _) or (_, Kind.Open) or (Kind.Int32, Kind.Native) => true,
        _ when value.Kind != place.Kind => false,
        _ when value.Type is null || place.Type is null || place.Type.MetadataType == MetadataType.Object => true,
        (Kind.Pointer, _) => Fits(Of(value.Type), Of(place.Type)),
        _ when value.Type is ArrayType array => place.Type is ArrayType target ? Fits(Of(array.ElementType), Of(target.ElementType)) : place.Type.Name == "Array" || place.Type.Resolve().IsInterface,
        _ => place.Type is not ArrayType && Ancestors(value.Type.Resolve()).Any(ancestor => ancestor.FullName == place.Type.Resolve().FullName),
    };

    private static Value Named(OpCode code) => code.Name.Replace(".un", "").Split('.')[^1] switch
    {
        "i8" or "u8" => new(Kind.Int64),
        "r4" or "r8" or "r" => new(Kind.Float),
        "i" or "u" => new(Kind.Native),
        "ref" => new(Kind.Object),
        _ => new(Kind.Int32),
    };

    private string Fault()
    {
        method.Body.SimplifyMacros();
        Instruction current = method.Body.Instructions[0];
        try
        {
            Reach(current, []);
            foreach (ExceptionHandler handler in method.Body.ExceptionHandlers)
            {
                Value[] caught = handler.HandlerType is ExceptionHandlerType.Finally or ExceptionHandlerType.Fault ? [] : [Of(handler.CatchType ?? _system.Object)];
                new[] { handler.FilterStart, handler.HandlerStart }.OfType<Instruction>().ToList().ForEach(start => Reach(start, caught));
            }

            while (_pending.TryPop(out current))
            {
                _stack = [.. _stacks[current]];
                Require(_stack.Count == 0 || method.Body.ExceptionHandlers.All(handler => handler.TryStart != current), "a try block starts with an empty stack");
                Step(current);
                Follow(current);
            }

            return null;
        }
        catch (InvalidProgramException fault)
        {
            return $"{method.FullName} at {current}: {fault.Message}";
        }
    }

    private IEnumerable<Instruction> RegionsOf(Instruction instruction) => method.Body.ExceptionHandlers
        .SelectMany(handler => new[] { (Start: handler.TryStart, End: handler.TryEnd), (Start: handler.FilterStart ?? handler.HandlerStart, End: handler.HandlerEnd) })
        .Where(region => instruction.Offset >= region.Start.Offset && instruction.Offset < (region.End?.Offset ?? int.MaxValue)).Select(region => region.Start);

    private void Follow(Instruction instruction)
    {
        bool continues = instruction.OpCode.FlowControl is not (FlowControl.Branch or FlowControl.Return or FlowControl.Throw);
        Require(!continues || instruction.Next is not null, "control runs off the end");
        Require(instruction.OpCode != OpCodes.Ret || !RegionsOf(instruction).Any(), "ret is outside all regions");
        Instruction[] targets = instruction.Operand as Instruction[] ?? (instruction.Operand is Instruction one ? [one] : []);
        foreach (Instruction next in continues ? targets.Append(instruction.Next) : targets)
        {
            Require(RegionsOf(next).Except(RegionsOf(instruction)).All(start => start == next), "a region is entered at its start");
            Require(instruction.OpCode == OpCodes.Leave || !RegionsOf(instruction).Except(RegionsOf(next)).Any(), "a region is left by leave");
            Reach(next, instruction.OpCode == OpCodes.Leave ? [] : [.. _stack]);
        }
    }

    private void Reach(Instruction instruction, Value[] stack)
    {
        if (_stacks.TryGetValue(instruction, out Value[] known))
        {
            Require(known.Length == stack.Length && known.Zip(stack).All(pair => pair.First.Kind == pair.Second.Kind || Fits(pair.First, pair.Second) || Fits(pair.Second, pair.First)), "stacks agree where paths join");
            return;
        }

        _stacks[instruction] = stack;
        _pending.Push(instruction);
    }

    private Value Pop(params Kind[] kinds)
    {
        Require(_stack.Count > 0, "the stack is not empty");
        Value value = _stack[^1];
        _stack.RemoveAt(_stack.Count - 1);
        Require(kinds.Length == 0 || value.Kind == Kind.Open || kinds.Contains(value.Kind), $"it takes {string.Join(" or ", kinds)}, not {value}");
        return value;
    }

    private void Pop(Value place)
    {
        Value value = Pop();
        Require(Fits(value, place), $"it takes {place}, not {value}");
    }

    private void PopOwner(TypeReference type)
    {
        Value owner = Pop();
        Require(owner.Kind is Kind.Pointer or Kind.Native or Kind.Struct ? type.Resolve().IsValueType : Fits(owner, new(Kind.Object, type)), $"it takes a {type}, not {owner}");
    }

    private Value PopElement()
    {
        Pop(Kind.Int32, Kind.Native);
        Value array = Pop(Kind.Object);
        Require(array.Type is null or ArrayType, $"it takes an array, not {array}");
        return array.Type is ArrayType known ? Of(known.ElementType) : new(Kind.Open);
    }

    private Value PopPointer() => Pop(Kind.Pointer, Kind.Native) is { Type: { } target } ? Of(target) : new(Kind.Open);

    private void Step(Instruction instruction)
    {
        OpCode code = instruction.OpCode;
        object operand = instruction.Operand;
        Require(operand is not FieldReference named || named.Resolve()?.IsStatic == (code.Name.Contains("sfld") || code == OpCodes.Ldtoken), "its field exists");
        TypeReference type = operand switch
        {
            FieldReference field => field.FieldType,
            VariableDefinition variable => variable.VariableType,
            ParameterDefinition parameter => parameter.ParameterType,
            _ => operand as TypeReference,
        };
        Value Typed() => type is null ? Named(code) : Of(type);
        Value pushed = null;
        switch (code.Name.Split('.')[0])
        {
            case "call" or "callvirt" or "newobj":
                pushed = Call(instruction, (MethodReference)operand);
                break;
            case "ldarg" or "ldloc" or "ldsfld" or "ldc":
                pushed = Typed();
                break;
            case "starg" or "stloc" or "stsfld" or "stfld":
                Pop(Typed());
                break;
            case "ldarga" or "ldloca" or "ldsflda" or "ldflda":
                pushed = new(Kind.Pointer, type);
                break;
            case "ldfld":
                pushed = Typed();
                break;
            case "ldelem" or "ldind" or "ldobj":
                pushed = code.Name.StartsWith("ldelem", StringComparison.Ordinal) ? PopElement() : PopPointer();
                Require(Fits(pushed, Typed()), $"it loads {Typed()}, not {pushed}");
                pushed = pushed.Kind == Kind.Open ? Typed() : pushed;
                break;
            case "stelem" or "stind" or "stobj":
                Pop(Typed());
                Require(Fits(code.Name.StartsWith("stelem", StringComparison.Ordinal) ? PopElement() : PopPointer(), Typed()), "it stores what the place holds");
                break;
            case "ret":
                Require(_stack.Count == (method.ReturnType.GetElementType().MetadataType == MetadataType.Void && !method.ReturnType.IsPointer ? 0 : 1), "only the result is on the stack");
                _stack.ToList().ForEach(_ => Pop(Of(method.ReturnType)));
                break;
            case "dup":
                _stack.Add(pushed = Pop());
                break;
            default:
                pushed = Compute(code, type);
                break;
        }

        if (code.Code is Code.Ldfld or Code.Ldflda or Code.Stfld)
        {
            PopOwner(((FieldReference)operand).DeclaringType);
        }

        _stack.AddRange(pushed is null ? [] : [pushed]);
    }

    private Value Compute(OpCode code, TypeReference type)
    {
        string name = code.Name.Split('.')[0];
        bool isComparison = name is "ceq" or "cgt" or "clt" or "beq" or "bne" or "bge" or "bgt" or "ble" or "blt";
        if (isComparison || name is "add" or "sub" or "mul" or "div" or "rem" or "and" or "or" or "xor")
        {
            (Value right, Value left) = (Pop(), Pop());
            Kind[] kinds = [.. new[] { left.Kind, right.Kind }.Distinct().Order()];
            Require(kinds is [Kind.Int32 or Kind.Int64 or Kind.Native or Kind.Float or Kind.Pointer] or [Kind.Int32, Kind.Native] or [Kind.Int32 or Kind.Native, Kind.Pointer] or [.., Kind.Open]
                || (isComparison && kinds is [Kind.Object]), $"its operands agree, unlike {left} and {right}");
            return !isComparison ? (left.Kind >= right.Kind ? left : right) : name[0] == 'c' ? new(Kind.Int32) : null;
        }

        (Kind[][] takes, Func<Value, Value> gives) = name switch
        {
            "shl" or "shr" => ([[Kind.Int32, Kind.Native], [Kind.Int32, Kind.Int64, Kind.Native]], last => last),
            "neg" or "not" => ([[Kind.Int32, Kind.Int64, Kind.Native, Kind.Float]], last => last),
            "conv" => ([[Kind.Int32, Kind.Int64, Kind.Native, Kind.Float, Kind.Pointer]], _ => Named(code)),
            "brtrue" or "brfalse" => ([[Kind.Int32, Kind.Int64, Kind.Native, Kind.Object, Kind.Pointer]], _ => null),
            "switch" or "endfilter" => ([[Kind.Int32]], _ => null),
            "throw" => ([[Kind.Object]], _ => null),
            "castclass" or "isinst" => ([[Kind.Object]], _ => new(Kind.Object, type)),
            "unbox" => ([[Kind.Object]], _ => code == OpCodes.Unbox ? new(Kind.Pointer, type) : Of(type)),
            "box" => ([Of(type).Kind == Kind.Open ? [] : [Of(type).Kind]], _ => new(Kind.Object)),
            "newarr" => ([[Kind.Int32, Kind.Native]], _ => new(Kind.Object, new ArrayType(type))),
            "ldlen" or "ldvirtftn" => ([[Kind.Object]], _ => new(Kind.Native)),
            "ldelema" => ([[Kind.Int32, Kind.Native], [Kind.Object]], _ => new(Kind.Pointer, type)),
            "initobj" => ([[Kind.Pointer, Kind.Native]], _ => null),
            "localloc" => ([[Kind.Int32, Kind.Native]], _ => new(Kind.Native)),
            "pop" => ([[]], _ => null),
            "ldnull" => ([], _ => new(Kind.Object)),
            "ldstr" => ([], _ => Of(_system.String)),
            "ldftn" => ([], _ => new(Kind.Native)),
            "ldtoken" => ([], _ => new(Kind.Struct)),
            "sizeof" => ([], _ => new(Kind.Int32)),
            "nop" or "br" or "leave" or "endfinally" or "rethrow" or "constrained" or "volatile" or "readonly" => ((Kind[][])[], (Func<Value, Value>)(_ => null)),
            _ => throw new InvalidProgramException("the verifier knows the instruction"),
        };
        return gives(takes.Select(kinds => Pop(kinds)).ToList().LastOrDefault());
    }

    private Value Call(Instruction instruction, MethodReference callee)
    {
        MethodDefinition definition = callee.DeclaringType.IsArray ? null : callee.Resolve();
        Require(callee.DeclaringType.IsArray || definition?.HasThis == callee.HasThis, "its method exists");
        Require(instruction.OpCode == OpCodes.Callvirt ? callee.HasThis : definition?.IsAbstract != true, "the instruction suits the method");
        callee.Parameters.Reverse().ToList().ForEach(parameter => Pop(Of(parameter.ParameterType)));
        if (instruction.OpCode == OpCodes.Newobj)
        {
            Require(definition?.DeclaringType.IsAbstract != true, "its class is not abstract");
            return Of(callee.DeclaringType);
        }

        if (callee.HasThis && instruction.Previous?.OpCode == OpCodes.Constrained)
        {
            Pop(Kind.Pointer);
        }
        else if (callee.HasThis)
        {
            PopOwner(callee.DeclaringType);
        }

        return callee.ReturnType.GetElementType().MetadataType == MetadataType.Void && !callee.ReturnType.IsPointer ? null : Of(callee.ReturnType);
    }

    private sealed record Value(Kind Kind, TypeReference Type = null)
    {
        public override string ToString() => $"{Kind} {Type}".Trim();
    }

    public sealed class Resolver(IEnumerable<string> paths) : DefaultAssemblyResolver
    {
        public override AssemblyDefinition Resolve(AssemblyNameReference name, ReaderParameters parameters) => paths.FirstOrDefault(path => Path.GetFileNameWithoutExtension(path) == name.Name) is { } found
            ? AssemblyDefinition.ReadAssembly(found, new ReaderParameters { AssemblyResolver = this }) : base.Resolve(name, parameters);
    }
}
