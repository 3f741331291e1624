using NanoGc.Weaving.Analysis;
using NanoGc.Weaving.Model;

namespace NanoGc.Weaving.Lowering;

/// <summary>A method as it is once rewritten.</summary>
/// <param name="Target">What to call. For a method of this assembly that is its definition, which is changed last of all.</param>
/// <param name="Name">Its new name.</param>
/// <param name="TakesSelf">Whether it is an arena class's instance method, whose first parameter is then the object.</param>
/// <param name="IsOnBehaviour">Whether such a method is still virtual, on its class's behaviour; otherwise it is static.</param>
/// <param name="Result">Its new result type.</param>
/// <param name="Parameters">Its new parameters.</param>
/// <param name="Padding">How many of those come last and only tell constructors apart.</param>
/// <param name="TakesArenaValues">Whether it takes or returns anything in the arena.</param>
internal sealed record Signature(
    MethodReference Target, string Name, bool TakesSelf, bool IsOnBehaviour, TypeReference Result, IReadOnlyList<ParameterDefinition> Parameters, int Padding, bool TakesArenaValues);

/// <summary>Works out rewritten signatures. It must give the same answer in the method's own assembly and in each that calls it.</summary>
internal sealed class Signatures(ModuleDefinition module, ArenaTypes types, Places places, Shapes shapes)
{
    private readonly Dictionary<MethodDefinition, Signature> _known = [];

    public Signature Of(MethodReference method)
    {
        MethodDefinition? definition = method is GenericInstanceMethod || method.DeclaringType is TypeSpecification ? null : method.Resolve();
        return definition is null || definition.HasGenericParameters || definition.DeclaringType.HasGenericParameters || !types.Templates.IsWoven(definition.Module)
            ? new Signature(method, method.Name, false, false, method.ReturnType, [.. method.Parameters], 0, false)
            : _known.GetValueOrDefault(definition) ?? (_known[definition] = Lower(definition));
    }

    public FieldReference Of(FieldReference field) => field is FieldDefinition || shapes.Of(places.Of(field)) == Shape.Plain ? field
        : new FieldReference(field.Name, module.TypeSystem.Int32, field.DeclaringType);

    private IEnumerable<ParameterDefinition> Lower(MethodDefinition method, ParameterDefinition parameter)
    {
        Shape shape = shapes.Of(places.Of(method, parameter.Index));
        if (shape is Shape.Plain or Shape.MixedPointer)
        {
            TypeReference type = types.Specialiser.Close(parameter.ParameterType);
            yield return method.Module == module && type.FullName == parameter.ParameterType.FullName ? parameter : new ParameterDefinition(parameter.Name, ParameterAttributes.None, type);
        }

        string[] names = shape switch
        {
            Shape.Plain => [],
            Shape.Reference => [parameter.Name],
            _ => [parameter.Name + "Holder", parameter.Name + "Offset"],
        };
        foreach (string name in names)
        {
            yield return new ParameterDefinition(name, ParameterAttributes.None, module.TypeSystem.Int32);
        }
    }

    private Signature Lower(MethodDefinition method)
    {
        bool takesSelf = method.HasThis && types.IsClass(method.DeclaringType);
        bool isOnBehaviour = takesSelf && method.IsVirtual && types.Layout(method.DeclaringType).IsTagged;
        Place[] signature = [.. places.Signature(method)];
        Place[] changed = [.. signature.Skip(1).Where(place => shapes.Of(place) != Shape.Plain)];
        bool returnsReference = shapes.Of(signature[0]) == Shape.Reference;
        bool isCopy = types.Specialiser.OriginOf(method) is not null;
        bool isChanged = takesSelf || returnsReference || changed.Length > 0;
        if (method.Module != module && signature.SelectMany(place => place.Type!.Parts()).OfType<TypeDefinition>().FirstOrDefault(type => type.Module == module && !types.IsClass(type)) is { } copy)
        {
            throw Refusals.Generic(copy, $"it is passed between assemblies by {method.Display()}, and each has a copy of its own").Exception();
        }

        // Overloads that differ only in their arena types would collide.
        MethodDefinition written = types.Written(method);
        List<MethodDefinition> overloads = [.. written.DeclaringType.Methods.Where(other => other.Name == written.Name && types.Specialiser.OriginOf(other) is null)];
        int place = overloads.Count > 1 && (isChanged || isCopy) ? overloads.IndexOf(written) + 1 : 0;
        bool isOrdinaryConstructor = method.IsConstructor && !takesSelf;
        string name = isOrdinaryConstructor || method.DeclaringType.IsDelegate() ? method.Name
            : method.IsVirtual && (isOnBehaviour || !takesSelf) ? method.Name + string.Concat(changed.Select(parameter => "$" + parameter.Type!.Display()))
            : (method.IsConstructor ? "$ctor" : method.Name) + (place > 0 ? "$" + place : "");
        int padding = isOrdinaryConstructor && changed.Length > 0 ? place : 0;
        List<ParameterDefinition> parameters =
        [
            .. takesSelf ? [new ParameterDefinition("this", ParameterAttributes.None, module.TypeSystem.Int32)] : Array.Empty<ParameterDefinition>(),
            .. method.Parameters.SelectMany(parameter => Lower(method, parameter)),
            .. Enumerable.Range(0, padding).Select(index => new ParameterDefinition("unused" + index, ParameterAttributes.None, module.TypeSystem.Char)),
        ];
        TypeReference result = returnsReference ? module.TypeSystem.Int32 : types.Specialiser.Close(method.ReturnType);
        MethodReference target = method.Module == module ? method : new MethodReference(name, result, types.Specialiser.Close(method.DeclaringType)) { HasThis = method.HasThis && (isOnBehaviour || !takesSelf) };
        if (target != method)
        {
            target.CallingConvention = method.CallingConvention;
            parameters.ForEach(target.Parameters.Add);
        }

        // A caller with a ref to its own variable has no need to claim the heap.
        return new Signature(target, name, takesSelf, isOnBehaviour, result, parameters, padding,
            takesSelf || returnsReference || changed.Any(parameter => shapes.Of(parameter) != Shape.MixedPointer));
    }
}
