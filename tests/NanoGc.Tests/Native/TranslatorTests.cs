using System.Reflection;
using System.Runtime.Loader;
using System.Text.Json;
using Mono.Cecil;
using NanoGc.Host;
using NanoGc.Translator;

namespace NanoGc.Tests.Native;

public class TranslatorTests
{
    private static readonly long[] Edges = [0, 1, -1, 2, 3, 7, 31, 32, 65, 255, -129, 0x8000, int.MaxValue, int.MinValue, long.MaxValue, long.MinValue];

    [SkippableFact]
    public void Every_instruction_means_what_it_does_on_dotnet_at_the_edges_of_its_range()
    {
        using var assemblies = new AssemblySet([typeof(Instructions).Assembly.Location]);
        ModuleDefinition module = assemblies.Modules.Single();
        Translation translation = NativeHost.Translate(module);
        using var host = new NativeHost(translation, AssemblyLoadContext.GetLoadContext(typeof(Instructions).Assembly));
        foreach ((int entry, Function function) in translation.Entries.Index())
        {
            var method = (MethodInfo)typeof(Instructions).Module.ResolveMethod(function.Method.MetadataToken.ToInt32());
            foreach ((long left, long right) in Edges.SelectMany(left => Edges.Select(right => (left, right))))
            {
                string Outcome(Func<object[], object> call)
                {
                    var target = new Instructions();
                    try
                    {
                        return $"{method.Name}({left}, {right}) = {call([target, left, right])}, {FieldsOf(target)}";
                    }
                    catch (Exception error) when (error is not Xunit.Sdk.XunitException)
                    {
                        return $"{method.Name}({left}, {right}) fails by {NativeHost.KindOf(error)}, {FieldsOf(target)}";
                    }
                }

                Assert.Equal(
                    Outcome(arguments => method.Invoke(arguments[0], BindingFlags.DoNotWrapExceptions, null, arguments[1..], null)),
                    Outcome(arguments => host.Call(entry, arguments, method.ReturnType) is var (stop, result) && stop == Stop.None ? result : throw NativeHost.ExceptionFor(stop)));
            }
        }
    }

    [Theory]
    [InlineData(typeof(Throws), "it throws, which needs the interpreter")]
    [InlineData(typeof(Allocates), "allocates on the platform's heap")]
    [InlineData(typeof(CallsTheShell), "it calls System.GC.Collect")]
    [InlineData(typeof(Recurses), "it is recursive")]
    [InlineData(typeof(UsesFloats), "System.Double")]
    [InlineData(typeof(IsChecked), "add.ovf")]
    [InlineData(typeof(HasFinally), "try block")]
    [InlineData(typeof(Casts), "castclass")]
    [InlineData(typeof(CopiesReferences), "not of one integer type")]
    [InlineData(typeof(HasManagedOverride), "whose override in Shell is not kernel code")]
    public void What_cannot_be_translated_is_refused_by_name(Type specimen, string reason)
    {
        using var assemblies = new AssemblySet([specimen.Assembly.Location]);
        ModuleDefinition module = assemblies.Modules.Single();
        ((TypeDefinition)module.LookupToken(specimen.MetadataToken)).CustomAttributes.Add(module.GetType(typeof(Instructions).FullName).CustomAttributes.Single(mark => mark.AttributeType.Name == nameof(KernelAttribute)));

        string message = Assert.Throws<InputException>(() => NativeHost.Translate(module)).Message;
        Assert.Contains($"{specimen.Name}.Run cannot be translated", message);
        Assert.Contains(reason, message);
    }

    private static string FieldsOf(Instructions target) =>
        JsonSerializer.Serialize(typeof(Instructions).GetFields(BindingFlags.Instance | BindingFlags.NonPublic).Select(field => field.GetValue(target)));

    private static class Throws { public static int Run(int a) => a > 0 ? a : throw null; }

    private static class Allocates { public static int[] Run(int a) => new int[a]; }

    private static class CallsTheShell { public static void Run() => GC.Collect(); }

    private static class Recurses { public static int Run(int a) => a == 0 ? 0 : 1 + Run(a - 1); }

    private static class UsesFloats { public static double Run(double a) => a; }

    private static class IsChecked { public static int Run(int a) => checked(a + 1); }

    private static class HasFinally { public static void Run(int[] a) { try { a[0] = 1; } finally { a[1] = 2; } } }

    private static class Casts { public static int[] Run(object a) => (int[])a; }

    private static class CopiesReferences { public static void Run(object[] a) => Array.Copy(a, 0, a, 1, 1); }

    private class HasManagedOverride
    {
        public int Run() => Number();

        protected virtual int Number() => 1;

        private sealed class Shell : HasManagedOverride { protected override int Number() => 2; }
    }
}
