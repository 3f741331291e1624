using System.Text;
using Mono.Cecil;
using NanoGc.Host;

namespace NanoGc.Translator;

/// <summary>The C++ for all the kernel methods of an assembly. Each function follows those that it calls.</summary>
internal sealed class Translation
{
    private readonly Func<ModuleDefinition, Numbering> _numberingOf;
    private readonly List<ModuleDefinition> _modules;
    private readonly StringBuilder _text = new();
    private readonly HashSet<string> _names = [];

    // Null while a method is being translated, so that meeting it again shows recursion.
    private readonly Dictionary<MethodDefinition, Function?> _functions = [];
    private readonly Dictionary<MethodDefinition, Function> _dispatchers = [];

    /// <exception cref="InputException">A kernel method does what cannot be translated.</exception>
    public Translation(ModuleDefinition module, Func<ModuleDefinition, Numbering> numberingOf)
    {
        (_modules, _numberingOf) = ([module], numberingOf);

        // A private method of a kernel class is translated where it is called, so one that only constructors use is left alone.
        IEnumerable<MethodDefinition> roots = module.GetTypes().SelectMany(type => type.Methods)
            .Where(method => method.IsKernel() && method.HasBody && (!method.IsPrivate || method.MayLeave()));
        Entries = [.. roots.Select(FunctionFor).Where(function => !function.Parameters.Append(function.Result).Contains(CppType.Pointer))];
        foreach (Function entry in Entries)
        {
            WriteEntry(entry);
        }
    }

    /// <summary>The assembly, and then the others whose code or fields the C++ depends on.</summary>
    public IReadOnlyList<ModuleDefinition> Modules => _modules;

    /// <summary>The functions that interpreted code can call. For each there is an Enter_NAME, which takes its arguments from cells.</summary>
    public IReadOnlyList<Function> Entries { get; }

    /// <summary>The fields that the C++ reads or writes.</summary>
    public HashSet<FieldDefinition> Fields { get; } = [];

    public string Text => $"// Translated from the IL of {_modules[0].Assembly.Name.Name} by nanogc. Change the C#, not this file.\n#pragma once\n\nnamespace nanogc\n{{\n{_text}}}\n";

    public static InputException Refusal(MethodDefinition method, string reason) => new($"{method.DeclaringType.FullName}.{method.Name} cannot be translated: {reason}");

    public Numbering NumberingOf(ModuleDefinition module) => _numberingOf(module);

    /// <summary>Notes that the C++ depends on an assembly, and returns its place in <see cref="Modules"/>.</summary>
    public int Use(ModuleDefinition module)
    {
        if (!_modules.Contains(module))
        {
            _modules.Add(module);
        }

        return _modules.IndexOf(module);
    }

    public Function FunctionFor(MethodDefinition method)
    {
        if (_functions.TryGetValue(method, out Function? known))
        {
            return known ?? throw Refusal(method, "it is recursive, and the native stack is small");
        }

        _functions[method] = null;
        Use(method.Module);
        Function function = Declare(method, "");
        Write(function.Heading, new MethodTranslator(this, function).Translate());
        return _functions[method] = function;
    }

    /// <summary>Returns the function that picks a virtual method's override by the object's class.</summary>
    public Function DispatcherFor(MethodDefinition method, MethodDefinition caller)
    {
        if (_dispatchers.TryGetValue(method, out Function? known))
        {
            return known;
        }

        Function dispatcher = Declare(method, "Any_");
        List<string> lines = [$"switch (ClassOf(self, {Use(method.Module)}))", "{"];
        IEnumerable<TypeDefinition> classes = method.Module.GetTypes().Where(type => !type.IsAbstract && Lineage(type).Contains(method.DeclaringType));
        foreach (IGrouping<MethodDefinition, TypeDefinition> users in classes.GroupBy(type => Override(type, method)))
        {
            Function target = users.Key.IsKernel() ? FunctionFor(users.Key) : throw Refusal(caller, $"it calls {method.Name}, whose override in {users.Key.DeclaringType.Name} is not kernel code");
            dispatcher.Leaves |= target.Leaves;
            lines.AddRange(users.Select(type => $"    case {NumberingOf(type.Module).IndexOf(type)}: // {type.Name}"));
            lines.Add($"        return {target.Call(dispatcher.Parameters.Select((_, index) => dispatcher.Argument(index)))};");
        }

        Write(dispatcher.Heading, [.. lines, "    default:", "        return Stop::UnknownClass;", "}"]);
        return _dispatchers[method] = dispatcher;
    }

    private static IEnumerable<TypeDefinition> Lineage(TypeDefinition type) => type.BaseType is TypeDefinition parent ? [type, .. Lineage(parent)] : [type];

    private static MethodDefinition Override(TypeDefinition type, MethodDefinition method)
    {
        // nanoCLR matches by name and signature, whether or not the method says override.
        static IEnumerable<string> Signature(MethodDefinition of) => [of.Name, .. of.Parameters.Select(parameter => parameter.ParameterType.FullName)];
        MethodDefinition found = Lineage(type).SelectMany(owner => owner.Methods).First(candidate => Signature(candidate).SequenceEqual(Signature(method)));
        return found == method || found is { IsVirtual: true, IsNewSlot: false } ? found : throw Refusal(found, "it hides a virtual method");
    }

    private Function Declare(MethodDefinition method, string prefix)
    {
        CppType Widened(TypeReference type) => CppType.Of(type)?.Widened ?? throw Refusal(method, $"its signature has a {type.FullName}");
        string stem = prefix + Function.Identifier($"{method.DeclaringType.Name}_{method.Name}");
        string name = stem;
        for (int overload = 2; !_names.Add(name); overload++)
        {
            name = $"{stem}_{overload}";
        }

        IEnumerable<TypeReference> parameters = method.Parameters.Select(parameter => parameter.ParameterType);
        return new Function(method, name, [.. (method.HasThis ? parameters.Prepend(method.DeclaringType) : parameters).Select(Widened)], Widened(method.ReturnType));
    }

    private void WriteEntry(Function function)
    {
        string call = $"return {function.Call(function.Parameters.Select((type, index) => type.ReadFrom($"arguments[{index}]")))};";
        Write(
            $"static inline Stop Enter_{function.Name}([[maybe_unused]] Cell *arguments, {function.Result.Declare("&result")})",
            function.Method.HasThis ? ["NANOGC_REQUIRE(ReferenceIn(arguments[0]) != nullptr, Stop::NullReference);", call] : [call]);
    }

    private void Write(string heading, IEnumerable<string> body) =>
        _text.Append(heading).Append("\n{\n").AppendJoin("", body.Select(line => $"    {line}\n")).Append("}\n\n");
}
