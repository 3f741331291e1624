using Mono.Cecil;
using Mono.Cecil.Cil;
using NanoGc.Tests.Devices.Il;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Devices;

public class DeviceIlTests
{
    private const string Specimens = "NanoGc.Faults";

    private static readonly Lazy<List<Finding>> SpecimenFaults = new(() => PlatformRules.Check(new DeviceCode(Specimens)));

    private static IEnumerable<string> ProjectsUnder(string folder) => Directory
        .EnumerateFiles(Repository.PathOf(folder), "*.csproj", new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 2 })
        .Where(project => File.ReadAllText(project).Contains("Device.props"))
        .Select(Path.GetFileNameWithoutExtension);

    private static void AssertNone(List<Finding> findings) => Assert.True(findings.Count == 0, string.Join('\n', findings));

    [Fact]
    public void No_device_assembly_uses_what_nanoCLR_gets_wrong()
    {
        using var code = new DeviceCode(ProjectsUnder(".").Except([Specimens]));
        Assert.Contains(code.Types, type => type.FullName == "NanoGc.Board.SpiFram");
        AssertNone(PlatformRules.Check(code));
    }

    [Fact]
    public void The_hot_paths_allocate_nothing_on_the_platforms_heap()
    {
        using var code = new DeviceCode("NanoGc.Samples.Board");
        string[] types = ["NanoGc.Heap", "NanoGc.HeapStatistics", "NanoGc.Persistence.PersistentHeap"];
        List<MethodDefinition> roots =
        [
            // The abort of a large transaction is a recovery, which may allocate.
            .. code.Methods.Where(method => types.Contains(method.DeclaringType.FullName) && method is { IsPublic: true, IsStatic: false, IsConstructor: false, Name: not "Abort" }),
            code.Methods.Single(method => method.Name == "RunPeriod"),
        ];
        var rules = new AllocationRules(code);
        Assert.Superset(
            new HashSet<string> { "Heap.Allocate", "Heap.SetRef", "Heap.Idle", "ByteStore.Save", "FileStore.Save", "SpiFram.Write", "PinSignals.Raise", "NativeChecksum.Compute", "Logbook.Add" },
            rules.Reach(roots).Keys.Select(method => $"{method.DeclaringType.Name}.{method.Name}").ToHashSet());

        // These two allocate once, not steadily: the thread's own object, and the table of references until it fits the deepest call.
        AssertNone([.. rules.Check(roots).Where(finding => finding.Where is not MethodDefinition { DeclaringType.Name: "Runtime", Name: "Enter" or "Resize" })]);
    }

    [Theory]
    [InlineData("Box`1", PlatformRules.Generics)]
    [InlineData("GenericMethod", PlatformRules.Generics)]
    [InlineData("GenericLocal", PlatformRules.Generics)]
    [InlineData("Grid", PlatformRules.Rectangular)]
    [InlineData("CheckedSum", PlatformRules.Checked)]
    [InlineData("ShiftOfCast", PlatformRules.StillUnsigned)]
    [InlineData("QuotientOfCastElement", PlatformRules.StillUnsigned)]
    [InlineData("WideningOfEitherBranch", PlatformRules.StillUnsigned)]
    [InlineData("ShiftOfResult", PlatformRules.StillUnsigned)]
    [InlineData("ShiftOfArgument", PlatformRules.StillUnsigned)]
    [InlineData("Negate", PlatformRules.MinusOne)]
    [InlineData(".cctor", PlatformRules.ForeignStatic)]
    [InlineData("CopyBytesToInts", PlatformRules.MixedCopy)]
    [InlineData("EnumToString", PlatformRules.EnumName)]
    [InlineData("EnumInText", PlatformRules.EnumName)]
    public void Each_platform_rule_can_fail(string member, string rule) => Assert.Contains(SpecimenFaults.Value, finding => finding.Where.Name == member && finding.Rule == rule);

    [Fact]
    public void Sound_neighbours_of_the_faults_pass() => Assert.DoesNotContain(SpecimenFaults.Value, finding => finding.Where.DeclaringType?.Name == "Sound");

    [Theory]
    [InlineData(255, false)]
    [InlineData(256, true)]
    public void A_switch_table_fails_from_256_cases(int cases, bool fails)
    {
        using var code = new DeviceCode(Specimens);
        Instruction table = code.Methods.Single(method => method.Name == "ShortSwitch").Body.Instructions.Single(instruction => instruction.OpCode == OpCodes.Switch);
        table.Operand = Enumerable.Repeat(((Instruction[])table.Operand)[0], cases).ToArray();
        Assert.Equal(fails, PlatformRules.Check(code).Any(finding => finding.Rule == PlatformRules.LongSwitch));
    }

    [Theory]
    [InlineData("NewArray", AllocationRules.Creates)]
    [InlineData("ThroughAnInterface", AllocationRules.Creates)]
    [InlineData("InFinally", AllocationRules.Creates)]
    [InlineData("Boxing", AllocationRules.Boxes)]
    [InlineData("LiteralForACheck", AllocationRules.Literal)]
    [InlineData("StructBeforeAThrow", AllocationRules.StructLocal)]
    [InlineData("StructByValue", AllocationRules.StructCopy)]
    [InlineData("StructFromAField", AllocationRules.StructCopy)]
    [InlineData("GetBytes", AllocationRules.UnknownCall)]
    [InlineData("ThroughADelegate", AllocationRules.UnknownCall)]
    [InlineData("OnlyToThrow", null)]
    public void Each_allocation_rule_can_fail(string root, string? rule)
    {
        using var code = new DeviceCode(Specimens);
        MethodDefinition method = code.Methods.Single(candidate => candidate.Name == root);
        Assert.Equal(rule, new AllocationRules(code).Check([method]).Select(finding => finding.Rule).Distinct().SingleOrDefault());
    }
}
