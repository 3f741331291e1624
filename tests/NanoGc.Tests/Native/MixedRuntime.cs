using System.Reflection;
using System.Runtime.Loader;
using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;
using NanoGc.Cli.Native;
using NanoGc.Translator;
using FieldAttributes = Mono.Cecil.FieldAttributes;
using TypeAttributes = Mono.Cecil.TypeAttributes;

namespace NanoGc.Tests.Native;

/// <summary>
/// A second copy of nanoGc on .NET in which one assembly's kernel methods first offer their call to translated code, as they do on a
/// firmware with the kernel. The translation is of the netnano1.0 build, which is the one that ships.
/// </summary>
public abstract class MixedRuntime(string assembly) : AssemblyLoadContext("mixed"), IDisposable
{
    private readonly AssemblySet _shipped = new(NativeCommand.Carried);
    private readonly List<Type> _resultTypes = [];
    private NativeHost _host;
    private Random _mixer;
    private int _loopsLeft;

    /// <summary>How the native calls of the last run ended.</summary>
    internal Dictionary<Stop, int> Stops { get; } = [];

    /// <summary>Calls a static method in the copy. Natively, most kernel calls go to C++, and the rest show the methods that they call.</summary>
    internal object Run(Delegate method, bool natively, params object[] arguments)
    {
        _host ??= Start();
        (_mixer, _loopsLeft) = (natively ? new Random(1) : null, 20_000_000);
        Stops.Clear();
        return LoadFromAssemblyName(method.Method.Module.Assembly.GetName()).ManifestModule.ResolveMethod(method.Method.MetadataToken)
            .Invoke(null, BindingFlags.DoNotWrapExceptions, null, arguments, null);
    }

    public void Dispose()
    {
        _host?.Dispose();
        _shipped.Dispose();
        GC.SuppressFinalize(this);
    }

    protected override Assembly Load(AssemblyName assemblyName) =>
        assemblyName.Name is { } name && (name.StartsWith("NanoGc.", StringComparison.Ordinal) || name == "nanogc") ? LoadFromAssemblyPath(PathOf(name)) : null;

    private static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, name + ".dll");

    private static void OfferCall(MethodDefinition method, int entry, FieldDefinition hook)
    {
        ModuleDefinition module = method.Module;
        ParameterDefinition[] arguments = method.HasThis ? [method.Body.ThisParameter, .. method.Parameters] : [.. method.Parameters];
        Instruction declined = Instruction.Create(OpCodes.Pop);
        Instruction[] offer =
        [
            Instruction.Create(OpCodes.Ldsfld, hook), Instruction.Create(OpCodes.Ldc_I4, entry),
            Instruction.Create(OpCodes.Ldc_I4, arguments.Length), Instruction.Create(OpCodes.Newarr, module.TypeSystem.Object),
            .. arguments.SelectMany((argument, index) => new[]
            {
                Instruction.Create(OpCodes.Dup), Instruction.Create(OpCodes.Ldc_I4, index), Instruction.Create(OpCodes.Ldarg, argument),
                Instruction.Create(OpCodes.Box, argument.ParameterType), Instruction.Create(OpCodes.Stelem_Ref),
            }),
            Instruction.Create(OpCodes.Callvirt, module.ImportReference(typeof(Func<int, object[], object[]>).GetMethod("Invoke"))),
            Instruction.Create(OpCodes.Dup), Instruction.Create(OpCodes.Brfalse, declined),
            Instruction.Create(OpCodes.Ldc_I4_0), Instruction.Create(OpCodes.Ldelem_Ref),
            method.ReturnType.MetadataType == MetadataType.Void ? Instruction.Create(OpCodes.Pop) : Instruction.Create(OpCodes.Unbox_Any, method.ReturnType),
            Instruction.Create(OpCodes.Ret), declined,
        ];
        foreach ((int index, Instruction instruction) in offer.Index())
        {
            method.Body.Instructions.Insert(index, instruction);
        }
    }

    /// <summary>A crafted arena can hold a list with no end, so each backward branch is counted.</summary>
    private static void CountLoops(MethodDefinition method, FieldDefinition hook)
    {
        ILProcessor il = method.Body.GetILProcessor();
        foreach (Instruction branch in method.Body.Instructions.Where(each => each.Operand is Instruction target && target.Offset <= each.Offset).ToArray())
        {
            il.InsertAfter(branch, il.Create(branch.OpCode, (Instruction)branch.Operand));
            il.InsertAfter(branch, il.Create(OpCodes.Callvirt, method.Module.ImportReference(typeof(Action).GetMethod("Invoke"))));
            (branch.OpCode, branch.Operand) = (OpCodes.Ldsfld, hook);
        }
    }

    private NativeHost Start()
    {
        Translation translation = NativeHost.Translate(_shipped, assembly);
        using var resolver = new DefaultAssemblyResolver();
        resolver.AddSearchDirectory(AppContext.BaseDirectory);
        using ModuleDefinition module = ModuleDefinition.ReadModule(PathOf(assembly), new ReaderParameters { AssemblyResolver = resolver });
        var call = new FieldDefinition("Call", FieldAttributes.Public | FieldAttributes.Static, module.ImportReference(typeof(Func<int, object[], object[]>)));
        var loop = new FieldDefinition("Loop", FieldAttributes.Public | FieldAttributes.Static, module.ImportReference(typeof(Action)));
        Dictionary<string, MethodDefinition> methods = module.GetTypes().SelectMany(type => type.Methods).Where(method => method.HasBody).ToDictionary(method => method.FullName);
        module.Types.Add(new TypeDefinition("", "Hooks", TypeAttributes.Public, module.TypeSystem.Object) { Fields = { call, loop } });
        foreach (MethodDefinition method in methods.Values)
        {
            method.Body.SimplifyMacros();
            CountLoops(method, loop);
        }

        MethodDefinition[] entries = [.. translation.Entries.Select(entry => methods[entry.Method.FullName])];
        foreach ((int number, MethodDefinition entry) in entries.Index())
        {
            OfferCall(entry, number, call);
        }

        using var image = new MemoryStream();
        module.Write(image);
        Assembly copy = Assemblies.FirstOrDefault(loaded => loaded.GetName().Name == assembly) ?? LoadFromStream(new MemoryStream(image.ToArray()));
        copy.GetType("Hooks").GetField("Call").SetValue(null, (Delegate)Call);
        copy.GetType("Hooks").GetField("Loop").SetValue(null, (Delegate)Loop);
        var host = new NativeHost(translation, this);
        _resultTypes.AddRange(entries.Select(entry => ((MethodInfo)copy.ManifestModule.ResolveMethod(entry.MetadataToken.ToInt32())).ReturnType));
        return host;
    }

    private void Loop()
    {
        if (--_loopsLeft < 0)
        {
            throw new TimeoutException();
        }
    }

    /// <summary>Returns the result in an array, or null for the method's own body to run.</summary>
    private object[] Call(int entry, object[] arguments)
    {
        if (_mixer is null || _mixer.Next(8) == 0)
        {
            return null;
        }

        (Stop stop, object result) = _host.Call(entry, arguments, _resultTypes[entry]);
        Stops[stop] = Stops.GetValueOrDefault(stop) + 1;
        return stop == Stop.None ? [result] : stop == Stop.Interpret ? null : throw NativeHost.ExceptionFor(stop);
    }
}
