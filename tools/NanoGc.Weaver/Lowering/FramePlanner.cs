using NanoGc.Weaving.Analysis;
using NanoGc.Weaving.Ir;

namespace NanoGc.Weaving.Lowering;

/// <summary>
/// Makes a lowered method safe for the collector and for threads. Most references stay in variables, and are held in the
/// table of frames only during an operation that may collect. One whose address is taken, or that a handler needs, is
/// resident: it lives in that table. A method that ordinary code can call claims the heap just before it first touches
/// it, and gives the claim up when it returns, or may wait while it holds no reference.
/// </summary>
internal sealed class FramePlanner
{
    private readonly MethodIr _ir;
    private readonly Support _support;
    private readonly OpWriter _out;
    private readonly FlowGraph _graph;
    private readonly HashSet<Reg>[] _live;
    private readonly HashSet<Reg>?[] _mayBeSet;
    private readonly List<Reg> _residents;
    private readonly Reg _frame;
    private readonly Reg? _claim;

    public FramePlanner(ModuleDefinition module, Support support, MethodIr ir, bool isClaimedByCallers)
    {
        (_ir, _support) = (ir, support);
        _out = new OpWriter(module, support) { Source = new Op(OpKind.Label, null) { Site = ir.Site } };
        _graph = new FlowGraph(ir);
        _live = _graph.Live(IsTracked);
        _mayBeSet = _graph.Forward(ir.Parameters.Where(IsTracked), (op, _, before) => MayBeSetAfter(op, before), onEveryPath: false);
        _residents = [.. ir.Ops.Where(op => op.Kind == OpKind.Address && op.Args[0].IsReference).Select(op => op.Args[0]).Concat(ir.Handlers.SelectMany(NeededBy)).Distinct()];
        _frame = new Reg(_out.Int32);
        _claim = ir.Claim = isClaimedByCallers ? null : new Reg(_out.Int32);
    }

    public void Run()
    {
        foreach ((int index, Op op) in _ir.Ops.Index())
        {
            op.Held = op.Effect.HasFlag(Effect.Collects) ? [.. KeptAcross(index).Where(reg => reg.IsReference).Except(_residents)] : [];
            bool usesFrame = op.Held.Count > 0 || op.Args.Any(_residents.Contains) || (_residents.Contains(op.Dest!) && !StoresNull(op));
            op.Effect |= usesFrame ? Effect.Touches : Effect.None;
        }

        if (_claim is null)
        {
            PlanForClaimedMethod();
        }
        else if (_ir.Ops.Any(Touches))
        {
            PlanClaims();
        }
        else
        {
            return;
        }

        _ir.IsChanged = true;
        _ir.Ops = _out.Ops;
    }

    private static bool IsTracked(Reg reg) => reg.IsReference || reg.IsTablePointer;

    private static bool Touches(Op op) => op.Effect.HasFlag(Effect.Touches);

    private static bool StoresNull(Op op) => op is { Kind: OpKind.Copy, Args: [{ Constant: not null }] };

    private static HashSet<Reg> MayBeSetAfter(Op op, HashSet<Reg> before) =>
        op.Dest is not { } dest || !IsTracked(dest) ? before
        : op.Kind == OpKind.Address ? [.. before, dest, op.Args[0]]
        : StoresNull(op) || (op.Kind == OpKind.Copy && IsTracked(op.Args[0]) && !before.Contains(op.Args[0])) ? [.. before.Where(reg => reg != dest)]
        : [.. before, dest];

    private IEnumerable<Reg> KeptAcross(int index) =>
        _graph.Next[index].SelectMany(next => _live[next]).Distinct().Where(reg => reg != _ir.Ops[index].Dest && _mayBeSet[index]?.Contains(reg) == true);

    /// <summary>A variable is read again only when its call returns, and any filter on the way may collect, so after an exception it is out of date.</summary>
    private IEnumerable<Reg> NeededBy(Handler handler)
    {
        bool Collects(int index) => _ir.Ops[index].Effect.HasFlag(Effect.Collects);
        int entry = _graph.IndexOf(handler.Entry);
        List<int> body = [.. _graph.Between(handler.Entry, handler.End)];
        return _live[entry].Where(reg => reg.IsReference && _mayBeSet[entry]?.Contains(reg) == true
            && (handler.Type != ExceptionHandlerType.Finally || body.Any(index => Collects(index) || _ir.Ops[index].Args.Contains(reg))));
    }

    private void PlanForClaimedMethod()
    {
        if (_residents.Count > 0)
        {
            OpenFrame();
        }
        else if (_ir.Ops.Any(op => op.Kind == OpKind.Caught))
        {
            _out.Copy(_frame, _out.Field("RootTable.Count", _out.Field(Entry.Frames)));
        }

        foreach (Op op in _ir.Ops)
        {
            Add(op, beforeIt: () =>
            {
                if (op.Code == OpCodes.Ret && _residents.Count > 0)
                {
                    SetCount(_frame);
                }
            });
        }
    }

    private void PlanClaims()
    {
        // A filter runs above the frames of the methods that threw, where no frame can be opened or closed.
        HashSet<int> inFilters = [.. _ir.Handlers.Where(handler => handler.FilterStart is not null).SelectMany(handler => _graph.Between(handler.FilterStart!, handler.Start))];
        bool isAlwaysClaimed = inFilters.Any(index => Touches(_ir.Ops[index]));
        HashSet<Op> releases = isAlwaysClaimed ? []
            : [.. _ir.Ops.Where((op, index) => op.Effect.HasFlag(Effect.Waits) && !Touches(op) && !inFilters.Contains(index) && !KeptAcross(index).Any())];
        HashSet<bool>?[] isClaimed = _graph.Forward<bool>([isAlwaysClaimed], (op, _, before) => Touches(op) ? [true] : releases.Contains(op) ? [false] : before, onEveryPath: false);
        (Op start, Op cleanUp, Op end) = (_out.Add(Op.Label()), Op.Label(), Op.Label());
        Reg? result = null;
        if (isAlwaysClaimed)
        {
            Claim();
        }

        foreach ((int index, Op op) in _ir.Ops.Index())
        {
            _out.Source = op;
            HashSet<bool> states = isClaimed[index] ?? [];
            if (Touches(op) && states.Contains(false))
            {
                When(states.Count == 1, isClaimed: false, Claim);
            }
            else if (releases.Contains(op) && states.Contains(true))
            {
                When(states.Count == 1, isClaimed: true, Release);
            }

            if (op.Code == OpCodes.Ret)
            {
                op.Args.ToList().ForEach(value => _out.Copy(result ??= new Reg(_ir.ResultType), value));
                _out.Do(OpCodes.Leave, end);
            }
            else
            {
                Add(op, beforeIt: null);
            }
        }

        _out.Add(cleanUp);
        _out.If(_claim!, () => _out.Call("Runtime.Exit", Effect.None, _claim!));
        _out.Do(OpCodes.Endfinally, null);
        _out.Add(end);
        _out.Do(OpCodes.Ret, null, _ir.ResultType!.IsVoid() ? [] : [result ?? new Reg(_ir.ResultType)]);
        _ir.Handlers.Add(new Handler(ExceptionHandlerType.Finally, null, start, cleanUp, null, cleanUp, end) { EndsClaim = true });
    }

    /// <summary>Writes something that is to run only in one state of the claim, with a test for that unless the state is certain.</summary>
    private void When(bool isCertain, bool isClaimed, Action write)
    {
        if (isCertain || _claim is null)
        {
            write();
        }
        else
        {
            _out.If(_claim, isClaimed ? write : null, isClaimed ? null : write);
        }
    }

    private void Claim()
    {
        _out.Copy(_claim!, _out.Call("Runtime.Enter", Effect.None));
        if (_residents.Count > 0)
        {
            OpenFrame();
        }
    }

    private void Release()
    {
        _out.Call("Runtime.Exit", Effect.None, _claim!);
        _out.Copy(_claim!, _out.Number(0));
    }

    private void OpenFrame()
    {
        _out.Copy(_frame, _out.Call("Frames.Open", Effect.None, _out.Number(_residents.Count)));
        foreach (Reg parameter in _residents.Intersect(_ir.Parameters))
        {
            StoreResident(parameter, parameter);
        }
    }

    private void SetCount(Reg count) => _out.Do(OpCodes.Stfld, _support.Field("RootTable.Count"), _out.Field(Entry.Frames), count);

    private Entry EntryOf(Reg resident) => new(Entry.Frames, _residents.IndexOf(resident));

    private Reg NewReference() => new(_out.Int32) { IsTemp = true, IsReference = true };

    private void StoreResident(Reg resident, Reg value) => _out.Add(new Op(OpKind.TableStore, null, _frame, value) { Operand = EntryOf(resident) });

    /// <summary>Adds an operation, with its uses of residents made through the table.</summary>
    private void Add(Op op, Action? beforeIt)
    {
        _out.Source = op;
        if (op.Kind == OpKind.Address && _residents.Contains(op.Args[0]))
        {
            // The form that Values.LoadThrough takes.
            Reg index = _out.Plus(_frame, _residents.IndexOf(op.Args[0]));
            _out.Copy(op.Dest!, _out.Integer(OpCodes.Not, _out.Integer(OpCodes.Shl, index, _out.Number(1))));
            return;
        }

        op.Args = [.. op.Args.Select(arg => _residents.Contains(arg) ? _out.Add(new Op(OpKind.TableLoad, NewReference(), _frame) { Operand = EntryOf(arg) }).Dest! : arg)];
        beforeIt?.Invoke();
        Reg? resident = _residents.Contains(op.Dest!) ? op.Dest : null;
        if (resident is not null && op.Kind == OpKind.Copy)
        {
            // A frame starts out null, so a null needs no claim of its own.
            When(!StoresNull(op), isClaimed: true, () => StoreResident(resident, op.Args[0]));
            return;
        }

        op.Dest = resident is null ? op.Dest : NewReference();
        _out.Ops.Add(op);
        if (resident is not null)
        {
            StoreResident(resident, op.Dest!);
        }
        else if (op.Kind == OpKind.Caught && !_ir.Handlers.Any(handler => handler.FilterStart == _out.Ops[^2]))
        {
            // The methods that threw have left their entries behind.
            When(isCertain: false, isClaimed: true, () => SetCount(_claim is null ? _out.Plus(_frame, _residents.Count) : _out.Plus(_claim, _residents.Count - 1)));
        }
    }
}
