using NanoGc.Weaving.Generics;
using NanoGc.Weaving.Model;

namespace NanoGc.Weaving.Ir;

/// <summary>Turns one method's IL into operations on registers, closing each type and member, and putting some calls in line.</summary>
internal sealed partial class IrBuilder(ModuleDefinition module, ArenaTypes types, Support support, Report report)
{
    private readonly Specialiser _specialiser = types.Specialiser;
    private readonly StackTypes _stackTypes = new(module, types, support);
    private readonly OpWriter _writer = new(module, support);
    private readonly Stack<MethodDefinition> _inlined = [];
    private MethodIr _ir = null!;

    /// <summary>Returns null where the method is refused.</summary>
    public MethodIr? Build(MethodDefinition method, Site site)
    {
        _ir = new MethodIr(method, site) { Ops = _writer.Ops };
        _writer.Source.Site = _specialiser.Site = site;
        int replacements = _specialiser.Replacements;
        try
        {
            if (method.HasThis)
            {
                TypeReference self = SelfType(method.DeclaringType);
                _ir.Parameters.Add(new Reg(self.IsValueType ? new ByReferenceType(self) : self) { Parameter = method.Body.ThisParameter });
            }

            _ir.Parameters.AddRange(method.Parameters.Select(parameter => new Reg(_specialiser.Close(parameter.ParameterType).Bare()) { Parameter = parameter }));
            Translate(method, _ir.Parameters, result: null);
        }
        catch (RefusedException refused)
        {
            report.Add(refused.Refusal, _writer.Source.Site);
            return null;
        }

        _ir.IsChanged |= _specialiser.Replacements != replacements || _specialiser.OriginOf(method) is not null;
        return _ir;
    }

    private static TypeReference SelfType(TypeDefinition type)
    {
        if (!type.HasGenericParameters)
        {
            return type;
        }

        var instance = new GenericInstanceType(type);
        type.GenericParameters.ToList().ForEach(instance.GenericArguments.Add);
        return instance;
    }

    private static IEnumerable<ScopeDebugInformation> Scopes(ScopeDebugInformation? scope) => scope is null ? [] : scope.Scopes.SelectMany(Scopes).Prepend(scope);

    private void Translate(MethodDefinition method, List<Reg> parameters, Reg? result)
    {
        MethodDefinition written = types.Written(method);
        TypeArguments? arguments = _specialiser.OriginOf(method)?.Arguments;
        bool isOwn = _inlined.Count == 0;
        ILookup<int, string> names = Scopes(isOwn ? written.DebugInformation.Scope : null).SelectMany(scope => scope.Variables).ToLookup(variable => variable.Index, variable => variable.Name);
        var body = new Body(written.Body, arguments, parameters, result,
            [.. written.Body.Variables.Select(variable => new Reg(_specialiser.Close(variable.VariableType, arguments)) { Name = names[variable.Index].FirstOrDefault() })]);
        ILookup<int, SequencePoint> points = (isOwn ? written.DebugInformation.SequencePoints : []).ToLookup(point => point.Offset);
        foreach (Instruction instruction in written.Body.Instructions)
        {
            if (points[instruction.Offset].FirstOrDefault() is { } point)
            {
                _specialiser.Site = point.IsHidden ? _specialiser.Site : new Site(written, point);
                _writer.Source = new Op(OpKind.Label, null) { Site = _specialiser.Site, Point = point };
            }

            Arrive(body, instruction);
            (OpCode code, object? operand) = Opcodes.Expand(instruction);
            Translate(body, code, Close(body, operand), instruction);
        }

        if (body.Labels.TryGetValue(Body.End, out Op? end))
        {
            _writer.Add(end);
        }

        foreach (ExceptionHandler handler in written.Body.ExceptionHandlers)
        {
            _ir.Handlers.Add(new Handler(handler.HandlerType, handler.CatchType is null ? null : _specialiser.Close(handler.CatchType, arguments), body.LabelOf(handler.TryStart),
                body.LabelOf(handler.TryEnd), handler.FilterStart is null ? null : body.LabelOf(handler.FilterStart), body.LabelOf(handler.HandlerStart), body.LabelOf(handler.HandlerEnd)));
        }
    }

    private object? Close(Body body, object? operand) => operand switch
    {
        TypeReference type => _specialiser.Close(type, body.Arguments),
        FieldReference field => _specialiser.Close(field, body.Arguments),
        MethodReference method => _specialiser.Close(method, body.Arguments),
        Instruction target => body.LabelOf(target),
        Instruction[] targets => targets.Select(body.LabelOf).ToArray(),
        _ => operand,
    };

    /// <summary>Joins the stacks of all the ways to an instruction. C# jumps backwards only with an empty stack.</summary>
    private void Arrive(Body body, Instruction instruction)
    {
        if (!body.Labels.TryGetValue(instruction.Offset, out Op? label))
        {
            return;
        }

        _writer.Add(label);
        List<(Op From, Reg[] Stack)> ways = [.. body.Jumps.Where(jump => jump.From.Targets.Contains(label)), .. body.IsReached ? [(label, body.Stack.ToArray())] : Array.Empty<(Op, Reg[])>()];
        body.Stack.Clear();
        for (int depth = 0; depth < (ways.Count == 0 ? 0 : ways[0].Stack.Length); depth++)
        {
            Reg[] values = [.. ways.Select(way => way.Stack[depth])];
            Reg joined = values.Distinct().Count() == 1 ? values[0] : values.Select(value => value.Type).Aggregate(_stackTypes.Merge) is { } type ? new Reg(type) : Reg.Null();
            foreach ((Op from, Reg[] stack) in ways.Where(way => way.Stack[depth] != joined && !joined.IsNull))
            {
                _writer.Ops.Insert(_writer.Ops.LastIndexOf(from), new Op(OpKind.Copy, joined, stack[depth]).At(from));
            }

            body.Stack.Add(joined);
        }

        body.IsReached = true;
        if (body.Source.ExceptionHandlers.FirstOrDefault(handler => handler.HandlerType is ExceptionHandlerType.Catch or ExceptionHandlerType.Filter
            && (handler.HandlerStart == instruction || handler.FilterStart == instruction)) is { } caught)
        {
            body.Stack.Add(_writer.Add(new Op(OpKind.Caught, Reg.Temp(_specialiser.Close(caught.CatchType ?? module.TypeSystem.Object, body.Arguments)))).Dest!);
        }
    }

    private void Translate(Body body, OpCode code, object? operand, Instruction instruction)
    {
        List<Reg> variables = code.Code is Code.Ldarg or Code.Ldarga or Code.Starg ? body.Parameters : body.Variables;
        switch (code.Code)
        {
            case Code.Ldarg or Code.Ldloc:
                body.Push(Snapshot(variables[(int)operand!]));
                break;
            case Code.Ldarga or Code.Ldloca:
                body.Push(AddressOf(variables[(int)operand!]));
                break;
            case Code.Starg or Code.Stloc:
                _writer.Copy(variables[(int)operand!], body.Pop(1)[0]);
                break;
            case Code.Ldnull:
                body.Push(Reg.Null());
                break;
            case Code.Ldc_I4 or Code.Ldc_I8 or Code.Ldc_R4 or Code.Ldc_R8 or Code.Ldtoken:
                body.Push(new Reg(_stackTypes.Result(code, operand, [])) { Constant = new Literal(code, operand) });
                break;
            case Code.Dup:
                body.Push(body.Stack[^1]);
                break;
            case Code.Pop:
                body.Pop(1);
                break;
            case Code.Ret:
                Return(body, instruction);
                break;
            case Code.Call or Code.Callvirt or Code.Newobj or Code.Calli:
                Call(body, code, (IMethodSignature)operand!);
                break;
            case Code.Constrained or Code.Volatile or Code.Readonly or Code.Unaligned or Code.Tail:
                body.Prefixes.Add(new Literal(code, instruction.Operand is byte alignment ? alignment : operand));
                break;
            case Code.Nop when _inlined.Count > 0:
                break;
            default:
                Plain(body, code, operand, instruction);
                break;
        }
    }

    private Reg Snapshot(Reg variable) => _writer.Add(new Op(OpKind.Copy, Reg.Temp(variable.Type!.Bare()), variable)).Dest!;

    private Reg AddressOf(Reg variable) => _writer.Add(new Op(OpKind.Address, Reg.Temp(new ByReferenceType(variable.Type!.Bare())), variable)).Dest!;

    private void Return(Body body, Instruction instruction)
    {
        Reg[] value = body.Pop(body.Stack.Count);
        body.IsReached = false;
        if (_inlined.Count == 0)
        {
            _writer.Do(OpCodes.Ret, null, value);
            return;
        }

        if (body.Result is not null)
        {
            _writer.Copy(body.Result, value[0]);
        }

        if (instruction.Next is not null)
        {
            _writer.Do(OpCodes.Br, body.LabelOf(null));
        }
    }

    private void Plain(Body body, OpCode code, object? operand, Instruction instruction)
    {
        Reg[] args = body.Pop(Opcodes.Pops(code));

        // Generic code has one instruction for all types, where nanoCLR and the later steps expect the usual one for each.
        if (operand is TypeReference type && (instruction.Operand is GenericParameter || code == OpCodes.Initobj))
        {
            if (code == OpCodes.Box && Opcodes.IsObject(type))
            {
                body.Push(args[0]);
                return;
            }

            (code, operand, args) = (code.Code, Opcodes.Zero(type)) switch
            {
                (Code.Initobj, { } zero) => (Opcodes.Typed("stind", type)!.Value, null, [args[0], zero]),
                (Code.Ldobj, { }) => (Opcodes.Typed("ldind", type)!.Value, null, args),
                (Code.Stobj, { }) => (Opcodes.Typed("stind", type)!.Value, null, args),
                (Code.Ldelem_Any, { }) => (Opcodes.Typed("ldelem", type)!.Value, null, args),
                (Code.Stelem_Any, { }) => (Opcodes.Typed("stelem", type)!.Value, null, args),
                (Code.Unbox_Any, { IsNull: true }) => (OpCodes.Castclass, operand, args),
                _ => (code, operand, args),
            };
        }

        Op op = _writer.Add(Op.Plain(code, operand, code.StackBehaviourPush == StackBehaviour.Push0 ? null : Reg.Temp(_stackTypes.Result(code, operand, args)), args));
        op.Prefixes = body.TakePrefixes();
        body.Push(op.Dest);
        if (op.Targets.Any() && code != OpCodes.Leave)
        {
            body.Jumps.Add(body.Stack.Count == 0 || !op.Targets.Any(_writer.Ops.Contains) ? (op, [.. body.Stack]) : throw Refusals.Unsupported("A loop inside an expression").Exception());
        }

        if (!op.FallsThrough)
        {
            body.IsReached = false;
            body.Stack.Clear();
        }
    }

    /// <summary>The state of one method's translation; a method that is put in line has its own.</summary>
    private sealed record Body(MethodBody Source, TypeArguments? Arguments, List<Reg> Parameters, Reg? Result, List<Reg> Variables)
    {
        public const int End = -1;

        public Dictionary<int, Op> Labels { get; } = Source.Instructions
            .SelectMany(instruction => instruction.Operand as Instruction[] ?? (instruction.Operand is Instruction target ? [target] : [])).Select(target => target.Offset)
            .Concat(Source.ExceptionHandlers.SelectMany(handler => new[] { handler.TryStart, handler.TryEnd, handler.FilterStart ?? handler.HandlerStart, handler.HandlerStart, handler.HandlerEnd })
                .Select(edge => edge?.Offset ?? End))
            .Distinct().ToDictionary(offset => offset, _ => Op.Label());

        public List<Reg> Stack { get; } = [];

        public List<(Op From, Reg[] Stack)> Jumps { get; } = [];

        public List<Literal> Prefixes { get; } = [];

        public bool IsReached { get; set; } = true;

        public Op LabelOf(Instruction? instruction) => Labels.GetValueOrDefault(instruction?.Offset ?? End) ?? (Labels[End] = Op.Label());

        public void Push(Reg? value) => Stack.AddRange(value is null ? [] : [value]);

        public Reg[] Pop(int count)
        {
            Reg[] popped = [.. Stack.TakeLast(count)];
            Stack.RemoveRange(Stack.Count - count, count);
            return popped;
        }

        public List<Literal> TakePrefixes()
        {
            List<Literal> taken = [.. Prefixes];
            Prefixes.Clear();
            return taken;
        }
    }
}
