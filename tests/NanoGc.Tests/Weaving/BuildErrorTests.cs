using NanoGc.Weaving;
using NanoGc.Weaving.Reporting;

namespace NanoGc.Tests.Weaving;

public class BuildErrorTests
{
    private const string Prelude = """
        using System;
        using System.Collections.Generic;
        using NanoGc.Objects;
        [InArena] class Node { public Node Next; public int Count; public int[] Numbers; public void Work() { } }
        [InArena] class Leaf : Node { }

        """;

    /// <summary>The error's number, a part of its text, and a source whose second line is at fault.</summary>
    public static TheoryData<int, string, string> Cases => new()
    {
        { 1, "'Price' is of type decimal", "[InArena] class A {\n public decimal Price; }" },
        { 1, "'Tag' is of type object", "[InArena] class A { // Tag; is below\n public object Tag { get; set; } }" },
        { 1, "int[,]", "[InArena] class A {\n int[,] _grid; }" },
        { 1, "System.Action", "[InArena] class A {\n public event Action Changed; }" },
        { 1, "'s_when'", "class A {\n [Root] static Guid s_when; }" },
        { 1, "System.Random", "class A { void M() {\n new ArenaQueue<Random>().Enqueue(null); } }" },
        { 2, "base class B", "class B { }\n [InArena] class A : B { }" },
        { 3, "Node, which it extends", "\n class A : Node { }" },
        { 3, "I, which it extends", "[InArena] interface I { }\n struct A : I { }" },
        { 4, "finalizer of A", "[InArena] class A {\n ~A() { } }" },
        { 4, "finalizer of A", "class A { Node _node; ~A() {\n _node.Count++; } }" },
        { 5, "'_node'", "class A {\n [Root] Node _node; }" },
        { 6, "??=", "class A {\n [Root] static Node s_node = new Node(); }" },
        { 6, "initialiser of A", "class A { static int Make() => new Node().Count;\n static int s_count = Make(); }" },
        { 7, "used as object", "class A { object M(Node node) {\n return node; } }" },
        { 7, "ToString()", "class A { string M(Node node) {\n return $\"{node}!\"; } }" },
        { 7, "System.IDisposable", "[InArena] class A : IDisposable { public void Dispose() { }\n IDisposable M() => this; }" },
        { 7, "System.IDisposable", "class A { bool M(Node node) {\n return node is IDisposable; } }" },
        { 8, "List<Node>", "class A { int M() {\n return new List<Node>().Count; } }" },
        { 8, "Func<Node,int>", "class A {\n Func<Node, int> _measure; }" },
        { 8, "CreateInstance<Node>", "class A { int M() {\n return Activator.CreateInstance<Node>().Count; } }" },
        { 9, "GetHashCode", "class A { int M(Node node) {\n return node.GetHashCode(); } }" },
        { 9, "GetType", "class A { Type M(Node node) {\n return node.GetType(); } }" },
        { 9, "typeof", "class A { Type M() {\n return typeof(Node); } }" },
        { 9, "A lock", "class A { void M(Node node) {\n lock (node) { } } }" },
        { 9, "A record", "\n [InArena] record A(int X);" },
        { 9, "Equals", "[InArena] class A { public override bool Equals(object other) => true; public override int GetHashCode() => 0;\n bool M() => Equals(this); }" },
        { 10, "Node.Work", "class A { Action M(Node node) {\n return node.Work; } }" },
        { 10, "var self = this", "[InArena] class A { int _count; Action M() {\n return () => _count++; } }" },
        { 11, "Array.Sort", "class A { void M(Node node) {\n Array.Sort(node.Numbers); } }" },
        { 11, "ToArray", "class A { void M(Node node, List<int> list) {\n node.Numbers = list.ToArray(); } }" },
        { 11, "used as object", "class A { int[] Same(int[] numbers) => numbers; void Fill(Node node) => node.Numbers = Same(null); object M() {\n return Same(new int[1]); } }" },
        { 11, "struct S", "struct S {\n public int[] Numbers; } class A { void M(Node node, S s) => node.Numbers = s.Numbers; }" },
        { 12, "Leaf[] cannot be used as Node[]", "class A { Node[] M(Leaf[] leaves) {\n return leaves; } }" },
        { 13, "returned", "class A { ref int M(Node node) {\n return ref node.Count; } }" },
        { 13, "Span<int>", "class A { int M(Node node) {\n return new Span<int>(ref node.Count).Length; } }" },
        { 13, "pointer", "class A { unsafe int M(Node node) {\n fixed (int* count = &node.Count) { return *count; } } }" },
        { 14, "struct S", "struct S { public Node Node; } class A {\n S _kept; }" },
        { 14, "struct S", "struct S { public Node Node; } class A { object M(S s) => null; object N() {\n return new S(); } }" },
        { 14, "struct S", "struct S { public Node Node; } class A { int Depth(S s) => s.Node == null ? 0 : Depth(s); int M() {\n return Depth(default); } }" },
        { 15, "it is virtual", "class A { public virtual void V<T>(T value) { } void M(Node node) {\n V(node); } }" },
        { 15, "ever longer", "class A { static void Deeper<T>(T value) {\n Deeper(new T[1]); } void M(Node node) => Deeper(node); }" },
        { 15, "Remove 'in' and 'out'", "[InArena] interface I<out T> { T Get(); } class A {\n I<Leaf> _source; }" },
        { 16, "Node cannot be hashed", "class A { bool M(ArenaDictionary<Node, int> counts) {\n return counts.ContainsKey(null); } }" },
        { 17, "at most 65528 bytes", $"\n [InArena] class A {{ public long {string.Join(", ", Enumerable.Range(0, 8192).Select(index => "F" + index))}; }}" },
        { 18, "static constructor", "\n [InArena] class A { static A() { } }" },
        { 19, "[ThreadStatic]", "class A {\n [ThreadStatic] static Node s_node; }" },
        { 19, "Node[,]", "class A {\n Node[,] _grid; }" },
        { 19, "MemberwiseClone", "class A { Node _node; object M() {\n return MemberwiseClone(); } }" },
        { 19, "static abstract", "interface I { static abstract int Z(); } [InArena] class A : I { public static int Z() => 0; static int M<T>() where T : I {\n return T.Z(); } int N() => M<A>(); }" },
        { 23, "IDisposable again", "[InArena] class B : IDisposable { public void Dispose() { } }\n [InArena] class A : B, IDisposable { void IDisposable.Dispose() { } }" },
    };

    [Theory]
    [MemberData(nameof(Cases), DisableDiscoveryEnumeration = true)]
    public void What_cannot_keep_its_meaning_is_refused_at_its_line(int number, string text, string source)
    {
        IReadOnlyList<Diagnostic> errors = TestProgram.Compile(Prelude + source).Errors;
        int line = Prelude.Count('\n') + 2;
        Assert.True(errors.Any(error => error.Code == $"NGC{number:000}" && error.Line == line && error.Message.Contains(text) && error.File.EndsWith("Program.cs", StringComparison.Ordinal)),
            $"NGC{number:000} '{text}' at line {line} is not among:\n{string.Join('\n', errors)}");
    }

    [Fact]
    public void A_generic_of_the_core_library_is_refused_for_a_device_alone()
    {
        const string Source = "class A {\n System.Func<int> _source; }";
        Assert.Empty(TestProgram.Compile(Source).Errors);
        Diagnostic error = Assert.Single(TestProgram.Compile(Source, device: true).Errors);
        Assert.Equal(("NGC022", 2), (error.Code, error.Line));
    }

    [Fact]
    public void A_refused_assembly_is_left_as_it_was_and_every_error_is_shown()
    {
        TestProgram program = TestProgram.Compile(Prelude + "class A { object M(Node node) => node;\n int N(Node node) => node.GetHashCode(); }");
        Assert.Equal(["NGC007", "NGC009"], program.Errors.Select(error => error.Code));
        Assert.Matches(@"Program\.cs\(6,34\): error NGC007: Node is in the arena, so it cannot be used as object\. Keep it .*\.$", program.Errors[0].ToString());
        Assert.Equal(File.ReadAllBytes(program.PathOf(woven: false)), File.ReadAllBytes(program.PathOf(woven: true)));
    }

    [Theory]
    [InlineData(true, "NGC020", "built without the weaver")]
    [InlineData(false, "NGC021", "does not reference")]
    public void A_reference_that_is_not_rewritten_or_is_missing_is_named(bool isPresent, string code, string text)
    {
        TestProgram library = TestProgram.Compile("[NanoGc.Objects.InArena] public class Shared { public int Count; }");
        TestProgram user = TestProgram.Compile("class A { int M(Shared shared) => shared.Count; }", references: library);
        string[] references = [.. user.Dependencies(woven: false).Where(path => isPresent || path != library.PathOf(woven: false))];
        Assert.Contains(Weaver.Weave(new WeaveRequest(user.PathOf(woven: false), references, [])), error => error.Code == code && error.Message.Contains(text));
    }
}
