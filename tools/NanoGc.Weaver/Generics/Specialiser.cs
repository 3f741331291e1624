namespace NanoGc.Weaving.Generics;

/// <summary>The actual types for the type parameters of a class and of a method.</summary>
internal sealed record TypeArguments(IList<TypeReference> OfType, IList<TypeReference> OfMethod)
{
    public static TypeArguments None { get; } = new([], []);

    public static TypeArguments Of(MemberReference member) => new(
        ((member as TypeReference ?? member.DeclaringType) as GenericInstanceType)?.GenericArguments ?? [], (member as GenericInstanceMethod)?.GenericArguments ?? []);
}

/// <summary>What a copy was made from, and the first place in the user's code that asked for it.</summary>
internal sealed record Origin(IMemberDefinition Template, TypeArguments Arguments, Site Site);

/// <summary>
/// Closes types and members: fills in type arguments, imports them, and replaces each instance of a template with a plain
/// copy in this assembly. A copied method has no body; it is built from its template's. Only what is used is copied.
/// </summary>
internal sealed partial class Specialiser(ModuleDefinition module, Templates templates, Func<TypeReference, bool> needsCopy)
{
    private const int MaxNameLength = 1000;

    private readonly Dictionary<string, TypeDefinition> _types = [];
    private readonly Dictionary<TypeReference, TypeReference> _imported = [];
    private readonly Dictionary<IMemberDefinition, Origin> _origins = [];

    /// <summary>Where the code that is being closed is.</summary>
    public Site Site { get; set; } = new(null);

    /// <summary>Goes up whenever a reference is replaced by a copy.</summary>
    public int Replacements { get; private set; }

    /// <summary>Copies in the order that they were made. The list grows as it is walked.</summary>
    public List<IMemberDefinition> Copies { get; } = [];

    public Origin? OriginOf(IMemberDefinition member) => _origins.GetValueOrDefault(member);

    public TypeReference Close(TypeReference type, TypeArguments? arguments = null) => type switch
    {
        GenericParameter parameter => (parameter.Type == GenericParameterType.Type ? arguments?.OfType : arguments?.OfMethod)?.ElementAtOrDefault(parameter.Position) ?? type,
        GenericInstanceType instance => Instantiate(instance.ElementType, [.. instance.GenericArguments.Select(argument => Close(argument, arguments))]),
        ArrayType { IsVector: true } array => new ArrayType(Close(array.ElementType, arguments)),
        ArrayType array => Reshaped(array, Close(array.ElementType, arguments)),
        ByReferenceType pointer => new ByReferenceType(Close(pointer.ElementType, arguments)),
        PointerType pointer => new PointerType(Close(pointer.ElementType, arguments)),
        PinnedType pinned => new PinnedType(Close(pinned.ElementType, arguments)),
        RequiredModifierType modified => new RequiredModifierType(Close(modified.ModifierType), Close(modified.ElementType, arguments)),
        OptionalModifierType modified => new OptionalModifierType(Close(modified.ModifierType), Close(modified.ElementType, arguments)),
        TypeSpecification => type,
        _ => _imported.GetValueOrDefault(type) ?? (_imported[type] = Import(type)),
    };

    /// <summary>The closed type of something in a closed member's signature.</summary>
    public TypeReference TypeIn(MemberReference member, TypeReference declared) => Close(declared, TypeArguments.Of(member));

    public IEnumerable<TypeReference> ParameterTypes(MethodReference method) => method.Parameters.Select(parameter => TypeIn(method, parameter.ParameterType));

    public IEnumerable<TypeReference> Interfaces(TypeReference type) => type.Definition()!.Interfaces.Select(implemented => TypeIn(type, implemented.InterfaceType));

    public TypeReference? BaseOf(TypeReference type) => type.Definition()?.BaseType is { } parent ? TypeIn(type, parent) : null;

    /// <summary>A type and its base classes, nearest first.</summary>
    public IEnumerable<TypeReference> Lineage(TypeReference? type)
    {
        for (; type.Definition() is not null; type = BaseOf(type!))
        {
            yield return type!;
        }
    }

    private static ArrayType Reshaped(ArrayType shape, TypeReference element)
    {
        var array = new ArrayType(element);
        array.Dimensions.Clear();
        shape.Dimensions.ToList().ForEach(array.Dimensions.Add);
        return array;
    }

    private TypeReference Import(TypeReference type)
    {
        // An instruction's operand does not say whether it is a value type, and a variable's type must.
        TypeReference imported = module.ImportReference(type);
        if (!imported.IsValueType && type.Definition()!.IsValueType)
        {
            imported.IsValueType = true;
        }

        return imported;
    }

    private bool MustCopy(IMemberDefinition generic, IEnumerable<TypeReference> arguments) =>
        templates.IsWoven(((MemberReference)generic).Module) && (templates.Contains(generic) || arguments.Any(needsCopy));

    private TypeReference Instantiate(TypeReference generic, List<TypeReference> arguments)
    {
        var instance = new GenericInstanceType(Close(generic));
        arguments.ForEach(instance.GenericArguments.Add);
        TypeDefinition template = generic.Definition()!;
        if (!MustCopy(template, arguments))
        {
            return instance;
        }

        Replacements++;
        string name = CheckedName(instance, template);
        return _types.GetValueOrDefault(name) ?? Copy(template, name, new TypeArguments(arguments, []));
    }

    private static string CheckedName(MemberReference instance, MemberReference template) => instance.Display() switch
    {
        { Length: > MaxNameLength } => throw Refusals.Generic(template, "it uses itself with ever longer type arguments").Exception(),
        _ when ((IGenericInstance)instance).GenericArguments.Any(argument => argument.ContainsGenericParameter) => throw Refusals.Generic(template, "here its type arguments are not known").Exception(),
        var name => name,
    };

    private TypeDefinition Copy(TypeDefinition template, string name, TypeArguments arguments)
    {
        if (template.GenericParameters.Any(parameter => !parameter.IsNonVariant))
        {
            throw Refusals.Variance(template).Exception();
        }

        var copy = new TypeDefinition("", name, template.Attributes & ~TypeAttributes.VisibilityMask);
        module.Types.Add(_types[name] = copy);
        Record(copy, template, arguments);
        copy.BaseType = template.BaseType is null ? null : Close(template.BaseType, arguments);
        foreach (InterfaceImplementation implemented in template.Interfaces)
        {
            copy.Interfaces.Add(new InterfaceImplementation(Close(implemented.InterfaceType, arguments)));
        }

        foreach (FieldDefinition field in template.Fields)
        {
            var twin = new FieldDefinition(field.Name, field.Attributes, Close(field.FieldType, arguments));
            if (field.HasConstant)
            {
                twin.Constant = field.Constant;
            }

            copy.Fields.Add(twin);
            _origins[twin] = new Origin(field, arguments, Site);
        }

        return copy;
    }

    private void Record(IMemberDefinition copy, IMemberDefinition template, TypeArguments arguments)
    {
        _origins[copy] = new Origin(template, arguments, Site);
        Copies.Add(copy);
    }
}
