using NanoGc.Weaving.Ir;

namespace NanoGc.Weaving.Emission;

/// <summary>Gives registers their variables. nanoCLR pays for each variable at every call, so short-lived values share them.</summary>
internal sealed class Variables
{
    private readonly Dictionary<Reg, VariableDefinition> _assigned = [];
    private readonly Dictionary<Op, int> _indexes;
    private readonly TypeSystem _system;

    // The last use of each temporary that has no label between its assignment and there.
    private readonly Dictionary<Reg, int> _lastUses = [];
    private readonly List<(VariableDefinition Variable, int Until)> _lent = [];
    private readonly List<VariableDefinition> _free = [];

    public Variables(MethodIr ir)
    {
        _system = ir.Method.Module.TypeSystem;
        _indexes = ir.Ops.Index().ToDictionary(step => step.Item, step => step.Index);
        HashSet<Reg> inBlock = [];
        HashSet<Reg> lasting = [];
        foreach ((int index, Op op) in ir.Ops.Index())
        {
            if (op.Kind == OpKind.Label)
            {
                inBlock.Clear();
            }

            foreach (Reg reg in op.Args.Concat(op.Held))
            {
                _lastUses[reg] = index;
                lasting.UnionWith(inBlock.Contains(reg) ? [] : [reg]);
            }

            inBlock.UnionWith(op.Dest is { IsTemp: true } ? [op.Dest] : []);
        }

        lasting.ToList().ForEach(reg => _lastUses.Remove(reg));
    }

    public List<VariableDefinition> All { get; } = [];

    public IEnumerable<(string Name, VariableDefinition Variable)> Named => _assigned.Where(pair => pair.Key.Name is not null).Select(pair => (pair.Key.Name!, pair.Value));

    public VariableDefinition Of(Reg reg) => _assigned.GetValueOrDefault(reg)
        ?? (_assigned[reg] = _lastUses.TryGetValue(reg, out int until) ? Lend(reg.Type ?? _system.Object, until) : Create(reg.Type ?? _system.Object));

    /// <summary>An integer that lasts until the end of the statement.</summary>
    public Reg Scratch()
    {
        var reg = new Reg(_system.Int32);
        _assigned[reg] = Lend(_system.Int32, 0);
        return reg;
    }

    public void EndStatement(Op last)
    {
        _free.AddRange(_lent.Where(loan => loan.Until <= _indexes[last]).Select(loan => loan.Variable));
        _lent.RemoveAll(loan => loan.Until <= _indexes[last]);
    }

    private VariableDefinition Lend(TypeReference type, int until)
    {
        VariableDefinition variable = _free.Find(free => free.VariableType.FullName == type.FullName) ?? Create(type);
        _free.Remove(variable);
        _lent.Add((variable, until));
        return variable;
    }

    private VariableDefinition Create(TypeReference type)
    {
        All.Add(new VariableDefinition(type));
        return All[^1];
    }
}
