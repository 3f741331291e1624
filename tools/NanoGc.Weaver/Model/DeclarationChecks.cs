using NanoGc.Weaving.Generics;

namespace NanoGc.Weaving.Model;

/// <summary>Refuses the classes, fields and signatures that cannot be rewritten.</summary>
internal sealed class DeclarationChecks(ArenaTypes types, Report report)
{
    private readonly Specialiser _specialiser = types.Specialiser;

    /// <summary>Where to report on a member: at its declaration if the user wrote it, and otherwise where it was first used.</summary>
    public Site SiteOf(IMemberDefinition member) => _specialiser.OriginOf(member) is not { } origin ? new Site(member)
        : ((MemberReference)origin.Template).Module == ((MemberReference)member).Module ? new Site(origin.Template) : origin.Site;

    public void Check(TypeDefinition type)
    {
        Check(type, () => CheckParents(type));
        foreach (FieldDefinition field in type.Fields.ToList())
        {
            Check(field, () => CheckField(field));
        }
    }

    /// <summary>The checks that need every class of the assembly.</summary>
    public void CheckFamily(TypeDefinition type) => Check(type, () =>
    {
        ClassLayout layout = types.Layout(type);
        Refuse(layout.DataOffset + layout.Bytes > ClassLayout.MaxObjectBytes, () => Refusals.TooLarge(type, $"an object takes at most {ClassLayout.MaxObjectBytes} bytes"));

        // Code that was rewritten without this class in sight has replaced Equals with ==.
        Refuse(layout.Ancestry.Any(ancestor => ancestor.Module != type.Module) && types.Written(type).Methods.Any(method => method is { Name: "Equals", IsVirtual: true, IsNewSlot: false }),
            () => Refusals.Identity("An override of Equals", type));
        TypeDefinition? small = layout.IsLarge ? layout.Ancestry.FirstOrDefault(ancestor => !types.MayBeLarge(ancestor)) : null;
        Refuse(small is not null, () => Refusals.TooLarge(type, $"the assembly of {small!.Display()} counts on fewer than {ClassLayout.SmallLimit} references and {ClassLayout.SmallLimit} bytes of values"));
    });

    /// <summary>Refuses a closed type that would put an arena reference where the collector cannot see it.</summary>
    public void CheckUse(TypeReference type)
    {
        foreach (TypeReference part in type.Parts())
        {
            Refuse(part is GenericInstanceType instance && instance.GenericArguments.Any(MentionsArena), () => Refusals.FrameworkGeneric(part));
            Refuse(part is GenericInstanceType && types.Templates.IsForDevice, () => Refusals.GenericOnDevice(part));
            Refuse(part is ArrayType array && types.IsDissolved(array.ElementType), () => Refusals.Struct(part.GetElementType()));
            Refuse(part is ArrayType { IsVector: false } or PointerType or PinnedType && MentionsArena(part), () => Refusals.Unsupported($"The type {part.Display()}"));
        }
    }

    public bool MentionsArena(TypeReference type) => type.Parts().Any(part => types.IsClass(part) || types.IsDissolved(part));

    public void CheckSignature(MethodDefinition method) => Check(method, () =>
    {
        List<TypeReference> signature = [.. _specialiser.ParameterTypes(method), _specialiser.Close(method.ReturnType)];
        signature.ForEach(CheckUse);
        bool isInArena = types.IsClass(method.DeclaringType);
        Refuse(signature[^1].Bare().IsByReference && types.IsAlwaysReference(signature[^1].Pointee()), () => Refusals.EscapingRef("returned"));
        Refuse(isInArena && method is { Name: "Finalize", IsVirtual: true, HasParameters: false }, () => Refusals.Finalizer(method.DeclaringType));
        Refuse((method.IsPInvokeImpl || method.IsInternalCall) && ((isInArena && method.HasThis) || signature.Any(MentionsArena)), () => Refusals.Unsupported("An extern method"));
        Refuse(isInArena && method.HasThis && method.IsSynchronized, () => Refusals.Identity("A synchronized method", method.DeclaringType));
        TypeReference? dissolved = signature.Select(type => type.Pointee()).FirstOrDefault(types.IsDissolved);
        Refuse(dissolved is not null && method.IsVirtual && !method.IsFinal, () => Refusals.Struct(dissolved!));
    });

    private static void Refuse(bool isBroken, Func<Refusal> refusal)
    {
        if (isBroken)
        {
            throw refusal().Exception();
        }
    }

    private void Check(IMemberDefinition member, Action check) => report.Try(_specialiser.Site = SiteOf(member), check);

    private void CheckParents(TypeDefinition type)
    {
        TypeReference? parent = _specialiser.BaseOf(type);
        if (types.IsClass(type))
        {
            Refuse(parent is not null && !parent.Is("System", "Object") && !types.IsClass(parent), () => Refusals.OrdinaryBase(type, parent!));
            Refuse(types.Layout(type).IsTagged && !type.IsBeforeFieldInit && types.Written(type).StaticConstructor() is not null, () => Refusals.StaticConstructor(type));
            Refuse(types.Written(type).Methods.Any(method => method.Name == "<Clone>$"), () => Refusals.Identity("A record", type));

            // A call through an ordinary interface is bound by the variable's class, not by the object's.
            HashSet<string> inherited = [.. _specialiser.Lineage(parent).SelectMany(_specialiser.Interfaces).Select(implemented => implemented.FullName)];
            TypeReference? repeated = _specialiser.Interfaces(type).FirstOrDefault(implemented => !types.IsClass(implemented) && inherited.Contains(implemented.FullName));
            Refuse(repeated is not null, () => Refusals.Reimplementation(type, repeated!));
            return;
        }

        foreach (TypeReference ancestor in _specialiser.Interfaces(type).Prepend(parent).OfType<TypeReference>())
        {
            Refuse(types.IsClass(ancestor), () => Refusals.OrdinaryHeir(type, ancestor));
            if (!types.IsDissolved(type))
            {
                CheckUse(ancestor);
            }
        }
    }

    private void CheckField(FieldDefinition field)
    {
        TypeReference type = _specialiser.Close(field.FieldType);
        TypeDefinition owner = field.DeclaringType;
        string name = Descriptions.NameOf(field);
        bool isRoot = types.Written(field).IsRoot();
        bool isPerThread = field.Has("System.ThreadStaticAttribute");
        Refuse(isRoot && (!field.IsStatic || field.IsLiteral || isPerThread || types.Written(owner).HasGenericParameters), () => Refusals.RootNotStatic(name));
        Refuse((isRoot || (!field.IsStatic && types.IsClass(owner))) && types.Stored(type) is null, () => Refusals.FieldType(name, type));
        Refuse(types.IsDissolved(type) && (field.IsStatic || !types.IsDissolved(owner)), () => Refusals.Struct(type));
        Refuse(isPerThread && MentionsArena(type), () => Refusals.Unsupported("[ThreadStatic]"));
        CheckUse(type);
    }
}
