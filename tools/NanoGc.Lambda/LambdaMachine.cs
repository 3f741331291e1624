using NanoGc.Lambda.Storage;
using NanoGc.Lambda.Syntax;
using NanoGc.Lambda.Types;

namespace NanoGc.Lambda;

/// <summary>
/// The semantics of the paper's Figure 1, with the evaluation context as a chain of frames in the arena.
/// A step allocates at most one object, before it changes anything, so a collection always finds a whole state.
/// </summary>
internal sealed class LambdaMachine
{
    private readonly LambdaProgram _program;
    private readonly MachineOptions _options;
    private readonly ValueStore _store;

    // The term being evaluated, or null while a value returns to the top frame.
    private Term? _control;

    // The code of the environment's record.
    private Term _scope;

    public LambdaMachine(LambdaProgram program, MachineOptions options)
    {
        (_program, _options, _scope) = (program, options, program.Letrec);
        Allocator = new Allocator(program, options);
        _store = Allocator.Store;
    }

    public Allocator Allocator { get; }

    public long Steps { get; private set; }

    /// <summary>Builds the heap, collects once, and returns the names that remain. A machine does this or runs, once.</summary>
    public IReadOnlyList<string> Survivors()
    {
        Load();
        Dictionary<int, Binding> bindings = _program.Bindings.ToDictionary(binding => binding.Variable);
        var found = new Stack<(int Variable, long Value)>(_scope.Saved.Select(variable => (variable, Lookup(variable))));
        HashSet<int> survivors = [];

        // Objects have no names and may have moved, so walk the collected heap and the program's text side by side.
        while (found.TryPop(out (int Variable, long Value) next))
        {
            Binding binding = bindings[next.Variable];
            bool isNew = survivors.Add(next.Variable);
            for (int slot = 0; isNew && next.Value != 0 && slot < binding.Holds.Length; slot++)
            {
                found.Push((binding.Holds[slot], _store.Get(next.Value, slot, LayoutOf(binding))));
            }
        }

        return [.. _program.Bindings.Where(binding => survivors.Contains(binding.Variable)).Select(binding => binding.Name).OfType<string>()];
    }

    public long Run()
    {
        Load();
        while (_control is not null || _store[Register.Stack] != 0)
        {
            if (Steps == _options.MaxSteps)
            {
                throw (_control ?? _store.CodeOf(_store[Register.Stack])).Position.Error(
                    $"the program is still running at the limit of {Steps:N0} steps; --max-steps raises it");
            }

            Steps++;
            if (_control is null)
            {
                Resume(_store.CodeOf(_store[Register.Stack]));
            }
            else
            {
                Evaluate(_control);
            }

            if (_options.CollectEvery > 0 && Steps % _options.CollectEvery == 0)
            {
                Allocator.Collect(_control);
            }
        }

        Kind kind = _store.KindOf(_store[Register.Value], _program.Body);
        return kind == Kind.Integer
            ? _store.NumberOf(_store[Register.Value])
            : throw _program.Body.Position.Error($"the answer is {Describe(kind)}, not an integer");
    }

    private static Kind LayoutOf(Binding binding) => binding.Value.Form == Form.Pair ? Kind.Pair : Kind.Function;

    private static string Describe(Kind kind) => kind == Kind.Integer ? "an integer" : kind == Kind.Pair ? "a pair" : "a function";

    /// <summary>Allocates every binding before it fills any, because they may form cycles. Then it collects.</summary>
    private void Load()
    {
        _store[Register.Environment] = Allocator.Object(_scope, null);
        foreach ((_, int variable, Term value, _) in _program.Bindings)
        {
            long created = value.Form == Form.Integer
                ? Allocator.Integer(value.Number, null)
                : Allocator.Object(value.Form == Form.Lambda ? value.Operands[0] : null, null);
            _store.Set(_store[Register.Environment], _scope.SlotOf(variable), created);
        }

        foreach (Binding binding in _program.Bindings)
        {
            for (int slot = 0; slot < binding.Holds.Length; slot++)
            {
                _store.Set(Lookup(binding.Variable), slot, Lookup(binding.Holds[slot]), LayoutOf(binding));
            }
        }

        Enter(_program.Body, Capture(_program.Body), _program.Body, argument: 0);
        Allocator.Collect(_control);
    }

    private void Evaluate(Term term)
    {
        switch (term.Form)
        {
            case Form.Variable:
                Return(Lookup(term.Variable));
                break;
            case Form.Integer:
                Return(Allocator.Integer(term.Number, term));
                break;
            case Form.Lambda:
                Return(Capture(term.Operands[0]));
                break;
            default:
                long frame = Capture(term.Operands[0]);
                _store.Set(frame, 0, _store[Register.Stack]);
                _store[Register.Stack] = frame;
                _control = term.Operands[0];
                break;
        }
    }

    /// <summary>Hands the value of an operand to the frame that awaits it.</summary>
    private void Resume(Term operand)
    {
        Term term = operand.Parent!;
        switch (term.Form)
        {
            case Form.Fst or Form.Snd:
                Pop();
                Return(_store.Get(Checked(_store[Register.Value], Kind.Pair, operand), term.Form == Form.Fst ? 0 : 1, Kind.Pair));
                break;
            case Form.If0:
                bool isZero = _store.NumberOf(Checked(_store[Register.Value], Kind.Integer, operand)) == 0;
                Enter(term.Operands[isZero ? 1 : 2], Pop(), operand, argument: 0);
                break;
            case var _ when !operand.IsSecondOperand:
                long second = Allocator.Object(term.Operands[1], null);
                long frame = Pop();
                _store.Set(second, 0, _store[Register.Stack]);
                _store.Set(second, 1, _store[Register.Value]);
                _store[Register.Stack] = second;
                Enter(term.Operands[1], frame, operand, argument: 0);
                break;
            case Form.Pair:
                long pair = Allocator.Object(null, null);
                _store.Set(pair, 0, _store.Get(Pop(), 1), Kind.Pair);
                _store.Set(pair, 1, _store[Register.Value], Kind.Pair);
                Return(pair);
                break;
            case Form.Apply:
                // The call pushes nothing, which is why a tail call takes no space.
                long closure = Checked(_store.Get(Pop(), 1), Kind.Function, term.Operands[0]);
                Term body = _store.CodeOf(closure);
                Enter(body, closure, body, _store[Register.Value]);
                break;
            default:
                long result = Allocator.Integer(Calculate(term), null);
                Pop();
                Return(result);
                break;
        }
    }

    private long Calculate(Term term)
    {
        long left = _store.NumberOf(Checked(_store.Get(_store[Register.Stack], 1), Kind.Integer, term.Operands[0]));
        long right = _store.NumberOf(Checked(_store[Register.Value], Kind.Integer, term.Operands[1]));
        try
        {
            return checked(term.Form == Form.Add ? left + right : term.Form == Form.Subtract ? left - right : left * right);
        }
        catch (OverflowException)
        {
            throw term.Position.Error($"{left} {(term.Form == Form.Add ? '+' : term.Form == Form.Subtract ? '-' : '*')} {right} does not fit in 64 bits");
        }
    }

    private long Checked(long value, Kind needed, Term origin) => _store.KindOf(value, origin) == needed
        ? value
        : throw origin.Position.Error($"the program is stuck: found {Describe(_store.KindOf(value, origin))} where {Describe(needed)} is needed");

    /// <summary>Allocates a record, and copies into it only the variables that its code will use.</summary>
    private long Capture(Term code)
    {
        long record = Allocator.Object(code, _control);
        for (int index = 0; index < code.Saved.Length; index++)
        {
            _store.Set(record, code.FirstSavedSlot + index, Lookup(code.Saved[index]));
        }

        return record;
    }

    private long Lookup(int variable) => variable == _scope.Parent?.Variable
        ? _store[Register.Argument]
        : _store.Get(_store[Register.Environment], _scope.SlotOf(variable));

    private long Pop()
    {
        long frame = _store[Register.Stack];
        _store[Register.Stack] = _store.Get(frame, 0);
        return frame;
    }

    private void Enter(Term term, long environment, Term scope, long argument)
    {
        (_control, _scope) = (term, scope);
        _store[Register.Environment] = environment;
        _store[Register.Argument] = argument;
        _store[Register.Value] = 0;
    }

    private void Return(long value)
    {
        _control = null;
        _store[Register.Environment] = _store[Register.Argument] = 0;
        _store[Register.Value] = value;
    }
}
