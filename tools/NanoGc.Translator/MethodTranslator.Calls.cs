using Mono.Cecil;

namespace NanoGc.Translator;

// Calls of kernel methods, and of the few methods of the core library that nanogc_operations.h has too.
internal sealed partial class MethodTranslator
{
    private string Call(MethodReference callee, bool isVirtual)
    {
        string name = $"{callee.DeclaringType.FullName}.{callee.Name}";
        return (name, callee.Parameters.Count) switch
        {
            ("System.Array.Copy", 5) => Copy(Pop(5)),
            ("System.Array.Clear", 3) => Clear(Pop(3)),
            ("System.BitConverter.ToInt16" or "System.BitConverter.ToUInt16" or "System.BitConverter.ToInt32" or "System.BitConverter.ToInt64", 2) => FromBytes(TypeOf(callee.ReturnType), Pop(2)),
            _ when callee.Resolve() is { } method && method.IsKernel() => CallKernel(method, isVirtual && method is { IsVirtual: true, IsFinal: false }),
            _ => Leave($"calls {name}"),
        };
    }

    private string CallKernel(MethodDefinition method, bool dispatches)
    {
        if (method.DeclaringType.IsInterface)
        {
            throw Refuse($"it calls {method.Name} through an interface");
        }

        Function callee = dispatches ? translation.DispatcherFor(method, _method) : translation.FunctionFor(method);
        if (callee.Leaves)
        {
            MarkLeaving($"calls {method.DeclaringType.Name}.{method.Name}");
        }

        // The result goes through a variable of its own, or the stack's would have to live in memory.
        Value[] arguments = Pop(callee.Parameters.Count);
        string check = method.HasThis ? NotNull(arguments[0]) + " " : "";
        string result = Variable(callee.Result, $"from{callee.Name}");
        string call = $"{check}NANOGC_TRY({callee.Call(arguments.Select(argument => argument.Name), result)});";
        return callee.Result == CppType.Nothing ? call : $"{call} {Push(method.ReturnType)} = {result};";
    }

    private string Copy(Value[] arguments) => $"NANOGC_TRY(ArrayCopy<{ElementOf(arguments[0], arguments[2])}>({string.Join<Value>(", ", arguments)}));";

    private string Clear(Value[] arguments) => $"NANOGC_TRY(ArrayClear<{ElementOf(arguments[0])}>({string.Join<Value>(", ", arguments)}));";

    private string FromBytes(CppType type, Value[] arguments) => $"NANOGC_TRY(FromBytes<{type}>({arguments[0]}, {arguments[1]}, {Push(type)}));";

    private CppType ElementOf(params Value[] arrays) =>
        arrays[0].Element is { IsInteger: true } element && arrays.All(array => array.Element == element)
            ? element
            : throw Refuse("it copies or clears arrays that are not of one integer type");
}
