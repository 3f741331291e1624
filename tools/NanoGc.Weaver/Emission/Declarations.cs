using NanoGc.Weaving.Analysis;
using NanoGc.Weaving.Generics;
using NanoGc.Weaving.Lowering;
using NanoGc.Weaving.Model;

namespace NanoGc.Weaving.Emission;

/// <summary>
/// Gives types, fields and methods their rewritten forms. An arena class loses its fields. Without a tag it becomes a
/// static class; with one it becomes its own behaviour, and keeps its base, its arena interfaces and its virtual methods.
/// </summary>
internal sealed class Declarations(Context context)
{
    private const MethodAttributes ConstructorAttributes = MethodAttributes.Public | MethodAttributes.HideBySig | MethodAttributes.SpecialName | MethodAttributes.RTSpecialName;

    private readonly ModuleDefinition _module = context.Module;
    private readonly ArenaTypes _types = context.Types;
    private readonly Specialiser _specialiser = context.Types.Specialiser;

    // Every decision rests on the declarations as they were, so none changes until all are made.
    private readonly List<Action> _changes = [];

    public static void Remove(IMemberDefinition member)
    {
        _ = member switch
        {
            TypeDefinition type => (type.DeclaringType?.NestedTypes ?? type.Module.Types).Remove(type),
            _ => member.DeclaringType.Methods.Remove((MethodDefinition)member),
        };
    }

    /// <summary>Lets copied and inlined code use what was private or internal where it came from. nanoCLR checks no access.</summary>
    public static void IgnoreAccessChecks(ModuleDefinition module, Support support, IEnumerable<string> assemblies)
    {
        const string Space = "System.Runtime.CompilerServices";
        const string Name = "IgnoresAccessChecksToAttribute";
        if (module.GetType(Space, Name) is not { } type)
        {
            module.Types.Add(type = new TypeDefinition(Space, Name, TypeAttributes.Sealed, module.ImportReference(support.CoreType("Attribute"))));
            AddConstructor(type, support.Core("Attribute", ".ctor")).Parameters.Add(new ParameterDefinition(module.TypeSystem.String));
        }

        foreach (string assembly in assemblies)
        {
            module.Assembly.CustomAttributes.Add(new CustomAttribute(type.Methods.First(method => method.IsConstructor)) { ConstructorArguments = { new(module.TypeSystem.String, assembly) } });
        }
    }

    public void Plan(TypeDefinition type)
    {
        bool isInArena = _types.IsClass(type);
        bool isTagged = isInArena && _types.Layout(type).IsTagged;
        bool isDissolved = _types.IsDissolved(type);
        TypeReference? parent = isTagged && !type.IsInterface && _types.Layout(type).Base is null ? context.Support.Type("Behaviour") : _specialiser.BaseOf(type);
        _changes.Add(() => type.BaseType = parent);
        foreach (InterfaceImplementation implemented in type.Interfaces)
        {
            TypeReference closed = _specialiser.Close(implemented.InterfaceType);
            _changes.Add(isDissolved || (isInArena && !_types.IsClass(closed)) ? () => type.Interfaces.Remove(implemented) : () => implemented.InterfaceType = closed);
        }

        foreach (FieldDefinition field in type.Fields)
        {
            TypeReference closed = context.Shapes.Of(context.Places.Of(field)) == Shape.Reference ? _module.TypeSystem.Int32 : _specialiser.Close(field.FieldType);
            _changes.Add(!field.IsStatic && (isInArena || isDissolved) ? () => type.Fields.Remove(field) : () => Change(field, closed));
        }

        HashSet<MethodDefinition> changed = [.. type.Methods.Where(method => Plan(method, isInArena))];
        _changes.Add(() =>
        {
            type.Properties.Where(property => changed.Contains(property.GetMethod) || changed.Contains(property.SetMethod)).ToList().ForEach(property => type.Properties.Remove(property));
            type.Events.Where(found => changed.Contains(found.AddMethod)).ToList().ForEach(found => type.Events.Remove(found));
            RemoveOurAttributes(type);
            type.IsAbstract |= isInArena && !isTagged;
        });
        if (isTagged && !type.IsInterface)
        {
            _changes.Add(() => AddConstructor(type, new MethodReference(".ctor", _module.TypeSystem.Void, parent) { HasThis = true }));
        }

        if (isDissolved && _specialiser.OriginOf(type) is not null && type.Methods.All(_types.IsAlwaysInlined) && !type.Fields.Any(field => field.IsStatic))
        {
            _changes.Add(() => Remove(type));
        }
    }

    public void Apply() => _changes.ForEach(change => change());

    private static MethodDefinition AddConstructor(TypeDefinition type, MethodReference inherited)
    {
        var constructor = new MethodDefinition(".ctor", ConstructorAttributes, type.Module.TypeSystem.Void);
        ILProcessor il = constructor.Body.GetILProcessor();
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Call, inherited);
        il.Emit(OpCodes.Ret);
        type.Methods.Add(constructor);
        return constructor;
    }

    private static void RemoveOurAttributes(ICustomAttributeProvider member) =>
        member.CustomAttributes.Where(attribute => attribute.AttributeType.Namespace == CecilExtensions.Library).ToList().ForEach(attribute => member.CustomAttributes.Remove(attribute));

    private static void Change(FieldDefinition field, TypeReference type)
    {
        // A handle is given out on the first store, wherever that is.
        if (type.MetadataType == MetadataType.Int32 && !field.FieldType.IsValueType && field.FieldType is not IModifierType { ElementType.IsValueType: true })
        {
            field.IsInitOnly = false;
            field.HasDefault = field.IsLiteral = field.HasConstant = false;
        }

        field.FieldType = type;
        RemoveOurAttributes(field);
    }

    /// <summary>Returns whether the method goes, or its signature changes.</summary>
    private bool Plan(MethodDefinition method, bool isInArena)
    {
        if (_types.Templates.Contains(method))
        {
            return true;
        }

        if (_types.IsAlwaysInlined(method))
        {
            _changes.Add(() => Remove(method));
            return true;
        }

        Signature signature = context.Signatures.Of(method);
        List<MethodReference> overridden =
        [
            .. method.Overrides.Select(other => _specialiser.Close(other, null)).Where(other => !isInArena || _types.IsClass(other.DeclaringType)).Select(other => context.Signatures.Of(other).Target),
        ];
        _changes.Add(() =>
        {
            method.Overrides.Clear();
            overridden.ForEach(method.Overrides.Add);
            method.Parameters.Clear();
            signature.Parameters.ToList().ForEach(method.Parameters.Add);
            (method.Name, method.ReturnType) = (signature.Name, signature.Result);
            if (signature.TakesSelf && !signature.IsOnBehaviour)
            {
                method.Attributes = (method.Attributes & (MethodAttributes.MemberAccessMask | MethodAttributes.HideBySig)) | MethodAttributes.Static;
                method.HasThis = false;
            }
        });
        return signature.TakesSelf || signature.Name != method.Name || signature.Result.FullName != method.ReturnType.FullName || !signature.Parameters.SequenceEqual(method.Parameters);
    }
}
