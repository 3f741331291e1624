using Mono.Cecil;
using NanoGc.Devices.Interpreter;
using NanoGc.Weaving;

namespace NanoGc.Tests.Weaving;

public class AssemblyTests
{
    private const string Library = """
        using NanoGc.Objects;
        namespace Shared;

        [InArena] public interface INamed { string Name { get; } }

        [InArena]
        public class Sensor : INamed
        {
            private int _reads;
            public ArenaList<Sensor> Peers = new();
            public int[] Window = new int[3];
            public int Scale { get; set; } = 2;
            public virtual string Name => "sensor";
            public virtual int Read() => ++_reads * Scale;
            public void Drain(out int reads, ref Sensor last) { reads = _reads; last = new Sensor { Scale = 7 }; }
        }

        [InArena] public sealed class Pair<T>(T first) { private T _first = first; public T First => Secret.Pass(_first); }

        static class Secret { public static T Pass<T>(T value) { Calls++; return value; } static int Calls; }

        public class Hub
        {
            [Root] public static Sensor Main;
            public static Sensor Spare;
            public Sensor Current;
            public Hub(int number) { }
            public Hub(Sensor sensor) => Current = sensor;
            public virtual string Describe(INamed named) => named.Name;
            public static int Sum(int[] numbers) => numbers[0] + numbers[1];
            public static int Total() => Sum(Main.Window) + Main.Read() + Main.Peers.Count;
            public static int Outside(int[] numbers) => numbers.Length;
            public static void Reset(ref int number) => number = 0;
        }
        """;

    private const string User = """
        using NanoGc;
        using NanoGc.Objects;
        using Shared;

        [InArena]
        sealed class Probe : Sensor
        {
            public Probe Twin;
            public int Drained;
            public override string Name => "probe of " + base.Name;
            public override int Read() => base.Read() + 100;
        }

        class Loud(Sensor sensor) : Hub(sensor) { public override string Describe(INamed named) => base.Describe(named) + "!"; }

        public static class Program
        {
            public static string Run()
            {
                ObjectHeap.Use(new Heap(new HeapOptions { ArenaBytes = 2048, Collector = CollectorKind.Copying, SliceUnits = 2 }));
                var probe = new Probe { Scale = 5 };
                Hub.Main = probe;
                Hub hub = new Loud(probe.Twin = new Probe());
                probe.Window[1] = 30;
                probe.Peers.Add(new Sensor());
                int total = Hub.Total();
                for (int step = 0; step < 100; step++) probe.Drain(out probe.Drained, ref Hub.Spare);
                return total + " " + hub.Describe(hub.Current) + " " + probe.Drained + " " + Hub.Spare.Read() + " " + Hub.Sum(probe.Window)
                    + " " + (Hub.Main is Probe) + " " + (Hub.Spare is Probe) + " " + new Pair<Probe>(probe).First.Scale;
            }
        }
        """;

    private const string Printed = "136 probe of sensor! 1 7 30 True False 5";

    private static readonly Lazy<TestProgram> Shared = new(() => TestProgram.Compile(Library));

    private static IEnumerable<string> Generics(string path)
    {
        using var module = ModuleDefinition.ReadModule(path);
        return
        [
            .. module.GetTypes().SelectMany(type => type.Methods.Append<IGenericParameterProvider>(type)).Where(member => member.HasGenericParameters).Select(member => member.ToString()),
            .. module.GetTypeReferences().Where(type => type.Name.Contains('`')).Select(type => type.FullName),
        ];
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Classes_of_one_assembly_are_used_and_extended_in_another(bool woven)
    {
        using LoadedProgram program = TestProgram.Compile(User, references: Shared.Value).Load(woven);
        Assert.Equal(Printed, program.Call("Program.Run"));
    }

    [SkippableFact]
    public void So_they_are_on_nanoCLR() =>
        Assert.Equal([Printed], TestProgram.Compile(User, device: true, references: TestProgram.Compile(Library, device: true)).RunOnDevice("Program.Run"));

    [Fact]
    public void No_generics_are_left_for_the_metadata_processor()
    {
        TestProgram library = TestProgram.Compile(Library, device: true);
        TestProgram user = TestProgram.Compile(User, device: true, references: library);
        Assert.NotEmpty(Generics(user.PathOf(woven: false)));
        Assert.Empty(new[] { library.PathOf(woven: true), user.PathOf(woven: true), DeviceAssembly.Carried("NanoGc.Objects") }.SelectMany(Generics));
    }

    [Theory]
    [InlineData("NGC011", "class A { int M(Shared.Sensor sensor) => Shared.Hub.Outside(sensor.Window); }")]
    [InlineData("NGC011", "class A { int M(string text) => Shared.Hub.Sum(new System.Collections.Generic.List<int>().ToArray()); }")]
    [InlineData("NGC013", "class A { void M(Shared.Sensor sensor) => Shared.Hub.Reset(ref sensor.Window[0]); }")]
    [InlineData("NGC017", "[NanoGc.Objects.InArena] class A : Shared.Sensor { long B, C, D, E, F, G, H, I, J, K, L, M, N, O, P, Q; }")]
    [InlineData("NGC009", "[NanoGc.Objects.InArena] class A : Shared.Sensor { public override bool Equals(object other) => true; }")]
    public void What_the_other_assembly_has_settled_is_kept_to(string code, string source) =>
        Assert.Equal(code, Assert.Single(TestProgram.Compile(source, references: Shared.Value).Errors).Code);

    [Fact]
    public void A_library_whose_layouts_have_changed_is_refused_when_it_is_loaded()
    {
        TestProgram library = TestProgram.Compile(Library);
        TestProgram user = TestProgram.Compile(User, references: library);
        using (var changed = ModuleDefinition.ReadModule(new MemoryStream(File.ReadAllBytes(library.PathOf(woven: false)))))
        {
            changed.GetType("Shared.Sensor").Fields.Insert(0, new FieldDefinition("Added", FieldAttributes.Public, changed.TypeSystem.Int32));
            File.Delete(Path.ChangeExtension(library.PathOf(woven: true), ".pdb"));
            changed.Write(library.PathOf(woven: true));
        }

        Assert.Empty(Weaver.Weave(new WeaveRequest(library.PathOf(woven: true), library.Dependencies(woven: true), [])));
        using LoadedProgram program = user.Load(woven: true);
        Assert.Contains($"classes of {library.Name} have changed", Record.Exception(() => program.Call("Program.Run")).GetBaseException().Message);
    }

    [Fact]
    public void Rewriting_gives_the_same_bytes_each_time_and_is_done_once()
    {
        TestProgram library = TestProgram.Compile(Library);
        byte[] first = File.ReadAllBytes(library.PathOf(woven: true));
        File.Copy(library.PathOf(woven: false), library.PathOf(woven: true), overwrite: true);
        File.Copy(Path.ChangeExtension(library.PathOf(woven: false), ".pdb"), Path.ChangeExtension(library.PathOf(woven: true), ".pdb"), overwrite: true);
        for (int run = 0; run < 2; run++)
        {
            Assert.Empty(Weaver.Weave(new WeaveRequest(library.PathOf(woven: true), library.Dependencies(woven: true), [])));
            Assert.Equal(first, File.ReadAllBytes(library.PathOf(woven: true)));
        }
    }

    [SkippableFact]
    public void Code_that_would_outgrow_a_pe_is_written_compactly()
    {
        string methods = string.Concat(Enumerable.Range(0, 30).Select(index => $"static void M{index}(Cell cell) {{ {string.Concat(Enumerable.Repeat("cell.Count++;", 25))} }}"));
        string source = $$"""
            [NanoGc.Objects.InArena] sealed class Cell { public int Count; }
            public static class Program
            {
                {{methods}}
                public static string Run()
                {
                    NanoGc.Objects.ObjectHeap.Use(new NanoGc.Heap(new NanoGc.HeapOptions()));
                    var cell = new Cell();
                    {{string.Concat(Enumerable.Range(0, 30).Select(index => $"M{index}(cell);"))}}
                    return cell.Count.ToString();
                }
            }
            """;
        Assert.Equal(["750"], TestProgram.Compile(source, device: true).RunOnDevice("Program.Run"));
    }

    [Theory]
    [InlineData("ldc.i4", "ldnull")]
    [InlineData("ldelem.u1", "ldelem.ref")]
    [InlineData("or", "nop")]
    [InlineData("leave", "br")]
    public void The_verifier_finds_a_wrong_instruction(string right, string wrong)
    {
        using var module = ModuleDefinition.ReadModule(Shared.Value.PathOf(woven: true), new ReaderParameters { AssemblyResolver = new IlVerifier.Resolver(Shared.Value.Dependencies(woven: true)) });
        Assert.Empty(IlVerifier.Check(module));
        Mono.Cecil.Cil.Instruction changed = module.GetType("Shared.Hub").Methods.Single(method => method.Name == "Total").Body.Instructions.First(instruction => instruction.OpCode.Name == right);
        changed.OpCode = typeof(Mono.Cecil.Cil.OpCodes).GetFields().Select(field => (Mono.Cecil.Cil.OpCode)field.GetValue(null)).Single(code => code.Name == wrong);
        Assert.Contains("Total", Assert.Single(IlVerifier.Check(module)));
    }
}
