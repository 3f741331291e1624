using Mono.Cecil.Rocks;
using NanoGc.Weaving.Ir;

namespace NanoGc.Weaving.Emission;

/// <summary>Where accesses are written out in line, which is several times faster on nanoCLR than a call, and several times larger.</summary>
internal enum Inlining
{
    Everywhere,
    InLoops,
    Nowhere,
}

/// <summary>Writes a method's IL and its lines from its lowered operations.</summary>
internal sealed partial class Emitter(MethodIr ir, Support support, Inlining inlining, Dictionary<Stable, Reg> cached)
{
    private readonly MethodBody _body = new(ir.Method) { InitLocals = true };
    private readonly Dictionary<Op, int> _labels = [];
    private readonly List<(Instruction Branch, object Labels)> _branches = [];
    private readonly Dictionary<int, SequencePoint> _points = [];
    private readonly Variables _variables = new(ir);
    private readonly HashSet<Op> _inLoops = InLoops(ir.Ops);
    private readonly HashSet<Reg> _used = [.. ir.Ops.SelectMany(op => op.Args)];
    private readonly StaticCache _cache = new();
    private SequencePoint? _point;
    private bool _isInLine;
    private bool _isInLoop;

    public static void Write(MethodIr ir, Support support, Inlining inlining)
    {
        var trial = new Emitter(ir, support, inlining, []);
        trial.EmitStatements();
        var emitter = new Emitter(ir, support, inlining, trial._cache.Choose(ir.Method.Module.TypeSystem.Int32, support));
        emitter.EmitStatements();
        emitter.Finish();
    }

    private void EmitStatements()
    {
        if (ir.Claim is null)
        {
            Refresh(isClaimed: true);
        }

        foreach (Tree statement in Tree.Of(ir))
        {
            Op op = statement.Op;
            Emit(statement);
            if (op.Dest is { } dest)
            {
                Store(dest);
            }

            bool startsFinally = op.Kind == OpKind.Label && ir.Handlers.Any(handler => handler.Start == op && handler.Type is ExceptionHandlerType.Finally or ExceptionHandlerType.Fault && !handler.EndsClaim);
            bool claims = op.Dest is not null && op.Dest == ir.Claim && op.Args[0].Constant is null;
            if (startsFinally || claims || op.Kind == OpKind.Caught)
            {
                Refresh(isClaimed: claims);
            }

            _variables.EndStatement(op);
        }
    }

    private void Finish()
    {
        foreach ((Instruction branch, object labels) in _branches)
        {
            branch.Operand = labels is Op[] table ? table.Select(At).ToArray() : At((Op)labels);
        }

        ir.Handlers.ForEach(handler => _body.ExceptionHandlers.Add(new ExceptionHandler(handler.Type)
        {
            CatchType = handler.Catches,
            TryStart = At(handler.TryStart),
            TryEnd = At(handler.TryEnd),
            FilterStart = handler.FilterStart is null ? null : At(handler.FilterStart),
            HandlerStart = At(handler.Start),
            HandlerEnd = At(handler.End),
        }));
        _variables.All.ForEach(_body.Variables.Add);
        _body.OptimizeMacros();
        Install();
    }

    private static HashSet<Op> InLoops(List<Op> ops)
    {
        Dictionary<Op, int> indexes = ops.Index().ToDictionary(step => step.Item, step => step.Index);
        return [.. ops.Index().SelectMany(step => step.Item.Targets.Select(label => indexes[label]).Where(start => start < step.Index).SelectMany(start => ops[start..step.Index]))];
    }

    private Instruction? At(Op label) => _body.Instructions.ElementAtOrDefault(_labels[label]);

    private void Install()
    {
        MethodDebugInformation symbols = ir.Method.DebugInformation;
        ImportDebugInformation? imports = symbols.Scope?.Import;
        ir.Method.Body = _body;
        ir.Method.CustomDebugInformations.Clear();
        symbols.CustomDebugInformations.Clear();
        symbols.SequencePoints.Clear();
        foreach ((int index, SequencePoint point) in _points.Where(pair => pair.Key < _body.Instructions.Count).OrderBy(pair => pair.Key))
        {
            symbols.SequencePoints.Add(new SequencePoint(_body.Instructions[index], point.Document)
            {
                StartLine = point.StartLine,
                StartColumn = point.StartColumn,
                EndLine = point.EndLine,
                EndColumn = point.EndColumn,
            });
        }

        symbols.Scope = symbols.HasSequencePoints ? new ScopeDebugInformation(_body.Instructions[0], null) { Import = imports } : null;
        foreach ((string name, VariableDefinition variable) in symbols.Scope is null ? [] : _variables.Named)
        {
            symbols.Scope!.Variables.Add(new VariableDebugInformation(variable, name));
        }
    }

    private void Emit(Tree tree)
    {
        Op op = tree.Op;
        MarkLine(op);
        foreach ((Tree? input, Reg arg) in op.Kind is OpKind.Plain or OpKind.Copy ? tree.Inputs.Zip(op.Args) : [])
        {
            if (input is null)
            {
                Load(arg);
            }
            else
            {
                Emit(input);
            }
        }

        MarkLine(op);
        _isInLoop = _inLoops.Contains(op);
        _isInLine = inlining == Inlining.Everywhere || (inlining == Inlining.InLoops && _isInLoop);
        switch (op.Kind)
        {
            case OpKind.Copy or OpKind.Caught:
                break;
            case OpKind.Label:
                Mark(op);
                break;
            case OpKind.Address:
                Add(op.Args[0].Parameter is null ? OpCodes.Ldloca : OpCodes.Ldarga, op.Args[0].Parameter ?? (object)_variables.Of(op.Args[0]));
                break;
            case OpKind.Plain:
                Holding(op.Held, () =>
                {
                    op.Prefixes.Append(new Literal(op.Code, op.Operand)).ToList().ForEach(step => Add(step.Code, step.Operand));
                    if (op.Effect.HasFlag(Effect.Collects))
                    {
                        Refresh(op.Effect.HasFlag(Effect.Touches));
                    }
                });
                break;
            default:
                EmitArenaOp(op);
                break;
        }
    }

    private void MarkLine(Op op)
    {
        if (op.Point is not null && op.Point != _point && op.Kind != OpKind.Label)
        {
            _points[_body.Instructions.Count] = _point = op.Point;
        }
    }

    private void Mark(Op label) => _labels[label] = _body.Instructions.Count;

    private void Add(OpCode code, object? operand = null)
    {
        var instruction = Instruction.Create(OpCodes.Nop);
        (instruction.OpCode, instruction.Operand) = (code, operand);
        _body.Instructions.Add(instruction);
        if (operand is Op or Op[])
        {
            _branches.Add((instruction, operand));
        }
    }

    private void Load(Reg reg)
    {
        Literal load = reg.Constant ?? (reg.Parameter is null ? new Literal(OpCodes.Ldloc, _variables.Of(reg))
            : reg.Parameter.Index < 0 ? new Literal(OpCodes.Ldarg_0) : new Literal(OpCodes.Ldarg, reg.Parameter));
        Add(load.Code, load.Operand);
    }

    private void Store(Reg reg)
    {
        if (reg.IsTemp && !_used.Contains(reg))
        {
            Add(OpCodes.Pop);
        }
        else
        {
            Add(reg.Parameter is null ? OpCodes.Stloc : OpCodes.Starg, reg.Parameter ?? (object)_variables.Of(reg));
        }
    }
}
