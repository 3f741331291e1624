using System.Text.RegularExpressions;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NanoGc.Tests.Devices.Il;

/// <summary>Finds allocation on the platform's heap in all that some methods can reach, except on the way to a throw.</summary>
internal sealed partial class AllocationRules(DeviceCode code)
{
    public const string Creates = "creates an object or an array";
    public const string Boxes = "boxes a value";
    public const string Literal = "evaluates a string literal";
    public const string StructLocal = "has a struct local, which is allocated on every call";
    public const string StructCopy = "copies a struct";
    public const string UnknownCall = "calls what is not known to be free of allocation";

    private readonly Dictionary<MethodDefinition, HashSet<Instruction>> _returning = [];

    public Dictionary<MethodDefinition, MethodDefinition> Reach(IEnumerable<MethodDefinition> roots) => code.Reach(roots, OnTheWayToReturn);

    public List<Finding> Check(IEnumerable<MethodDefinition> roots)
    {
        Dictionary<MethodDefinition, MethodDefinition> callers = Reach(roots);
        return
        [
            .. callers.Keys.SelectMany(method => OnTheWayToReturn(method)
                .Select(instruction => Allocation(instruction, method) is { } rule ? new Finding(rule, method, $"({instruction}), by {Route(method)}") : null)
                .Concat(method.Body.Variables.Where(local => IsStruct(local.VariableType)).Select(local => new Finding(StructLocal, method, $"({local.VariableType}), by {Route(method)}")))
                .OfType<Finding>()),
        ];

        string Route(MethodDefinition method) => callers[method] is { } caller ? $"{Route(caller)} > {method.Name}" : method.Name;
    }

    private static bool IsStruct(TypeReference type) => type is { IsValueType: true, IsPrimitive: false } && !type.Resolve().IsEnum;

    private static string Allocation(Instruction instruction, MethodDefinition method) => (instruction.OpCode.Code, instruction.Operand) switch
    {
        (Code.Newobj or Code.Newarr, _) => Creates,
        (Code.Box or Code.Constrained, _) => Boxes,
        (Code.Ldstr, _) => Literal,
        (Code.Ldfld or Code.Ldsfld, FieldReference field) when IsStruct(field.FieldType) => StructCopy,
        (Code.Ldobj or Code.Ldelem_Any or Code.Unbox_Any, TypeReference type) when IsStruct(type) => StructCopy,
        _ when instruction == method.Body.Instructions[0] && method.Parameters.Any(parameter => IsStruct(parameter.ParameterType)) => StructCopy,
        (Code.Call or Code.Callvirt, MethodReference called) when DeviceCode.IsCore(called) && !FreeOfAllocation().IsMatch($"{called.DeclaringType}.{called.Name}") => UnknownCall,

        // What a delegate will call cannot be read from here.
        (Code.Callvirt, MethodReference called) when called.Resolve().IsRuntime => UnknownCall,
        _ => null,
    };

    [GeneratedRegex(@"^System\.(Array\.(Copy|Clear|get_Length)|BitConverter\.ToU?Int(16|32|64)|Math\.(Min|Max|Abs)|Threading\.Monitor\.(Enter|Exit))$")]
    private static partial Regex FreeOfAllocation();

    /// <summary>The instructions that run on some path from the start to a normal return.</summary>
    private HashSet<Instruction> OnTheWayToReturn(MethodDefinition method)
    {
        if (_returning.TryGetValue(method, out HashSet<Instruction> known))
        {
            return known;
        }

        // While this is worked out, a recursive call is taken to return.
        _returning[method] = [.. method.Body.Instructions];
        List<Instruction> starts = [method.Body.Instructions[0], .. method.Body.ExceptionHandlers.Where(handler => handler.HandlerType == ExceptionHandlerType.Finally).Select(handler => handler.HandlerStart)];
        HashSet<Instruction> reached = Closure(starts, Successors);
        ILookup<Instruction, Instruction> predecessors = reached.SelectMany(Successors, (from, to) => (from, to)).ToLookup(edge => edge.to, edge => edge.from);
        return _returning[method] = Closure(reached.Where(instruction => instruction.OpCode.Code is Code.Ret or Code.Endfinally), instruction => predecessors[instruction]);
    }

    private IEnumerable<Instruction> Successors(Instruction instruction) => instruction.OpCode.FlowControl switch
    {
        FlowControl.Return or FlowControl.Throw => [],
        FlowControl.Branch => [(Instruction)instruction.Operand],
        FlowControl.Cond_Branch => [instruction.Next, .. instruction.Operand as Instruction[] ?? [(Instruction)instruction.Operand]],
        FlowControl.Call when AlwaysThrows(instruction) || MeetsFullArena(instruction) => [],
        _ => [instruction.Next],
    };

    /// <summary>That call throws, unless the platform's own collector can make room.</summary>
    private static bool MeetsFullArena(Instruction call) => call.Operand is MethodReference { Name: "AllocateOrRefuse" };

    private bool AlwaysThrows(Instruction call) => ((MethodReference)call.Operand).Resolve() is { IsVirtual: false, HasBody: true } callee
        && !DeviceCode.IsCore((MethodReference)call.Operand) && OnTheWayToReturn(callee).Count == 0;

    private static HashSet<Instruction> Closure(IEnumerable<Instruction> starts, Func<Instruction, IEnumerable<Instruction>> next)
    {
        HashSet<Instruction> found = [];
        var pending = new Stack<Instruction>(starts);
        while (pending.TryPop(out Instruction instruction))
        {
            if (found.Add(instruction))
            {
                next(instruction).ToList().ForEach(pending.Push);
            }
        }

        return found;
    }
}
