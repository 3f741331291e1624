using System.Text.RegularExpressions;
using NanoGc.Weaving.Model;

namespace NanoGc.Weaving.Ir;

// Calls: binding them to the methods of arena classes, and putting some in line.
internal sealed partial class IrBuilder
{
    private const int MaxInlinedInstructions = 24;

    private void Call(Body body, OpCode code, IMethodSignature signature)
    {
        bool hasReceiver = signature.HasThis && code != OpCodes.Newobj;
        Reg[] args = body.Pop(signature.Parameters.Count + (hasReceiver ? 1 : 0) + (code == OpCodes.Calli ? 1 : 0));
        List<Literal> prefixes = body.TakePrefixes();
        if (signature is not MethodReference method)
        {
            body.Push(_writer.Add(Op.Plain(code, signature, signature.ReturnType.IsVoid() ? null : Reg.Temp(_specialiser.Close(signature.ReturnType, body.Arguments)), args)).Dest);
            return;
        }

        if (!hasReceiver && prefixes.Any(prefix => prefix.Operand is TypeReference type && (types.IsClass(type) || types.IsDissolved(type))))
        {
            throw Refusals.Unsupported("A static abstract member of an interface").Exception();
        }

        if (hasReceiver && prefixes.Find(prefix => prefix.Code == OpCodes.Constrained) is { Operand: TypeReference constraint } prefix)
        {
            if (Opcodes.IsObject(constraint))
            {
                prefixes.Remove(prefix);
                args[0] = _writer.Value(constraint, OpCodes.Ldind_Ref, null, args[0]);
            }
            else if (types.IsDissolved(constraint))
            {
                prefixes.Remove(prefix);
                (code, method) = (OpCodes.Call, new Overriding(types).Implementation(constraint, method) ?? throw Refusals.Struct(constraint).Exception());
            }
        }

        if (hasReceiver && types.IsClass(args[0].Type) && !types.IsClass(method.DeclaringType))
        {
            _ir.IsChanged = true;
            if (method.Name == ".ctor")
            {
                return;
            }

            // Equals takes a platform object, so lowering decides it.
            method = code == OpCodes.Callvirt && !(method.Name == "Equals" && method.DeclaringType.Is("System", "Object")) ? new Overriding(types).Implementation(args[0].Type!, method) ?? method : method;
        }

        body.Push(code == OpCodes.Newobj ? Construct(method, args) : Invoke(code, method, args, prefixes));
    }

    private Reg Construct(MethodReference constructor, Reg[] args)
    {
        TypeReference type = constructor.DeclaringType;
        if (types.IsClass(type))
        {
            Reg made = _writer.Add(new Op(OpKind.Allocate, Reg.Temp(type)) { Operand = type }).Dest!;
            Invoke(OpCodes.Call, constructor, [made, .. args], []);
            return made;
        }

        if (types.IsDissolved(type))
        {
            var variable = new Reg(type);
            Invoke(OpCodes.Call, constructor, [AddressOf(variable), .. args], []);
            return Snapshot(variable);
        }

        return _writer.Value(type, OpCodes.Newobj, constructor, args);
    }

    private Reg? Invoke(OpCode code, MethodReference method, Reg[] args, List<Literal> prefixes)
    {
        TypeReference result = _specialiser.TypeIn(method, method.ReturnType).Bare();
        MethodDefinition? callee = method.DeclaringType is ArrayType ? null : method.Resolve();
        if (callee is not null && types.Templates.IsWoven(callee.Module) && !callee.HasGenericParameters && !callee.DeclaringType.HasGenericParameters)
        {
            bool isRequired = types.IsAlwaysInlined(method);
            if (isRequired && (_inlined.Contains(callee) || (callee.IsVirtual && !callee.IsFinal && !callee.DeclaringType.IsSealed) || !types.Written(callee).HasBody))
            {
                throw Refusals.Struct(_specialiser.ParameterTypes(method).Append(result).Append(method.DeclaringType).Select(type => type.Pointee()).First(types.IsDissolved)).Exception();
            }

            if (isRequired || IsWorthInlining(callee))
            {
                return Inline(callee, method, args, result);
            }

            // The copy of another assembly's generic instance method is static.
            code = method.HasThis ? code : OpCodes.Call;
        }

        foreach ((ParameterDefinition parameter, Reg arg) in (callee ?? method).Parameters.Zip(args.TakeLast(method.Parameters.Count)))
        {
            if (parameter.IsOut && _writer.Ops.FindLast(op => op.Dest == arg) is { Kind: OpKind.Address } address)
            {
                address.IsOut = true;
            }
        }

        // Giving a clone its array's type lets it stay in the arena.
        result = method.Name == "Clone" && method.DeclaringType.Is("System", "Array") && types.IsStorableArray(args[0].Type) ? args[0].Type! : result;
        Op call = _writer.Add(Op.Plain(code, method, result.IsVoid() ? null : Reg.Temp(result), args));
        call.Prefixes = prefixes;
        return call.Dest;
    }

    /// <summary>A call costs nanoCLR more than a short accessor or constructor does. Of other assemblies, only automatic properties are stable enough.</summary>
    private bool IsWorthInlining(MethodDefinition method)
    {
        MethodDefinition written = types.Written(method);
        return types.IsClass(method.DeclaringType) && written.HasBody && !_inlined.Contains(method) && !written.NoInlining && !written.IsSynchronized
            && (!method.IsVirtual || method.IsFinal || method.DeclaringType.IsSealed)
            && (written.DeclaringType.IsBeforeFieldInit || written.DeclaringType.StaticConstructor() is null)
            && (method.Module == module || ((written.IsGetter || written.IsSetter) && written.Has("System.Runtime.CompilerServices.CompilerGeneratedAttribute")))
            && written.Body is { HasExceptionHandlers: false, Instructions.Count: <= MaxInlinedInstructions }
            && written.Body.Instructions.All(IsSimple);
    }

    /// <summary>What can throw keeps its own frame in a stack trace, a null reference aside; a nop marks a build for debugging.</summary>
    private static bool IsSimple(Instruction instruction) => instruction.OpCode.FlowControl switch
    {
        FlowControl.Call => instruction is { OpCode.Code: Code.Call, Operand: MethodReference { Name: ".ctor" } parent } && parent.DeclaringType.Is("System", "Object"),
        FlowControl.Branch or FlowControl.Cond_Branch => instruction.Operand is Instruction target && target.Offset > instruction.Offset,
        FlowControl.Next or FlowControl.Return => !Regex.IsMatch(instruction.OpCode.Name, "^(nop|newarr|castclass|unbox|div|rem|localloc)|elem|ovf"),
        _ => false,
    };

    private Reg? Inline(MethodDefinition callee, MethodReference method, Reg[] args, TypeReference resultType)
    {
        _ir.IsChanged = true;
        MethodBody source = types.Written(callee).Body;
        HashSet<int> assigned = [.. source.Instructions.Select(Opcodes.Expand).Where(step => step.Code.Code is Code.Starg or Code.Ldarga).Select(step => (int)step.Operand!)];
        TypeReference owner = _specialiser.Close(method.DeclaringType);
        TypeReference[] declared = [.. method.HasThis ? [owner.IsValueType ? new ByReferenceType(owner) : owner] : Array.Empty<TypeReference>(), .. _specialiser.ParameterTypes(method)];
        List<Reg> parameters = [.. declared.Select((type, index) => new Reg(type.Bare()) { IsTemp = !assigned.Contains(index) })];
        parameters.Zip(args).ToList().ForEach(pair => _writer.Copy(pair.First, pair.Second));
        if (method.HasThis && !owner.IsValueType)
        {
            _writer.Add(new Op(OpKind.NullCheck, null, parameters[0]));
        }

        Reg? result = resultType.IsVoid() ? null : new Reg(resultType) { IsTemp = source.Instructions.Count(instruction => instruction.OpCode == OpCodes.Ret) == 1 };
        _inlined.Push(callee);
        Translate(callee, parameters, result);
        _inlined.Pop();
        return result;
    }
}
