using NanoGc.Weaving.Generics;

namespace NanoGc.Weaving.Model;

/// <summary>Matches virtual methods with what they override or implement.</summary>
internal sealed class Overriding(ArenaTypes types)
{
    private readonly Specialiser _specialiser = types.Specialiser;

    /// <summary>The nearest method of a type or its bases, short of the method's own class, that overrides or implements it.</summary>
    public MethodReference? Implementation(TypeReference type, MethodReference method)
    {
        foreach (TypeReference owner in _specialiser.Lineage(type).TakeWhile(owner => owner.FullName != method.DeclaringType.FullName))
        {
            TypeArguments arguments = _specialiser.ArgumentsOf(owner);
            List<MethodDefinition> candidates = [.. _specialiser.DeclaredMethods(owner).Where(candidate => candidate.IsVirtual && candidate.Name.EndsWith(method.Name, StringComparison.Ordinal))];
            MethodDefinition? found = candidates.Find(candidate => candidate.Overrides.Any(overridden =>
                    overridden.Name == method.Name && _specialiser.Close(overridden.DeclaringType, arguments).FullName == method.DeclaringType.FullName) && Matches(candidate, arguments, method))
                ?? candidates.Find(candidate => candidate.Name == method.Name && (method.DeclaringType.Definition()!.IsInterface || !candidate.IsNewSlot) && Matches(candidate, arguments, method));
            if (found is not null)
            {
                return _specialiser.Member(owner, found, []);
            }
        }

        return null;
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
