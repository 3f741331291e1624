using NanoGc.Weaving.Analysis;
using NanoGc.Weaving.Generics;
using NanoGc.Weaving.Ir;
using NanoGc.Weaving.Model;

namespace NanoGc.Weaving.Lowering;

// Calls.
internal sealed partial class Lowerer
{
    private bool TryLowerCall(Op op)
    {
        if (op.Operand is not MethodReference method)
        {
            return false;
        }

        if (Places.IsIntrinsic(op))
        {
            ir.IsChanged = true;
            Assign(op.Dest!, Intrinsic(method.Name, TypeArguments.Of(method).OfMethod[0], op.Args));
        }
        else if (Places.IsArrayMethod(op) && op.Args.Append(op.Dest).OfType<Reg>().Any(IsReference))
        {
            LowerArrayMethod(op, method);
        }
        else if (method.DeclaringType.Is("System", "String") && method is { HasThis: false, Name: "op_Equality" or "op_Inequality" or "Equals", Parameters.Count: 2 } && op.Args.Any(_decoded.ContainsKey))
        {
            Reg isEqual = TextsEqual(op.Args[0], op.Args[1]);
            Assign(op.Dest!, method.Name == "op_Inequality" ? _out.Integer(OpCodes.Ceq, isEqual, _out.Number(0)) : isEqual);
        }
        else if (op.IsCall && method.DeclaringType.Is("System", "Object") && op.Args.Any(IsReference))
        {
            Assign(op.Dest!, ObjectMethod(op, method));
        }
        else
        {
            CheckCallable(op, method);
            if (op.IsCall)
            {
                Call(op, method);
            }
            else
            {
                Signature signature = context.Signatures.Of(method);
                ir.IsChanged |= signature.TakesArenaValues || signature.Name != method.Name;
                op.Operand = signature.Target;
                Keep(op);
            }
        }

        return true;
    }

    private void CheckCallable(Op op, MethodReference method)
    {
        context.Checks.CheckUse(method.DeclaringType);
        Refusal? refusal = TypeArguments.Of(method).OfMethod.FirstOrDefault(context.Checks.MentionsArena) is { } argument
            ? (method.Name == "AppendFormatted" ? Refusals.Conversion(argument, context.Module.TypeSystem.Object) : Refusals.FrameworkGeneric(method))
            : method is GenericInstanceMethod && _types.Templates.IsForDevice ? Refusals.GenericOnDevice(method)
            : !op.IsCall && ((method.HasThis && _types.IsClass(method.DeclaringType)) || op.Args.Any(IsReference) || _types.IsAlwaysInlined(method)) ? Refusals.Delegate(method)
            : method.DeclaringType.Is("System.Threading", "Monitor") && op.Args.FirstOrDefault(IsReference) is { } locked ? Refusals.Identity("A lock", locked.Type!)
            : method.Name == "MemberwiseClone" && HasHandles(ir.Method.DeclaringType) ? Refusals.Unsupported("MemberwiseClone")
            : null;
        if (refusal is not null)
        {
            throw refusal.Exception();
        }
    }

    /// <summary>Whether an object of a class, or of one derived from it here, has fields that refer into the arena.</summary>
    private bool HasHandles(TypeDefinition type) => context.Module.GetTypes().ToList().Where(other => !other.HasGenericParameters).Select(other => _types.Specialiser.Lineage(other).Select(ancestor => ancestor.Definition()!).ToList())
        .Where(lineage => lineage.Contains(type)).SelectMany(lineage => lineage).Where(ancestor => !ancestor.HasGenericParameters && _types.Templates.IsWoven(ancestor.Module))
        .SelectMany(ancestor => ancestor.Fields).Any(field => !field.IsStatic && _shapes.Of(context.Places.Of(field)) == Shape.Reference);

    private void Call(Op op, MethodReference method)
    {
        Signature signature = context.Signatures.Of(method);
        bool hasReceiver = method.HasThis && op.Code != OpCodes.Newobj;
        List<Reg> args = [];
        List<Action> copyBacks = [];
        foreach ((int index, Reg arg) in op.Args.Index())
        {
            int position = index - (hasReceiver ? 1 : 0);
            Place place = position < 0 ? new Place(null, method.DeclaringType) : context.Places.Of(method, position);
            Shape shape = _shapes.Of(place);
            args.AddRange(shape == Shape.Plain && PartsOf(arg).Shape is Shape.ArenaPointer or Shape.MixedPointer
                ? [Borrow(arg, method, position >= 0 || method.Name == ".ctor" ? copyBacks : [])] : Convert(arg, shape, place.Type!).All);
        }

        args.AddRange(Enumerable.Repeat(_out.Number(0), signature.Padding));
        ir.IsChanged |= signature.TakesArenaValues || signature.Name != method.Name || args.Count != op.Args.Length;
        (op.Effect, op.Callees) = EffectOf(op, method);
        op.Effect |= signature.TakesArenaValues ? Effect.Touches : Effect.None;
        op.Operand = signature.Target;
        if (signature.TakesSelf)
        {
            NotNull(args[0]);
            args.InsertRange(0, signature.IsOnBehaviour ? [Receiver(op, method.DeclaringType)] : []);
            op.Code = signature.IsOnBehaviour ? op.Code : OpCodes.Call;
        }

        GuardHeapCall(op, method);
        op.Args = [.. args];
        if (op.Effect != Effect.None || op.Callees.Count > 0)
        {
            _decoded.Clear();
        }

        AddWithResult(op);
        copyBacks.ForEach(copyBack => copyBack());
    }

    /// <summary>The behaviour to call a virtual method on. A call to the base class's method passes on the one that this method has.</summary>
    private Reg Receiver(Op op, TypeReference owner) => op.Code == OpCodes.Call && context.Signatures.Of(ir.Method).IsOnBehaviour
        && _types.IsClass(ir.Method.DeclaringType) && (!_types.IsClass(owner) || _types.IsAssignable(ir.Method.DeclaringType, owner))
        ? new Reg(ir.Method.DeclaringType) { Constant = new Literal(OpCodes.Ldarg_0) }
        : _out.Value(owner, OpCodes.Castclass, owner, BehaviourOf(Reference(op.Args[0]), _types.IsClass(op.Args[0].Type) ? op.Args[0].Type! : owner));

    private void GuardHeapCall(Op op, MethodReference method)
    {
        if ((method.DeclaringType.FullName, method.Name) is ("NanoGc.Heap", "Step" or "Idle" or "Collect") or ("NanoGc.Persistence.PersistentHeap", "Commit" or "Abort" or "Checkpoint"))
        {
            ir.IsChanged = true;
            (op.Code, op.Operand) = (OpCodes.Call, context.Support.Method("HeapCalls." + method.Name));
        }
        else if (method.DeclaringType.Is(CecilExtensions.Library, "ObjectHeap"))
        {
            // nanoCLR may run the static initialiser that opens the heap before the one that lists the classes.
            ir.IsChanged = true;
            _out.Value(_out.Int32, OpCodes.Call, context.Registry.Register);

            // A board loads only the assemblies that some code names.
            if (method.Name == "Open" && context.Support.InstallUpgrade() is { } install)
            {
                _out.Do(OpCodes.Call, install);
            }
        }
    }

    /// <summary>
    /// Lends the framework a variable in place of a ref into the arena. That is exact as long as the method keeps no ref
    /// and runs none of the program's code, which could see the old value.
    /// </summary>
    private Reg Borrow(Reg arg, MethodReference method, List<Action> copyBacks)
    {
        TypeReference result = method.Name == ".ctor" ? method.DeclaringType : method.ReturnType.Bare();
        if (!Framework.IsFramework(method) || result.IsByReference || result.Definition()?.Has("System.Runtime.CompilerServices.IsByRefLikeAttribute") == true
            || _types.Specialiser.ParameterTypes(method).Any(type => type.Definition()?.IsDelegate() == true) || method.DeclaringType.Definition()!.IsDelegate())
        {
            throw Refusals.EscapingRef($"passed to {method.Display()}").Exception();
        }

        Parts pointer = PartsOf(arg);
        StoredType type = _types.Stored(arg.Type!.Pointee())!;
        var variable = new Reg(type.Type);
        Either(pointer, () => _out.Copy(variable, LoadThrough(pointer, type)), null);
        copyBacks.Add(() => Either(pointer, () => StoreThrough(pointer, type, variable), null));
        if (pointer.Shape != Shape.MixedPointer)
        {
            return AddressOf(variable);
        }

        var lent = new Reg(arg.Type);
        Either(pointer, () => _out.Copy(lent, AddressOf(variable)), () => _out.Copy(lent, pointer.Value!));
        return lent;
    }

    private (Effect, IReadOnlyList<MethodDefinition>) EffectOf(Op op, MethodReference method)
    {
        MethodDefinition? callee = method.DeclaringType is ArrayType ? null : method.Resolve();
        if (op.Code == OpCodes.Newobj && callee?.DeclaringType.IsDelegate() == true)
        {
            return (Effect.None, []);
        }

        if (callee?.Module != context.Module)
        {
            return (op.Prefixes.Any(prefix => prefix.Code == OpCodes.Constrained) ? Effect.Unknown : Framework.EffectOf(method), []);
        }

        return op.Code != OpCodes.Callvirt || !callee.IsVirtual || callee.IsFinal || callee.DeclaringType.IsSealed ? (Effect.None, [callee])
            : _types.IsClass(callee.DeclaringType) ? Overrides(callee.DeclaringType, callee.Name) : (Effect.Unknown, []);
    }

    private (Effect, IReadOnlyList<MethodDefinition>) Overrides(TypeDefinition type, string name) =>
        _types.IsClosed(type) ? (Effect.None, [.. VirtualMethods(type).Where(method => method.Name.EndsWith(name, StringComparison.Ordinal))]) : (Effect.Unknown, []);

    private IEnumerable<MethodDefinition> VirtualMethods(TypeDefinition type) =>
        _types.Family(type).SelectMany(member => member.Ancestry).Distinct().SelectMany(member => member.Methods).Where(method => method.IsVirtual && !method.IsAbstract);

    /// <summary>The methods of System.Object that the class does not override.</summary>
    private Reg ObjectMethod(Op op, MethodReference method)
    {
        Reg subject = op.Args.First(IsReference);
        TypeDefinition? type = _types.ClassOf(subject.Type);
        if (method.Name is "Equals" or "ReferenceEquals" && op.Args.All(arg => arg.IsNull || IsReference(arg)) && (method.Name != "Equals" || HasDefaultEquality(subject.Type!)))
        {
            return _out.Integer(OpCodes.Ceq, method.HasThis ? NotNull(Reference(op.Args[0])) : Reference(op.Args[0]), Reference(op.Args[1]));
        }

        if (method.Name != "ToString" || type is null || _types.Family(type).Any(member => _types.Specialiser.OriginOf(member.Type) is not null && !VirtualMethods(member.Type).Any(found => found.Name == "ToString")))
        {
            throw Refusals.Identity(method.Name, subject.Type!).Exception();
        }

        Reg self = NotNull(Reference(subject));
        if (!_types.Layout(type).IsTagged)
        {
            return _out.Value(method.ReturnType, OpCodes.Ldstr, type.FullName.Replace('/', '+'));
        }

        Reg text = _out.Value(method.ReturnType, op.Code, context.Support.Method("Behaviour.ToString"), Receiver(op, context.Support.Type("Behaviour")), self);
        (_out.Ops[^1].Effect, _out.Ops[^1].Callees) = Overrides(type, "ToString");
        _decoded.Clear();
        return Touching(text);
    }

    private bool HasDefaultEquality(TypeReference type) => _types.ClassOf(type) is not { } arenaClass
        || !_types.Family(arenaClass).SelectMany(member => member.Ancestry).SelectMany(_types.Specialiser.DeclaredMethods).Any(method => method.IsVirtual && method.Name.EndsWith("Equals", StringComparison.Ordinal));
}
