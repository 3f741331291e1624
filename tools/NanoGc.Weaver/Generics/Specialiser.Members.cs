using NanoGc.Weaving.Model;

namespace NanoGc.Weaving.Generics;

// Closing fields and methods.
internal sealed partial class Specialiser
{
    private readonly Dictionary<(TypeReference Holder, MethodDefinition Template, string Name), MethodDefinition> _methods = [];

    /// <summary>The home of generic methods that are copied out of other assemblies' classes.</summary>
    public TypeDefinition? Guests { get; private set; }

    public FieldReference Close(FieldReference field, TypeArguments? arguments)
    {
        TypeReference owner = Close(field.DeclaringType, arguments);
        return owner is TypeDefinition local ? local.Fields.Single(candidate => candidate.Name == field.Name)
            : owner is GenericInstanceType ? new FieldReference(field.Name, module.ImportReference(field.Resolve()).FieldType, owner)
            : module.ImportReference(field);
    }

    public MethodReference Close(MethodReference method, TypeArguments? arguments)
    {
        TypeReference owner = Close(method.DeclaringType, arguments);
        if (owner is ArrayType)
        {
            return On(owner, method, type => Close(type, arguments));
        }

        return owner is GenericInstanceType || method is GenericInstanceMethod || method.DeclaringType is GenericInstanceType
            ? Member(owner, method.Resolve(), [.. TypeArguments.Of(method).OfMethod.Select(argument => Close(argument, arguments))])
            : module.ImportReference(method);
    }

    /// <summary>The methods that a closed type declares, as its template has them.</summary>
    public IEnumerable<MethodDefinition> DeclaredMethods(TypeReference type) =>
        (OriginOf(type.Definition()!)?.Template as TypeDefinition ?? type.Definition()!).Methods.Where(method => OriginOf(method) is null);

    /// <summary>The type arguments that give those methods their meaning.</summary>
    public TypeArguments ArgumentsOf(TypeReference type) => OriginOf(type.Definition()!)?.Arguments ?? TypeArguments.Of(type);

    /// <summary>Closes one of <see cref="DeclaredMethods"/>.</summary>
    public MethodReference Member(TypeReference owner, MethodDefinition method, List<TypeReference> arguments)
    {
        bool isInCopy = owner is TypeDefinition type && _origins.ContainsKey(type);
        bool isIntrinsic = owner.Is(CecilExtensions.Services, "Intrinsics");
        if (isInCopy || (arguments.Count > 0 && !isIntrinsic && (MustCopy(method, arguments) || MayTakeRefIntoArena(method, arguments))))
        {
            Replacements++;
            string name = arguments.Count == 0 ? method.Name : $"{method.Name}<{string.Join(',', arguments.Select(argument => argument.Display()))}>";
            if (arguments.Count > 0)
            {
                CheckedName(Instance(method, arguments, owner), method);
            }

            TypeDefinition holder = owner as TypeDefinition ?? HomeForGuest(method, owner);
            return _methods.GetValueOrDefault((holder, method, name)) ?? Copy(method, holder, owner, name, arguments);
        }

        return arguments.Count > 0 ? Instance(method, arguments, owner) : Open(method, owner);
    }

    private static MethodReference On(TypeReference owner, MethodReference method, Func<TypeReference, TypeReference> map)
    {
        var moved = new MethodReference(method.Name, map(method.ReturnType), owner) { HasThis = method.HasThis, CallingConvention = method.CallingConvention };
        method.Parameters.ToList().ForEach(parameter => moved.Parameters.Add(new ParameterDefinition(map(parameter.ParameterType))));
        method.GenericParameters.ToList().ForEach(parameter => moved.GenericParameters.Add(new GenericParameter(parameter.Name, moved)));
        return moved;
    }

    /// <summary>Such as Swap&lt;int&gt;: nothing in it names the arena, but only a copy can be given the address of an arena object's field.</summary>
    private bool MayTakeRefIntoArena(MethodDefinition method, List<TypeReference> arguments) =>
        method.Module == module && method is { HasBody: true, IsVirtual: false, DeclaringType.HasGenericParameters: false }
        && method.Parameters.Any(parameter => parameter.ParameterType is ByReferenceType { ElementType: GenericParameter })
        && arguments.All(argument => argument is not TypeSpecification && StoredType.OfValue(argument) is not null);

    private MethodReference Open(MethodDefinition method, TypeReference owner) =>
        owner == method.DeclaringType ? method : On(owner, module.ImportReference(method), type => type);

    private GenericInstanceMethod Instance(MethodDefinition method, List<TypeReference> arguments, TypeReference owner)
    {
        var instance = new GenericInstanceMethod(Open(method, owner));
        arguments.ForEach(instance.GenericArguments.Add);
        return instance;
    }

    private TypeDefinition HomeForGuest(MethodDefinition method, TypeReference owner)
    {
        if (owner is GenericInstanceType)
        {
            throw Refusals.Generic(method, "it is a generic method of a generic class that stays as it is").Exception();
        }

        if (Guests is null)
        {
            module.Types.Add(Guests = new TypeDefinition("NanoGc.Generated", "Methods", TypeAttributes.Abstract | TypeAttributes.Sealed, module.TypeSystem.Object));
        }

        return Guests;
    }

    private MethodDefinition Copy(MethodDefinition template, TypeDefinition holder, TypeReference owner, string name, List<TypeReference> methodArguments)
    {
        if (template.HasGenericParameters && template.IsVirtual)
        {
            throw Refusals.Generic(template, "it is virtual").Exception();
        }

        var arguments = new TypeArguments(ArgumentsOf(owner).OfType, methodArguments);
        bool isGuest = holder != owner;
        MethodAttributes attributes = isGuest ? MethodAttributes.Assembly | MethodAttributes.Static : template.Attributes;
        var copy = new MethodDefinition(isGuest ? $"{owner.Display()}.{name}" : name, attributes, module.TypeSystem.Void) { ImplAttributes = template.ImplAttributes };
        _methods[(holder, template, name)] = copy;
        copy.ReturnType = Close(template.ReturnType, arguments);
        if (isGuest && template.HasThis)
        {
            copy.Parameters.Add(new ParameterDefinition("this", ParameterAttributes.None, owner.IsValueType ? new ByReferenceType(owner) : owner));
        }

        foreach (ParameterDefinition parameter in template.Parameters)
        {
            copy.Parameters.Add(new ParameterDefinition(parameter.Name, parameter.Attributes & (ParameterAttributes.In | ParameterAttributes.Out), Close(parameter.ParameterType, arguments)));
        }

        holder.Methods.Add(copy);
        Record(copy, template, arguments);
        template.Overrides.ToList().ForEach(overridden => copy.Overrides.Add(Close(overridden, arguments)));
        return copy;
    }
}
