using NanoGc.Weaving.Generics;

namespace NanoGc.Weaving.Model;

/// <summary>Matches virtual methods with what they override or implement.</summary>
internal sealed class Overriding(ArenaTypes types)
{
    private readonly Specialiser _specialiser = types.Specialiser;

    /// <summary>The nearest method of a type or its bases, short of the method's own class, that overrides or implements it.</summary>
    public MethodReference? Implementation(TypeReference type, MethodReference method)
    {
        string home = method.DeclaringType.FullName;
        bool isInterface = method.DeclaringType.Definition()!.IsInterface;
        (TypeReference Owner, MethodDefinition Method)? nearest = null;

        // An interface is implemented by the class that lists it, whatever a subclass hides.
        foreach (TypeReference owner in _specialiser.Lineage(type).TakeWhile(owner => owner.FullName != home)
            .SkipWhile(owner => isInterface && !_specialiser.Interfaces(owner).Any(implemented => implemented.FullName == home)))
        {
            TypeArguments arguments = _specialiser.ArgumentsOf(owner);
            List<MethodDefinition> candidates =
            [
                .. _specialiser.DeclaredMethods(owner).Where(candidate => candidate.IsVirtual && candidate.Name.EndsWith(method.Name, StringComparison.Ordinal) && Matches(candidate, arguments, method)),
            ];
            MethodDefinition? named = candidates.Find(candidate => candidate.Overrides.Any(other => other.Name == method.Name && _specialiser.Close(other.DeclaringType, arguments).FullName == home));
            if ((named ?? candidates.Find(candidate => candidate.Name == method.Name)) is { } found)
            {
                // What overrides a method that is declared 'new' overrides nothing above it.
                nearest = named is null && !isInterface && found.IsNewSlot && !found.HasOverrides ? null : nearest ?? (owner, found);
            }
        }

        return nearest is var (declarer, implementing) ? _specialiser.Member(declarer, implementing, []) : null;
    }

    /// <summary>Each pair of methods that must have one signature because of a type's base classes and interfaces, of those that pass a test.</summary>
    public IEnumerable<(MethodReference Declared, MethodReference Implementing)> Pairs(TypeDefinition type, Func<MethodDefinition, bool> isWanted)
    {
        bool isInArena = types.IsClass(type);
        foreach (TypeReference ancestor in _specialiser.Lineage(type).Skip(1).Concat(_specialiser.Interfaces(type)).Where(ancestor => !isInArena || types.IsClass(ancestor)))
        {
            foreach (MethodDefinition declared in _specialiser.DeclaredMethods(ancestor).Where(method => method.IsVirtual && isWanted(method)).ToList())
            {
                MethodReference closed = _specialiser.Member(ancestor, declared, []);
                if (Implementation(type, closed) is { } implementing)
                {
                    yield return (closed, implementing);
                }
            }
        }
    }

    private bool Matches(MethodDefinition candidate, TypeArguments arguments, MethodReference method) =>
        !candidate.HasGenericParameters && candidate.Parameters.Count == method.Parameters.Count
        && candidate.Parameters.Select(parameter => _specialiser.Close(parameter.ParameterType, arguments).FullName).SequenceEqual(_specialiser.ParameterTypes(method).Select(type => type.FullName));
}
