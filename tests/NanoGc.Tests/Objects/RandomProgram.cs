using System.Text;

namespace NanoGc.Tests.Objects;

/// <summary>
/// Writes a C# program of arena classes from a seed. It prints what it works out, each exception that it catches, and
/// at the end the objects that it can still reach. This half declares the types and writes the statements.
/// </summary>
internal sealed partial class RandomProgram
{
    private const int Functions = 4;

    private static readonly Kind Int = new("int") { IsNumber = true };
    private static readonly Kind Bool = new("bool");
    private static readonly Kind Text = new("string");
    private static readonly Kind Face = new("IFace") { IsObject = true };
    private static readonly Kind[] Numbers =
        [Int, .. "byte sbyte short ushort char uint long ulong float double Tiny Huge".Split(' ').Select(name => new Kind(name) { IsNumber = true })];

    private readonly Random _random;
    private readonly StringBuilder _source = new();
    private readonly List<Kind> _classes = [];
    private readonly List<Kind> _kinds;
    private readonly List<Field> _fields = [];
    private readonly List<Function> _functions = [];
    private List<Variable> _variables = [];
    private int _names;

    private RandomProgram(int seed)
    {
        _random = new Random(seed);
        for (int count = _random.Next(2, 6); _classes.Count < count;)
        {
            Kind parent = _classes.Count > 0 && OneIn(2) && Pick(_classes) is { IsSealed: false } open ? open : null;
            _classes.Add(new Kind("C" + _classes.Count) { IsObject = true, Parent = parent, IsSealed = OneIn(3), HasFace = _classes.Count == 0 || OneIn(3) });
        }

        Kind[] elements = [Int, Pick(Numbers), Pick(Numbers), Bool, Text, Face, .. _classes];
        _kinds = [.. elements.Concat(Enumerable.Range(0, 4).Select(_ => Pick(elements)).Distinct().Select(element => new Kind(element.Name + "[]") { Element = element })).Distinct()];
        foreach (Kind owner in _classes)
        {
            _fields.AddRange(Enumerable.Range(0, _random.Next(1, 7)).Select(_ => new Field(owner, AnyKind(), NewName("f"), IsProperty: OneIn(4))));
        }
    }

    public static string Write(int seed) => new RandomProgram(seed).WriteProgram();

    private string WriteProgram()
    {
        Line("using System;\nusing NanoGc.Objects;\nusing static Program;\n\nenum Tiny : byte { }\nenum Huge : long { }");
        Line("[InArena] interface IFace { int Visit(IFace other); int Digest(int depth); }");
        Line($"class Ordinary {{ {string.Concat(_kinds.Select(kind => $"public {kind.Name} {StaticOf(kind)}; "))}}}");
        Line("static class Program\n{\npublic static int Fuel;\npublic static Ordinary Outside;");
        Line("public static long Keep(long number) => number;");
        Line("public static string Short(string text) => text?.Length > 12 ? text.Substring(text.Length - 9) : text;");
        _kinds.ForEach(kind => Line($"{(kind.IsObject && OneIn(2) ? "[Root] " : "")}public static {kind.Name} {StaticOf(kind)};"));
        for (int index = 0; index < Functions; index++)
        {
            WriteFunction();
        }

        _variables = [];
        Line($"public static void Main()\n{{\nOutside = new Ordinary();\n{string.Concat(_kinds.Select(kind => $"{StaticOf(kind)} = default; "))}");
        _kinds.ForEach(Declare);
        Line("for (int round = 0; round < 6; round++)\n{");
        for (int index = 0; index < 5; index++)
        {
            Line("Fuel = 12;");
            WriteTry(2);
        }

        Line("}");
        foreach (Variable variable in _variables.Concat(_kinds.SelectMany(kind => new Variable[] { new(kind, StaticOf(kind)), new(kind, "Outside." + StaticOf(kind)) })))
        {
            Line($"Console.WriteLine(\"{variable.Name} \" + {DigestOf(variable.Kind, variable.Name, "3")});");
        }

        Line("}");
        foreach (Kind array in _kinds.Where(kind => kind.Element != null))
        {
            Line($"public static int Sum{StaticOf(array)}({array.Name} items, int depth) {{ int sum = 1; if (items != null) foreach (var item in items) sum = sum * 31 + {DigestOf(array.Element, "item", "depth")}; return sum; }}");
        }

        Line("public static int SumText(string text) { int sum = text == null ? 0 : 1; foreach (char letter in text ?? \"\") sum = sum * 31 + letter; return sum; }\n}");
        _classes.ForEach(WriteClass);
        return _source.ToString();
    }

    private void WriteClass(Kind kind)
    {
        string[] bases = [.. new[] { kind.Parent?.Name, kind.HasFace ? Face.Name : null }.OfType<string>()];
        string modifier = kind.Parent != null ? "override " : kind.IsSealed ? "" : "virtual ";
        Field[] own = [.. _fields.Where(field => field.Owner == kind)];
        Line($"[InArena] {(kind.IsSealed ? "sealed " : "")}class {kind.Name}{(bases.Length > 0 ? " : " + string.Join(", ", bases) : "")}\n{{");
        foreach (Field field in own)
        {
            string initialiser = !field.Kind.IsObject && OneIn(2) ? $" = {Constant(field.Kind)}" : "";
            Line($"public {field.Kind.Name} {field.Name}" + (field.IsProperty ? " { get; set; }" + (initialiser == "" ? "" : initialiser + ";") : initialiser + ";"));
        }

        Line($"public {kind.Name}() {{ }}");
        _variables = [new(Int, "seed"), new(Face, "other")];
        Line($"public {kind.Name}(int seed, IFace other){(kind.Parent != null ? $" : base(seed + 1, --Fuel < 0 ? null : {Value(Face, 1)})" : "")}");
        _variables.Add(new Variable(kind, "this", IsReadOnly: true));
        WriteBody("", null);
        _variables = [new(Face, "other"), new(kind, "this", IsReadOnly: true)];
        Line($"public {modifier}int Visit(IFace other)");
        WriteBody(kind.Parent != null && OneIn(2) ? "base.Visit(other);" : "", Int);
        string digest = own.Aggregate(kind.Parent != null ? "base.Digest(depth)" : "0", (sum, field) => $"({sum}) * 31 + {DigestOf(field.Kind, field.Name, "depth - 1")}");
        Line($"public {modifier}int Digest(int depth) => {_classes.IndexOf(kind)} + (depth == 0 ? 0 : {digest});\n}}");
    }

    private void WriteFunction()
    {
        Parameter[] parameters = [.. Enumerable.Range(0, _random.Next(1, 5)).Select(_ => new Parameter(Pick(["", "", "", "ref ", "out "]), AnyKind(), NewName("p")))];
        var function = new Function(NewName("F"), AnyKind(), parameters);
        _functions.Add(function);
        _variables = [.. parameters.Select(parameter => new Variable(parameter.Kind, parameter.Name))];
        Line($"public static {function.Result.Name} {function.Name}({string.Join(", ", parameters.Select(parameter => $"{parameter.Mode}{parameter.Kind.Name} {parameter.Name}"))})");
        WriteBody(string.Concat(parameters.Where(parameter => parameter.Mode == "out ").Select(parameter => $"{parameter.Name} = {Constant(parameter.Kind)}; ")), function.Result);
    }

    /// <summary>Each call burns fuel, so any method may call any other.</summary>
    private void WriteBody(string start, Kind result)
    {
        Line($"{{\n{start}\nif (--Fuel < 0) return {(result == null ? "" : Constant(result))};");
        WriteStatements(1);
        Line(result == null ? "}" : $"return {Value(result, 2)};\n}}");
    }

    private void WriteBlock(int depth, params Variable[] declared)
    {
        List<Variable> outer = _variables;
        _variables = [.. outer, .. declared];
        Line("{");
        WriteStatements(depth);
        Line("}");
        _variables = outer;
    }

    private void WriteStatements(int depth)
    {
        for (int count = _random.Next(1, 4); count > 0; count--)
        {
            Kind kind = AnyKind();
            string name = NewName("v");
            switch (_random.Next(depth > 0 ? 11 : 7))
            {
                case 0:
                    Line($"{kind.Name} {name} = {Value(kind, 2)};");
                    _variables.Add(new Variable(kind, name));
                    break;
                case 1:
                    Line($"Console.WriteLine(\"{name} \" + {DigestOf(kind, Value(kind, 3), "2")});");
                    break;
                case 2:
                    Line($"{Call(Pick(_functions), 2)};");
                    break;
                case 3:
                    Line($"{Update(Pick([.. _kinds.Where(candidate => candidate.IsNumber)]), 2)};");
                    break;
                case 4 or 5 or 6:
                    Line($"{Place(kind, 2)} = {Value(kind, 3)};");
                    break;
                case 7:
                    Line($"if ({Value(Bool, 2)})");
                    WriteBlock(depth - 1);
                    Line("else");
                    WriteBlock(depth - 1);
                    break;
                case 8:
                    Line($"for (int {name} = 0; {name} < 3; {name}++)");
                    WriteBlock(depth - 1, new Variable(Int, name, IsReadOnly: true));
                    break;
                case 9:
                    Kind array = Pick([.. _kinds.Where(candidate => candidate.Element != null)]);
                    Line($"foreach ({array.Element.Name} {name} in {Present(array, 2)})");
                    WriteBlock(depth - 1, new Variable(array.Element, name, IsReadOnly: true));
                    break;
                default:
                    WriteTry(depth - 1);
                    break;
            }
        }
    }

    private void WriteTry(int depth)
    {
        Line("try\n{\ntry");
        WriteBlock(depth);
        Line(Pick(["finally", "catch (NullReferenceException)"]));
        WriteBlock(0);
        string error = NewName("e");
        Line($"}}\ncatch (Exception {error}) {{ Console.WriteLine(\"{error} \" + {error}.GetType().Name); }}");
    }

    private void Declare(Kind kind)
    {
        _variables.Add(new Variable(kind, NewName("v")));
        Line($"{kind.Name} {_variables[^1].Name} = {Constant(kind)};");
    }

    private string DigestOf(Kind kind, string value, string depth) =>
        kind.IsObject ? $"(({value})?.Digest({depth}) ?? -1)"
        : kind.Element != null ? $"Sum{StaticOf(kind)}({value}, {depth})"
        : kind == Text ? $"SumText({value})"
        : kind == Bool ? $"({value} ? 1 : 0)"
        : $"(int)((long)({value}) % 1000003)";

    private string StaticOf(Kind kind) => "S" + _kinds.IndexOf(kind);

    private Kind AnyKind() => OneIn(3) ? Pick(_classes) : Pick(_kinds);

    private string NewName(string prefix) => prefix + _names++;

    private bool OneIn(int count) => _random.Next(count) == 0;

    private T Pick<T>(IReadOnlyList<T> choices) => choices[_random.Next(choices.Count)];

    private void Line(string text) => _source.Append(text).Append('\n');

    private sealed record Kind(string Name)
    {
        public bool IsNumber { get; init; }

        public bool IsObject { get; init; }

        public bool IsSealed { get; init; }

        public bool HasFace { get; init; }

        public Kind Parent { get; init; }

        public Kind Element { get; init; }

        public bool Is(Kind other) => this == other || (other == Face && HasFace) || Parent?.Is(other) == true;
    }

    private sealed record Field(Kind Owner, Kind Kind, string Name, bool IsProperty);

    private sealed record Variable(Kind Kind, string Name, bool IsReadOnly = false);

    private sealed record Parameter(string Mode, Kind Kind, string Name);

    private sealed record Function(string Name, Kind Result, Parameter[] Parameters);
}
