using System.Collections.Immutable;
using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;
using NanoGc.Host;

namespace NanoGc.Translator;

/// <summary>
/// Translates one method, an instruction to a statement. Each place on the evaluation stack becomes a variable, and the
/// C++ compiler makes registers of them. This file follows the flow of control; the others say what each instruction does.
/// </summary>
internal sealed partial class MethodTranslator(Translation translation, Function function)
{
    private readonly MethodDefinition _method = function.Method;
    private readonly Dictionary<Instruction, ImmutableList<Value>> _stackBefore = [];
    private readonly Dictionary<Instruction, string> _statements = [];
    private readonly HashSet<Instruction> _labelled = [];
    private readonly SortedSet<string> _variables = new(StringComparer.Ordinal);
    private readonly Stack<Instruction> _pending = [];

    private GuardedLoop? _loop;
    private ImmutableList<Value> _stack = [];
    private bool _goesOn;
    private bool _returns;

    public IEnumerable<string> Translate()
    {
        if (_method.IsSynchronized || _method.ContainsGenericParameter)
        {
            throw Refuse("it has a lock or a type parameter");
        }

        _method.Body.SimplifyMacros();
        Reach(_method.Body.Instructions[0]);
        if (_method.Body.HasExceptionHandlers)
        {
            _loop = GuardedLoop.Find(_method.Body) ?? throw Refuse("its try block is not one while loop with a finally");
            Reach(_loop.Finally);
        }

        while (_pending.TryPop(out Instruction? instruction))
        {
            (_stack, _goesOn) = (_stackBefore[instruction], true);
            _statements[instruction] = Statement(instruction);
            if (_goesOn)
            {
                Reach(instruction.Next);
            }
        }

        if (!_returns)
        {
            throw Refuse("every path through it needs the interpreter; is a method that it calls not marked [Kernel]?");
        }

        string[] statements = [.. _method.Body.Instructions.Where(_statements.ContainsKey)
            .Select(instruction => (_labelled.Contains(instruction) ? $"{Label(instruction)}: " : "") + Guard(instruction) + _statements[instruction])];
        string[] assumption = _method.HasThis ? ["if (self == nullptr) __builtin_unreachable();"] : [];
        return [.. _variables.Select(variable => $"[[maybe_unused]] {variable}{{}};"), .. assumption, .. statements];
    }

    private static string Label(Instruction instruction) => $"IL_{instruction.Offset:x4}";

    private InputException Refuse(string reason) => Translation.Refusal(_method, reason);

    private CppType TypeOf(TypeReference type) => CppType.Of(type) ?? throw Refuse($"it uses a {type.FullName}");

    /// <summary>What a guarded loop adds before an instruction. Its try block is a lambda, so that every stop passes the finally.</summary>
    private string Guard(Instruction instruction)
    {
        string ForLocals(Func<string, string, string> statement) => string.Concat(
            _method.Body.Variables.Select(local => statement(Local(local), Variable(TypeOf(local.VariableType), $"earlier{local.Index}"))));

        return instruction == _loop?.Try ? $"{Variable(new CppType("Stop"), "stopped")} = [&]() __attribute__((always_inline)) -> Stop {{ "
            : instruction == _loop?.Condition ? ForLocals((local, earlier) => $"{earlier} = {local}; ")
            : instruction == _loop?.Finally ? $"}}(); if (stopped == Stop::Interpret) {{ {ForLocals((local, earlier) => $"{local} = {earlier}; ")}}} "
            : "";
    }

    /// <summary>Notes that control comes to an instruction with the present stack.</summary>
    private void Reach(Instruction instruction)
    {
        ImmutableList<Value> merged = _stack;
        if (_stackBefore.TryGetValue(instruction, out ImmutableList<Value>? known))
        {
            if (!known.Select(value => value.Type).SequenceEqual(_stack.Select(value => value.Type)))
            {
                throw Refuse($"two paths bring different stacks to {Label(instruction)}");
            }

            merged = [.. known.Zip(_stack, (before, now) => before == now ? before : before with { Element = null })];
            if (merged.SequenceEqual(known))
            {
                return;
            }
        }

        _stackBefore[instruction] = merged;
        _pending.Push(instruction);
    }

    private string GoTo(Instruction target)
    {
        _labelled.Add(target);
        Reach(target);
        return $"goto {Label(target)};";
    }

    /// <summary>Ends a path at something that only the interpreter can do.</summary>
    private string Leave(string what)
    {
        MarkLeaving(what);
        _goesOn = false;
        return "return Stop::Interpret;";
    }

    private void MarkLeaving(string what) => function.Leaves = _method.MayLeave() ? true : throw Refuse($"it {what}, which needs the interpreter");

    private Value Pop()
    {
        Value top = _stack[^1];
        _stack = _stack.RemoveAt(_stack.Count - 1);
        return top;
    }

    private Value[] Pop(int count) => [.. Enumerable.Range(0, count).Select(_ => Pop()).Reverse()];

    private Value Push(CppType type, CppType? element = null)
    {
        type = type.Widened;
        string letter = type == CppType.Int32 ? "i" : type == CppType.Int64 ? "l" : type == CppType.Reference ? "o" : "p";
        var value = new Value(Variable(type, $"{letter}{_stack.Count}"), type, element);
        _stack = _stack.Add(value);
        return value;
    }

    private Value Push(TypeReference type) => Push(TypeOf(type), type is ArrayType array ? CppType.Of(array.ElementType) : null);

    private string Variable(CppType type, string name)
    {
        _variables.Add(type.Declare(name));
        return name;
    }

    /// <summary>A place on the evaluation stack. For an array, the type of its elements where all paths agree on that.</summary>
    private sealed record Value(string Name, CppType Type, CppType? Element)
    {
        public string Unsigned => Type == CppType.Reference ? $"uintptr_t({Name})" : $"u{Type}({Name})";

        public override string ToString() => Name;
    }
}
