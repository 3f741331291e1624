namespace NanoGc.Tests.Objects;

// Any part of an expression may allocate, call, assign or throw, so references wait on the stack through all of those.
internal sealed partial class RandomProgram
{
    private string Value(Kind kind, int depth)
    {
        if (depth <= 0)
        {
            Variable[] variables = [.. _variables.Where(variable => variable.Kind.Is(kind))];
            return variables.Length > 0 && !OneIn(3) ? $"(({kind.Name}){Pick(variables).Name})" : OneIn(2) ? StaticOf(kind) : Constant(kind);
        }

        depth--;
        Function[] functions = [.. _functions.Where(function => function.Result.Is(kind))];
        string value = _random.Next(9) switch
        {
            0 when functions.Length > 0 => Call(Pick(functions), depth),
            1 => $"{Value(Bool, depth)} ? {Value(kind, depth)} : {Value(kind, depth)}",
            2 => $"{Place(kind, depth)} = {Value(kind, depth)}",
            3 or 4 => Place(kind, depth + 1),
            _ when kind.IsObject => Instance(kind, depth),
            _ when kind.IsNumber => Number(kind, depth),
            _ when kind == Bool => Test(depth),
            _ when kind == Text => $"Short({Value(Text, depth)} + {Value(Text, depth)})",
            _ => $"new {kind.Name} {{ {Value(kind.Element, depth)}, {Value(kind.Element, depth)}, {Value(kind.Element, 0)} }}",
        };
        return $"(({kind.Name})({value}))";
    }

    private string Instance(Kind kind, int depth)
    {
        Kind made = Pick([.. _classes.Where(candidate => candidate.Is(kind))]);
        Kind wider = Pick([.. _kinds.Where(kind.Is)]);
        Field field = Pick([.. _fields.Where(candidate => made.Is(candidate.Owner))]);
        return _random.Next(7) switch
        {
            0 => $"{Value(wider, depth)} as {kind.Name}",
            1 => OneIn(3) ? Value(wider, depth) : Value(made, depth),
            2 => $"{Place(kind, depth)} ??= {Value(kind, depth)}",
            3 or 4 => $"new {made.Name}({Value(Int, depth)}, {Value(Face, depth)})",
            _ => $"new {made.Name} {{ {field.Name} = {Value(field.Kind, depth)} }}",
        };
    }

    private string Number(Kind kind, int depth) => _random.Next(6) switch
    {
        0 => Update(kind, depth),
        1 => $"{Present(OneIn(2) ? Face : Pick(_classes), depth)}.Visit({Value(Face, depth)})",
        2 => $"{Present(Pick([.. _kinds.Where(candidate => candidate.Element != null)]), depth)}.Length",
        _ => $"Keep((long){Value(kind, depth)}) {Pick(["+", "-", "*", "^"])} (long){Value(Pick([.. _kinds.Where(candidate => candidate.IsNumber)]), depth)}",
    };

    private string Test(int depth)
    {
        Kind kind = AnyKind();
        return _random.Next(4) switch
        {
            0 => $"{Value(Face, depth)} is {Pick(_classes).Name}",
            1 => $"{Value(Int, depth)} < {Value(Int, depth)} {Pick(["&&", "||"])} {Value(Bool, depth)}",
            _ => $"{Value(kind, depth)} {Pick(["==", "!="])} {Value(kind, depth)}",
        };
    }

    private string Update(Kind kind, int depth) =>
        kind.Name is "Tiny" or "Huge" || OneIn(3) ? Place(kind, depth) + Pick(["++", "--"]) : $"{Place(kind, depth)} {Pick(["+=", "-="])} {Value(kind, depth)}";

    private string Call(Function function, int depth) => $"{function.Name}({string.Join(", ", function.Parameters.Select(parameter =>
        parameter.Mode == "" ? Value(parameter.Kind, depth) : parameter.Mode + Place(parameter.Kind, depth + 1, needsAddress: true)))})";

    /// <summary>Something that can be assigned to.</summary>
    private string Place(Kind kind, int depth, bool needsAddress = false)
    {
        Field[] fields = [.. _fields.Where(field => field.Kind == kind && !(needsAddress && field.IsProperty))];
        Variable[] variables = [.. _variables.Where(variable => variable.Kind == kind && !variable.IsReadOnly)];
        if (depth > 0 && fields.Length > 0 && !OneIn(3))
        {
            Field field = Pick(fields);
            return $"{Present(field.Owner, depth - 1)}.{field.Name}";
        }

        if (depth > 0 && _kinds.Find(candidate => candidate.Element == kind) is { } array && !OneIn(3))
        {
            return $"{Present(array, depth - 1)}[(int)((long){Value(Int, depth - 1)} & {(OneIn(12) ? 3 : 1)})]";
        }

        return variables.Length > 0 && !OneIn(3) ? Pick(variables).Name : Pick(["", "Outside."]) + StaticOf(kind);
    }

    /// <summary>An object or an array that is seldom null.</summary>
    private string Present(Kind kind, int depth) => OneIn(15) ? Value(kind, depth) : $"({Value(kind, depth)} ?? {Fresh(kind)})";

    private string Fresh(Kind kind) =>
        kind.Element != null ? $"new {kind.Element.Name}[{_random.Next(2, 5)}]" : $"(({kind.Name})new {Pick([.. _classes.Where(candidate => candidate.Is(kind))]).Name}())";

    private string Constant(Kind kind) =>
        kind.IsNumber ? $"(({kind.Name})Keep({Pick([0, 1, -1, 200, -40000, int.MaxValue, _random.NextInt64(), _random.Next(100)])}))"
        : kind == Bool ? Pick(["true", "false"])
        : OneIn(5) ? $"(({kind.Name})null)"
        : kind == Text ? Pick(["\"\"", "\"a\"", "\"µs\"", "\"温度 7\""])
        : $"({Fresh(kind)})";
}
