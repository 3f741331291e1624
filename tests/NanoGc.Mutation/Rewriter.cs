using System.Text.RegularExpressions;
using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;

namespace NanoGc.Mutation;

/// <summary>One small mistake. Its name outlasts edits elsewhere in the file, so it can be listed as harmless.</summary>
internal sealed record Mutant(string Part, string Name, int Line);

/// <summary>Puts every mutant into an assembly at once, each behind a question to the <see cref="Switchboard"/>, so that none needs a build.</summary>
internal sealed partial class Rewriter
{
    private static readonly Dictionary<Code, (string Name, OpCode Other)[]> Replacements = new()
    {
        [Code.Add] = [("subtract", OpCodes.Sub)],
        [Code.Sub] = [("add", OpCodes.Add)],
        [Code.Brtrue] = [("negate", OpCodes.Brfalse)],
        [Code.Brfalse] = [("negate", OpCodes.Brtrue)],
        [Code.Beq] = [("negate", OpCodes.Bne_Un)],
        [Code.Bne_Un] = [("negate", OpCodes.Beq)],
        [Code.Blt] = [("negate", OpCodes.Bge), ("boundary", OpCodes.Ble)],
        [Code.Ble] = [("negate", OpCodes.Bgt), ("boundary", OpCodes.Blt)],
        [Code.Bgt] = [("negate", OpCodes.Ble), ("boundary", OpCodes.Bge)],
        [Code.Bge] = [("negate", OpCodes.Blt), ("boundary", OpCodes.Bgt)],
    };

    private readonly Dictionary<string, string[]> _sources = [];
    private readonly Dictionary<string, int> _repeats = [];

    public List<Mutant> Mutants { get; } = [];

    public void Rewrite(string source, string destination)
    {
        using var resolver = new DefaultAssemblyResolver();
        resolver.AddSearchDirectory(Path.GetDirectoryName(source));
        using var module = ModuleDefinition.ReadModule(source, new ReaderParameters { ReadSymbols = true, AssemblyResolver = resolver });
        MethodReference isActive = module.ImportReference(typeof(Switchboard).GetMethod(nameof(Switchboard.IsActive)));

        // A table that a type builds once cannot be switched afterwards.
        foreach (MethodDefinition method in module.GetTypes().SelectMany(type => type.Methods).Where(method => method.HasBody && !BuildsTable(method)))
        {
            if (method.DebugInformation.SequencePoints.FirstOrDefault() is { } first && PartOf(first.Document.Url) is { } part)
            {
                Rewrite(method, part, isActive);
            }
        }

        module.Write(destination);
    }

    private static bool BuildsTable(MethodDefinition method) => method.IsStatic && (method.IsConstructor || method.Name.StartsWith("Build", StringComparison.Ordinal));

    private static string? PartOf(string path) => path.Replace('\\', '/') switch
    {
        var file when CollectorFiles().IsMatch(file) => "collectors",
        var file when file.EndsWith("/Barriers.cs", StringComparison.Ordinal) => "barriers",
        var file when file.EndsWith("/UndoLog.cs", StringComparison.Ordinal) || file.EndsWith("/Transaction.cs", StringComparison.Ordinal) => "undo log",
        var file when StoreFiles().IsMatch(file) => "stores",
        _ => null,
    };

    [GeneratedRegex(@"/Collectors/|/(FreeLists|GreyStack|ObjectSet|Relocation|RootSet)\.cs$")]
    private static partial Regex CollectorFiles();

    [GeneratedRegex(@"/(ByteStore.*|FileStore.*|Store|Frame|Log(Reader|Replay|Writer)|Mirror|SectorSums|ChangeSet)\.cs$")]
    private static partial Regex StoreFiles();

    private static IEnumerable<(string Name, Instruction[] Code)> Mistakes(Instruction instruction)
    {
        foreach ((string name, OpCode other) in Replacements.GetValueOrDefault(instruction.OpCode.Code, []))
        {
            yield return (name, [instruction.Operand is Instruction target ? Instruction.Create(other, target) : Instruction.Create(other)]);
        }

        if (instruction.OpCode.Code is Code.Ceq or Code.Clt or Code.Cgt or Code.Cgt_Un)
        {
            yield return ("negate", [Instruction.Create(instruction.OpCode), Instruction.Create(OpCodes.Ldc_I4_0), Instruction.Create(OpCodes.Ceq)]);
        }

        (string? skipped, int operands) = instruction.Operand switch
        {
            MethodReference { ReturnType.MetadataType: MetadataType.Void } called when instruction.OpCode.Code is Code.Call or Code.Callvirt && called.Name != ".ctor" =>
                (called.Name, called.Parameters.Count + (called.HasThis ? 1 : 0)),
            FieldReference field when instruction.OpCode.Code == Code.Stfld => (field.Name, 2),
            _ => instruction.OpCode.Code is Code.Stelem_I1 or Code.Stelem_I2 or Code.Stelem_I4 ? ("element", 3) : (null, 0),
        };
        if (skipped != null)
        {
            yield return ("skip " + skipped, [.. Enumerable.Range(0, operands).Select(_ => Instruction.Create(OpCodes.Pop))]);
        }
    }

    private void Rewrite(MethodDefinition method, string part, MethodReference isActive)
    {
        var points = method.Body.Instructions.ToDictionary(instruction => instruction, method.DebugInformation.GetSequencePoint);
        method.Body.SimplifyMacros();
        ILProcessor code = method.Body.GetILProcessor();
        SequencePoint point = method.DebugInformation.SequencePoints.FirstOrDefault(each => !each.IsHidden) ?? method.DebugInformation.SequencePoints[0];
        foreach (Instruction instruction in method.Body.Instructions.ToArray())
        {
            point = points[instruction] is { IsHidden: false } next ? next : point;
            (string Name, Instruction[] Code)[] mistakes = [.. Mistakes(instruction)];
            if (mistakes.Length == 0 || point.IsHidden)
            {
                continue;
            }

            // Branches and handlers name this instruction, so it stays first, and a copy does its work.
            var original = Instruction.Create(OpCodes.Nop);
            (original.OpCode, original.Operand, instruction.OpCode, instruction.Operand) = (instruction.OpCode, instruction.Operand, OpCodes.Nop, null);
            var end = Instruction.Create(OpCodes.Nop);
            code.InsertAfter(instruction, original);
            code.InsertAfter(original, end);
            foreach ((string name, Instruction[] mistake) in mistakes)
            {
                var otherwise = Instruction.Create(OpCodes.Nop);
                Instruction[] question = [Instruction.Create(OpCodes.Ldc_I4, Mutants.Count), Instruction.Create(OpCodes.Call, isActive), Instruction.Create(OpCodes.Brfalse, otherwise)];
                Array.ForEach([.. question, .. mistake, Instruction.Create(OpCodes.Br, end), otherwise], added => code.InsertBefore(original, added));
                Mutants.Add(new Mutant(part, NameOf(method, point, name), point.StartLine));
            }
        }
    }

    private string NameOf(MethodDefinition method, SequencePoint point, string mistake)
    {
        string path = point.Document.Url;
        string[] lines = _sources.TryGetValue(path, out string[]? known) ? known : _sources[path] = File.ReadAllLines(path);
        string name = $"{method.DeclaringType.Name}.{method.Name}: {lines[point.StartLine - 1].Trim()} [{mistake}";
        int repeat = _repeats[name] = _repeats.GetValueOrDefault(name) + 1;
        return name + (repeat == 1 ? "]" : $" {repeat}]");
    }
}
