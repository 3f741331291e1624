using NanoGc.Cli.Native;
using NanoGc.Tests.Captures;
using NanoGc.Tests.Support;
using NanoGc.Translator;
using Xunit.Abstractions;

namespace NanoGc.Tests.Native;

/// <summary>The translated kernel without nanoCLR: against the C#, under the sanitizers, and through a board's compiler.</summary>
public class KernelTests(KernelTests.Runtime runtime, ITestOutputHelper output) : IClassFixture<KernelTests.Runtime>
{
    public sealed class Runtime() : MixedRuntime("NanoGc.Core");

    [SkippableTheory]
    [MemberData(nameof(Cases.Collectors), MemberType = typeof(Cases))]
    public void Random_programs_leave_the_same_arena_after_every_step(CollectorKind collector)
    {
        for (int seed = 0; seed < Depth.Times(3); seed++)
        {
            Assert.Equal(500, Compare(collector, seed, 500, isHostile: false));
            Assert.Equal([Stop.None, Stop.Interpret], runtime.Stops.Keys.Order());
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Cases.Collectors), MemberType = typeof(Cases))]
    public void Crafted_arenas_and_forged_references_fail_as_they_do_in_managed_code(CollectorKind collector)
    {
        int faults = 0;
        for (int seed = 0; seed < Depth.Times(6); seed++)
        {
            Compare(collector, seed, 200, isHostile: true);
            faults += runtime.Stops.GetValueOrDefault(Stop.BadIndex);
        }

        Assert.NotEqual(0, faults);
    }

    [SkippableTheory]
    [InlineData("NanoGc.Core")]
    [InlineData("NanoGc.Objects")]
    [InlineData("NanoGc.Persistence")]
    [InlineData("NanoGc.Card")]
    public void The_kernel_compiles_for_the_ESP32_C3_and_fits_beside_the_interpreter(string assembly)
    {
        using var scratch = new Scratch();
        using var shipped = new AssemblySet(NativeCommand.Carried);
        string source = NativeHost.WriteSources(NativeHost.Translate(shipped, assembly), scratch);
        InstalledProgram.Find("NANOGC_RISCV_CXX", "riscv64-unknown-elf-g++", "riscv32-esp-elf-g++")
            .Run([.. NativeHost.Strict, "-march=rv32imc", "-mabi=ilp32", "-Os", "-ffreestanding", "-fno-exceptions", "-c", source, "-o", scratch.PathOf("kernel.o")]);

        string sizes = InstalledProgram.Find("NANOGC_RISCV_SIZE", "riscv64-unknown-elf-size", "riscv32-esp-elf-size").Run(scratch.PathOf("kernel.o"));
        int bytes = int.Parse(sizes.Split('\n')[1].Split('\t')[0]);
        output.WriteLine($"The kernel of {assembly} is {bytes} bytes of rv32imc code.");
        Assert.InRange(bytes, 100, 96 * 1024);
    }

    private int Compare(CollectorKind collector, int seed, int steps, bool isHostile)
    {
        List<string> Trace(bool natively, int limit) => (List<string>)runtime.Run(RandomProgram.Run, natively, (int)collector, seed, limit, isHostile);
        List<string> expected = Trace(natively: false, steps);
        Assert.Equal(expected, Trace(natively: true, expected.Count));
        return expected.Count;
    }
}
