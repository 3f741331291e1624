using NanoGc.Weaving.Analysis;
using NanoGc.Weaving.Emission;
using NanoGc.Weaving.Generics;
using NanoGc.Weaving.Ir;
using NanoGc.Weaving.Lowering;
using NanoGc.Weaving.Model;

namespace NanoGc.Weaving;

/// <summary>Runs the steps of rewriting one assembly, in order. docs/internals/weaver.md describes them.</summary>
internal sealed class AssemblyRewriter
{
    // A .pe addresses its code with 16 bits. Its tokens are shorter than IL's, which leaves a margin.
    private const int MaxDeviceCodeBytes = 60_000;
    private const string CopyDecision = "copy ";

    private readonly ModuleDefinition _module;
    private readonly References _references;
    private readonly Report _report;
    private readonly ArenaTypes _types;
    private readonly Context _context;
    private readonly List<TypeDefinition> _declared = [];
    private readonly List<MethodIr> _bodies = [];

    public AssemblyRewriter(ModuleDefinition module, References references, Report report)
    {
        (_module, _references, _report) = (module, references, report);
        _types = new ArenaTypes(module, new Templates(module, references));
        var support = new Support(module, references);
        var places = new Places(module, _types, references);
        var shapes = new Shapes(module, _types, places, report);
        _context = new Context(module, _types, support, new DeclarationChecks(_types, report), places, shapes, new Signatures(module, _types, places, shapes), new Registry(module, _types, support, references), report);
    }

    private Specialiser Specialiser => _types.Specialiser;

    /// <summary>Returns false if there are errors, or nothing to change.</summary>
    public bool Run(byte[] image, Inlining most)
    {
        List<IMemberDefinition> templates = [.. _types.Templates.In(_module)];
        HashSet<string> decisions = [];

        // The library has no arena objects of its own, only templates.
        if (_module.Assembly.Name.Name != CecilExtensions.Library && !Rewrite(decisions, most, templates.Count > 0))
        {
            return false;
        }

        templates.ForEach(Declarations.Remove);
        new Original(image, decisions).AddTo(_module, _context.Support.Method(Original.Attribute + "..ctor"));
        return true;
    }

    private bool Rewrite(HashSet<string> decisions, Inlining most, bool hasTemplates)
    {
        var declarations = new Declarations(_context);
        Action[] steps =
        [
            ReadDeclarationsAndBodies,
            () => _context.Shapes.Decide(_declared, _bodies, _context.Checks.SiteOf),
            () => _bodies.ForEach(ir => new Lowerer(_context, ir).Run()),
            PlanFrames,
            () => _declared.ForEach(type => _report.Try(_context.Checks.SiteOf(type), () => declarations.Plan(type))),
        ];
        foreach (Action step in steps)
        {
            step();
            if (_report.HasErrors)
            {
                return false;
            }
        }

        _declared.ForEach(_context.Registry.Add);
        if (!hasTemplates && _context.Registry.IsEmpty && Specialiser.Copies.Count == 0 && !_bodies.Any(ir => ir.IsChanged))
        {
            return false;
        }

        decisions.UnionWith([.. _context.Shapes.Decisions(_declared), _context.Registry.Decision, .. _declared.Where(HasIdentity).Select(copy => CopyDecision + copy.Name)]);
        declarations.Apply();

        // These were made only to lay out another assembly's classes.
        Specialiser.Copies.OfType<TypeDefinition>().Except(_declared).ToList().ForEach(Declarations.Remove);
        Emit(most);
        _context.Registry.Write(type => type.Methods.Single(method => method.IsConstructor && method.HasThis));
        if (!_types.Templates.IsForDevice)
        {
            Declarations.IgnoreAccessChecks(_module, _context.Support, [_module.Assembly.Name.Name, .. Woven().Select(other => other.Assembly.Name.Name)]);
        }

        return true;
    }

    private IEnumerable<ModuleDefinition> Woven() => _references.Loaded.Where(other => other != _module && _types.Templates.IsWoven(other));

    /// <summary>Whether two assemblies that each had a copy of a type would behave unlike the template.</summary>
    private bool HasIdentity(TypeDefinition type) => Specialiser.OriginOf(type) is not null && !type.Name.Contains(".<>", StringComparison.Ordinal)
        && ((_types.IsClass(type) && _types.Layout(type).IsTagged) || type.Fields.Any(field => field.IsStatic && !field.IsLiteral));

    private void ReadDeclarationsAndBodies()
    {
        List<TypeDefinition> written = [.. _module.GetTypes().Where(type => !_types.Templates.Contains(type))];
        List<MethodDefinition> methods = [.. written.SelectMany(type => type.Methods).Where(method => !_types.Templates.Contains(method))];
        written.ForEach(Read);
        methods.ForEach(Read);
        for (int index = 0; index < Specialiser.Copies.Count; index++)
        {
            if (Specialiser.Copies[index] is TypeDefinition type)
            {
                Read(type);
            }
            else
            {
                Read((MethodDefinition)Specialiser.Copies[index]);
            }
        }

        _declared.AddRange(Specialiser.Guests is { } guests ? [guests] : []);
        foreach (TypeDefinition type in _report.HasErrors ? [] : _declared)
        {
            if (_types.IsClass(type))
            {
                _context.Checks.CheckFamily(type);
            }

            if (HasIdentity(type) && Woven().FirstOrDefault(other => _references.OriginalOf(other)?.Decisions.Contains(CopyDecision + type.Name) == true) is { } other)
            {
                _report.Add(Refusals.Generic(type, $"{other.Assembly.Name.Name} has a copy already, and only a sealed class without a base or static fields can be in two assemblies"), Specialiser.OriginOf(type)!.Site);
            }
        }
    }

    private void Read(TypeDefinition type)
    {
        _declared.Add(type);
        _context.Checks.Check(type);
        if (Specialiser.OriginOf(type) is { } origin)
        {
            // No call names these, so nothing else would copy them.
            Specialiser.Site = origin.Site;
            bool isDispatched = _types.IsClass(type) ? _types.Layout(type).IsTagged : !_types.IsDissolved(type);
            _report.Try(origin.Site, () => Specialiser.DeclaredMethods(type)
                .Where(method => method.Name == ".cctor" || type.IsDelegate() || (method.IsVirtual && isDispatched)).ToList().ForEach(method => Specialiser.Member(type, method, [])));
        }
    }

    private void Read(MethodDefinition method)
    {
        _context.Checks.CheckSignature(method);
        Site site = _context.Checks.SiteOf(method);
        _report.Try(site, () =>
        {
            method.Overrides.ToList().ForEach(overridden => Specialiser.Close(overridden, null));
            if (_types.Written(method).HasBody && !_types.IsAlwaysInlined(method) && new IrBuilder(_module, _types, _context.Support, _report).Build(method, site) is { } ir)
            {
                new Dissolver(ir, _types, _report).Run();
                _bodies.Add(ir);
            }
        });
    }

    private void PlanFrames()
    {
        var effects = new Effects(_bodies, method => _context.Signatures.Of(method).TakesArenaValues);
        foreach (MethodIr ir in _bodies.Where(ir => effects.Of(ir.Method).HasFlag(Effect.Touches) && ir.Method is { Name: ".cctor" } or { Name: "Finalize", IsVirtual: true }))
        {
            Op first = ir.Ops.First(op => op.Callees.Aggregate(op.Effect, (sum, callee) => sum | effects.Of(callee)).HasFlag(Effect.Touches));
            _report.Add(ir.Method.IsStatic ? Refusals.StaticInitialiser(ir.Method.DeclaringType) : Refusals.Finalizer(ir.Method.DeclaringType), first.Site);
        }

        foreach (MethodIr ir in _bodies.Where(ir => ir.IsChanged || ir.Ops.Any(op => op.Effect.HasFlag(Effect.Touches))))
        {
            ir.ResultType = _context.Signatures.Of(ir.Method).Result.Bare();
            CopyPropagation.Run(ir);
            new FramePlanner(_module, _context.Support, ir, effects.IsClaimedByCallers(ir.Method)).Run();
            NullChecks.Prune(ir);
        }

        if (!_types.Templates.IsForDevice && _bodies.Any(ir => ir.IsChanged))
        {
            _bodies.Where(ir => ir.Method.Name == ".cctor" && effects.Of(ir.Method).HasFlag(Effect.Collects)).ToList().ForEach(ir => InitialiserGuard.Add(_module, _context.Support, ir));
        }
    }

    private void Emit(Inlining most)
    {
        foreach (Inlining inlining in Enum.GetValues<Inlining>().Where(level => level >= most))
        {
            _bodies.Where(ir => ir.IsChanged).ToList().ForEach(ir => Emitter.Write(ir, _context.Support, inlining));
            if (!_types.Templates.IsForDevice || _bodies.Sum(ir => ir.Method.Body.Instructions.Sum(instruction => instruction.GetSize())) <= MaxDeviceCodeBytes)
            {
                return;
            }
        }
    }
}
