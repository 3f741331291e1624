using System.Reflection;
using NanoGc.Verification;
using NanoGc.Verification.Exploration;
using Xunit.Sdk;

namespace NanoGc.Tests.Support;

/// <summary>One search of the verifier, or one case of a test. It fails by throwing.</summary>
public sealed record Check(bool IsVerifier, Action Run);

/// <summary>The checks of the heap and the stores, for tests/NanoGc.Mutation to run thousands of times in one process.</summary>
public static class HeapChecks
{
    public static IEnumerable<Check> All() => Searches().Concat(Tests());

    private static IEnumerable<Check> Searches() =>
        from collector in Enum.GetValues<CollectorKind>()
        from bounds in Bounds.For(collector, Bounds.LeastNodes)
        select new Check(IsVerifier: true, () => Assert.Null(Explorer.Explore(new Subject(collector, Bounds.LeastNodes, bounds)).Counterexample));

    private static IEnumerable<Check> Tests() =>
        from type in typeof(HeapChecks).Assembly.GetExportedTypes()
        where type.Namespace is "NanoGc.Tests.Heaps" or "NanoGc.Tests.Persistence"
        from method in type.GetMethods()
        where method.GetCustomAttribute<FactAttribute>() is { } fact && fact is not (SkippableFactAttribute or SkippableTheoryAttribute)
        from row in method.GetCustomAttributes<DataAttribute>().SelectMany(data => data.GetData(method)).DefaultIfEmpty([])
        select new Check(IsVerifier: false, () =>
        {
            object instance = Activator.CreateInstance(type);
            using var disposable = instance as IDisposable;
            method.Invoke(instance, row);
        });
}
