using Mono.Cecil;
using Mono.Cecil.Cil;
using NanoGc.Cli.Bench;
using NanoGc.Devices;
using NanoGc.Devices.Interpreter;
using NanoGc.Scenarios;
using NanoGc.Tests.Devices;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Native;

/// <summary>The kernel in the real nanoCLR. NANOGC_NATIVE_NANOCLR names one that has this build's, and NANOGC_NANOCLR one that has none.</summary>
public class NanoClrKernelTests
{
    private static readonly ExternalTool WithKernel = new("nanoclr-native", "NANOGC_NATIVE_NANOCLR", "build a nanoCLR with the library that `nanogc native` writes");

    [SkippableTheory]
    [MemberData(nameof(Cases.Collectors), MemberType = typeof(Cases))]
    public void Every_scenario_gives_the_same_results_and_images_native_and_interpreted(CollectorKind collector)
    {
        DeviceCall call = Scenario("ImageLog.PrintAll", collector, Depth.Times(1) > 1) with { Limit = TimeSpan.FromHours(2) };
        (IReadOnlyList<string> native, IReadOnlyList<string> interpreted) = (Native().Run(call), RealInterpreter.OrSkip().Run(call));

        Assert.Equal(("kernel 1", "kernel 0", 1 + Catalogue.Names.Length), (native[0], interpreted[0], native.Count));
        Assert.Equal(interpreted.Skip(1), native.Skip(1));
        Assert.DoesNotContain(native, line => line.Contains(Batch.Failed));
    }

    [SkippableTheory]
    [MemberData(nameof(Cases.IncrementalCollectors), MemberType = typeof(Cases))]
    public void An_image_moves_between_the_two_in_the_middle_of_a_cycle(CollectorKind collector)
    {
        byte[] image = [];
        foreach ((int leg, NanoClr interpreter) in new[] { Native(), RealInterpreter.OrSkip(), Native() }.Index())
        {
            string expected = Relay.Run(image, collector, leg);
            image = Convert.FromBase64String(string.Concat(interpreter.Run(Scenario("Relay.Run", image, collector, leg))));
            Assert.Equal(Convert.FromBase64String(expected), image);
        }
    }

    [SkippableTheory]
    [InlineData(0)]
    [InlineData(1000)]
    public void Another_build_runs_interpreted_and_says_so(int moreMethods)
    {
        NanoClr interpreter = Native();
        using var scratch = new Scratch();
        DeviceCall call = Scenario("ImageLog.PrintAll", CollectorKind.Cheney, false);
        foreach (string file in Directory.GetFiles(Path.GetDirectoryName(call.Assembly)))
        {
            using ModuleDefinition module = ModuleDefinition.ReadModule(file);
            if (module.Assembly.Name.Name == "NanoGc.Core")
            {
                // One changed constant leaves the file's size and every index as they were.
                Instruction factor = module.GetType(typeof(Heap).FullName).Methods.Where(method => method.IsConstructor)
                    .SelectMany(method => method.Body.Instructions).First(instruction => instruction.Operand is > 0x1000_0000 and < 0x3000_0000);
                factor.Operand = (int)factor.Operand + 2;
                AddMethods(module.GetType(typeof(Heap).FullName), moreMethods);
            }

            module.Write(scratch.PathOf(Path.GetFileName(file)));
        }

        IReadOnlyList<string> lines = interpreter.Run(call with { Assembly = scratch.PathOf(Path.GetFileName(call.Assembly)) });
        Assert.Equal($"kernel {(int)KernelState.OtherBuild}", lines[0]);
        Assert.DoesNotContain(lines, line => line.Contains(Batch.Failed));
    }

    private static void AddMethods(TypeDefinition heap, int count)
    {
        for (int index = 0; index < count; index++)
        {
            // A type's count of methods is one byte.
            if (index % 200 == 0)
            {
                heap.Module.Types.Add(new TypeDefinition("A", $"Filler{index}", TypeAttributes.Public, heap.BaseType));
            }

            var method = new MethodDefinition($"Filler{index % 200}", MethodAttributes.Public | MethodAttributes.Static, heap.Module.TypeSystem.Void);
            method.Body.GetILProcessor().Emit(OpCodes.Ret);
            heap.Module.Types[^1].Methods.Add(method);
        }
    }

    private static DeviceCall Scenario(string method, params object[] arguments) => new(DeviceAssembly.Carried("NanoGc.Scenarios"), $"NanoGc.Scenarios.{method}", arguments);

    private static NanoClr Native()
    {
        string missing = ExternalTool.ProblemsOf(WithKernel, ExternalTool.MetadataProcessor);
        Skip.If(missing is not null, missing);
        var interpreter = new NanoClr(WithKernel, ExternalTool.MetadataProcessor);
        Assert.Equal(KernelState.Native, BenchCommand.KernelOf(interpreter));
        return interpreter;
    }
}
