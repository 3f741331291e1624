using NanoGc.Weaving.Generics;

namespace NanoGc.Weaving.Model;

/// <summary>Tells which closed types are in the arena, and lays them out.</summary>
internal sealed class ArenaTypes
{
    private readonly ModuleDefinition _module;
    private readonly Dictionary<TypeReference, TypeDefinition?> _classes = [];
    private readonly Dictionary<TypeDefinition, bool> _dissolved = [];
    private readonly Dictionary<TypeDefinition, ClassLayout> _layouts = [];
    private readonly Dictionary<TypeDefinition, List<ClassLayout>> _families = [];

    public ArenaTypes(ModuleDefinition module, Templates templates)
    {
        _module = module;
        Templates = templates;
        Specialiser = new Specialiser(module, templates, type => type.Parts().Any(part => IsClass(part) || IsDissolved(part)));
    }

    public Templates Templates { get; }

    public Specialiser Specialiser { get; }

    /// <summary>The member as its author wrote it, with its attributes.</summary>
    public T Written<T>(T member)
        where T : class, IMemberDefinition => Specialiser.OriginOf(member)?.Template as T ?? member;

    /// <summary>The definition of an arena class or interface; null for any other type.</summary>
    public TypeDefinition? ClassOf(TypeReference? type)
    {
        if (type?.Bare() is null or TypeSpecification or GenericParameter or { IsValueType: true })
        {
            return null;
        }

        if (!_classes.TryGetValue(type, out TypeDefinition? found))
        {
            TypeDefinition definition = type.Bare().Definition()!;
            found = Written(definition).IsMarkedInArena() ? definition : null;
            _classes[type] = found is null || Templates.IsWoven(found.Module) ? found : throw Refusals.NotRewritten(found).Exception();
        }

        return found;
    }

    public bool IsClass(TypeReference? type) => ClassOf(type) is not null;

    /// <summary>Whether the type alone puts a value in the arena: an arena class, or an array of them.</summary>
    public bool IsAlwaysReference(TypeReference? type) => type?.Bare() is ArrayType { IsVector: true } array ? IsAlwaysReference(array.ElementType) : IsClass(type);

    /// <summary>Whether an array's place depends on how it is used.</summary>
    public bool IsStorableArray(TypeReference? type) => type?.Bare() is ArrayType && Stored(type) is not null;

    /// <summary>Whether a struct is replaced by a variable for each field: it holds arena references, or belongs to the collections.</summary>
    public bool IsDissolved(TypeReference? type)
    {
        if (type?.Bare() is not { IsValueType: true, IsPrimitive: false } bare || bare is TypeSpecification || bare.Definition() is not { IsEnum: false } definition
            || !Templates.IsWoven(definition.Module))
        {
            return false;
        }

        if (!_dissolved.TryGetValue(definition, out bool isDissolved))
        {
            // A field's type may mention the struct itself.
            _dissolved[definition] = false;
            TypeDefinition written = Written(definition);
            isDissolved = (written != definition && written.Module.Assembly.Name.Name == CecilExtensions.Library)
                || written.Fields.Where(field => !field.IsStatic).Select(field => Specialiser.Close(field.FieldType, Specialiser.ArgumentsOf(definition)))
                    .Any(field => IsAlwaysReference(field.Pointee()) || (field is not ByReferenceType && IsDissolved(field)));
            _dissolved[definition] = isDissolved;
        }

        return isDissolved;
    }

    /// <summary>Whether a method has a dissolved struct in its signature, and so exists only in line.</summary>
    public bool IsAlwaysInlined(MethodReference method) =>
        (method.HasThis && IsDissolved(method.DeclaringType)) || Specialiser.ParameterTypes(method).Append(Specialiser.TypeIn(method, method.ReturnType)).Any(type => IsDissolved(type.Pointee()));

    public StoredType? Stored(TypeReference type) => type.Bare() switch
    {
        ArrayType { IsVector: true } array => Stored(array.ElementType) is { } element ? new StoredType(array, Storage.Reference, 0, element.Description + "[]") : null,
        TypeSpecification or GenericParameter => null,
        var named when IsClass(named) => new StoredType(named, Storage.Reference, 0, "class:" + named.Display()),
        var named => StoredType.OfValue(named),
    };

    public ClassLayout Layout(TypeReference type)
    {
        TypeDefinition definition = ClassOf(type)!;
        return _layouts.GetValueOrDefault(definition) ?? (_layouts[definition] = LayOut(definition));
    }

    public bool IsAssignable(TypeReference type, TypeReference target) => Layout(type).Ancestry.Contains(ClassOf(target));

    /// <summary>A class and all that extend or implement it in its own assembly. Ask only once every copy has been made.</summary>
    public List<ClassLayout> Family(TypeDefinition type) => _families.GetValueOrDefault(type)
        ?? (_families[type] = type.IsSealed ? [Layout(type)] : [.. type.Module.GetTypes().ToList().Where(other => !other.HasGenericParameters && IsClass(other) && IsAssignable(other, type)).Select(Layout)]);

    /// <summary>Whether no other assembly can add to a class's family.</summary>
    public bool IsClosed(TypeDefinition type) => type.IsSealed || (type.Module == _module && Family(type).All(member => member.Type.IsSealed || !member.Type.IsVisible()));

    /// <summary>Whether an object of a class may have a large header.</summary>
    public bool MayBeLarge(TypeDefinition type) => Family(type).Any(member => member.IsLarge);

    /// <summary>Where the bytes start in every object of a class, if that is one place.</summary>
    public int? FixedDataOffset(TypeDefinition type) =>
        IsClosed(type) && Family(type).Where(member => !member.Type.IsAbstract).Select(member => member.DataOffset).Distinct().ToList() is [var only] ? only : null;

    private ClassLayout LayOut(TypeDefinition type)
    {
        ClassLayout? parent = Specialiser.BaseOf(type) is { } named && IsClass(named) ? Layout(named) : null;
        List<TypeDefinition> interfaces = [.. Specialiser.Interfaces(type).Where(IsClass).SelectMany(implemented => Layout(implemented).Ancestry).Distinct()];
        bool isTagged = !type.IsSealed || parent is not null || interfaces.Count > 0;
        int slots = parent?.Slots ?? 0;
        int bytes = parent?.Bytes ?? (isTagged && !type.IsInterface ? 1 : 0);
        List<FieldLayout> fields = [];
        foreach (FieldDefinition field in type.Fields.Where(field => !field.IsStatic))
        {
            // A field of any other type is reported with the declarations.
            if (Stored(Specialiser.Close(field.FieldType)) is { } stored)
            {
                fields.Add(new FieldLayout(field, stored, stored.IsSlot ? slots++ : bytes));
                bytes += stored.Size;
            }
        }

        return new ClassLayout(type, parent, interfaces, fields, slots, bytes, isTagged);
    }
}
