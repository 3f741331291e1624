using NanoGc.Weaving.Ir;
using NanoGc.Weaving.Model;

namespace NanoGc.Weaving.Analysis;

/// <summary>Decides the shape of every place in an assembly: first where its arrays are, and then where its refs can point.</summary>
internal sealed class Shapes(ModuleDefinition module, ArenaTypes types, Places places, Report report)
{
    private readonly ArrayPlacement _arrays = new(types, places);
    private readonly List<(Place From, Place To)> _pointerMoves = [];
    private readonly List<(Place One, Place Other, Site Site)> _matched = [];
    private readonly HashSet<object> _intoArena = [];
    private readonly HashSet<object> _outside = [];

    public Shape Of(Reg reg) => Of(Places.Of(reg));

    public Shape Of(Place place)
    {
        if (types.IsClass(place.Type?.Pointee()) || _arrays.IsInArena(place))
        {
            return place.IsPointer ? Shape.ReferencePointer : Shape.Reference;
        }

        return !place.IsPointer ? Shape.Plain
            : place.Key is null ? (place.Decisions?.Contains(place.PointerDecision) == true ? Shape.MixedPointer : Shape.Plain)
            : !_intoArena.Contains(place.Key) ? Shape.Plain
            : _outside.Contains(place.Key) ? Shape.MixedPointer : Shape.ArenaPointer;
    }

    public void Decide(IReadOnlyList<TypeDefinition> declared, IReadOnlyList<MethodIr> bodies, Func<IMemberDefinition, Site> siteOf)
    {
        foreach (TypeDefinition type in declared)
        {
            type.Fields.ToList().ForEach(field => _arrays.Add(field, siteOf(field)));
            foreach ((MethodReference first, MethodReference second) in new Overriding(types).Pairs(type, HasArrayOrRef))
            {
                Match(places.Signature(first), places.Signature(second), siteOf(second.Resolve() is { } own && own.Module == module ? own : type));
            }
        }

        bodies.ToList().ForEach(AddArrays);
        _arrays.Decide(report);
        bodies.ToList().ForEach(AddPointers);

        // Other assemblies may pass a ref into the arena to the methods of arena classes.
        _intoArena.UnionWith(declared.Where(types.IsClass).SelectMany(PlainMethods).Where(method => method.IsVisible() && types.Specialiser.OriginOf(method) is null)
            .SelectMany(method => places.Signature(method).Skip(1)).Where(place => place.IsPointer && types.Stored(place.Type!.Pointee()) is not null).Select(place => place.Key).OfType<object>());
        _intoArena.UnionWith(_pointerMoves.Where(move => move.From.Key is null && Of(move.From) == Shape.MixedPointer).Select(move => move.To.Key).OfType<object>());
        Spread(_intoArena);
        _outside.UnionWith([.. _intoArena.Where(key => key is not Reg), .. bodies.SelectMany(ir => ir.Parameters)]);
        Spread(_outside);
        CheckMatches();
    }

    /// <summary>What the assemblies that use this one must know.</summary>
    public IEnumerable<string> Decisions(IEnumerable<TypeDefinition> declared) => declared
        .SelectMany(type => type.Fields.Select(places.Of).Concat(PlainMethods(type).SelectMany(places.Signature))).Where(place => place.Key is not null)
        .SelectMany(place => _arrays.IsInArena(place) ? [place.ArrayDecision] : Of(place) == Shape.MixedPointer ? [place.PointerDecision] : Array.Empty<string>());

    private static IEnumerable<MethodDefinition> PlainMethods(TypeDefinition type) => type.Methods.Where(method => !method.HasGenericParameters);

    private static bool HasArrayOrRef(MethodDefinition method) => !method.HasGenericParameters
        && method.Parameters.Select(parameter => parameter.ParameterType).Append(method.ReturnType).Any(type => type.Bare() is ArrayType or ByReferenceType or GenericParameter);

    /// <summary>Makes two signatures alike, as a method's must be with what it overrides, or with its delegate's.</summary>
    private void Match(IEnumerable<Place> first, IEnumerable<Place> second, Site site)
    {
        foreach ((Place one, Place other) in first.Zip(second))
        {
            _arrays.Join(one, other, site);
            if (one.IsPointer)
            {
                _pointerMoves.AddRange([(one, other), (other, one)]);
                _matched.Add((one, other, site));
            }
        }
    }

    /// <summary>Refuses a ref into the arena that reaches a method whose signature another assembly has fixed.</summary>
    private void CheckMatches()
    {
        foreach ((Place one, _, Site site) in _matched.Where(pair => pair.One.Key is not Reg && Of(pair.One) != Of(pair.Other) && !types.IsStorableArray(pair.One.Type!.Pointee())))
        {
            report.Add(Refusals.EscapingRef($"passed to an implementation of {one.Owner!.Display()}"), site);
        }
    }

    private void AddArrays(MethodIr ir)
    {
        Match(ir.Parameters.TakeLast(ir.Method.Parameters.Count).Select(Places.Of), places.Signature(ir.Method).Skip(1), ir.Site);
        Dictionary<Reg, Op> definitions = ir.TempDefinitions();
        foreach (Op op in ir.Ops)
        {
            _arrays.Add(ir, op);
            if (op is { Code.Code: Code.Newobj, Operand: MethodReference constructor, Args: [_, var pointer] } && definitions.GetValueOrDefault(pointer) is { Code.Code: Code.Ldftn or Code.Ldvirtftn, Operand: MethodReference target }
                && constructor.DeclaringType.Definition()!.IsDelegate())
            {
                TypeReference type = constructor.DeclaringType;
                MethodReference invoke = types.Specialiser.Member(type, types.Specialiser.DeclaredMethods(type).First(method => method.Name == "Invoke"), []);
                Place[] wanted = [.. places.Signature(invoke)];
                Place[] given = [.. places.Signature(target)];

                // A delegate for an extension method supplies the first argument itself.
                Place[] all = given.Length > wanted.Length ? [wanted[0], new Place(null, module.TypeSystem.Object, Owner: constructor), .. wanted[1..]] : wanted;
                Match(all, given, op.Site);
                if (all.Zip(given).Any(pair => types.IsClass(pair.First.Type) != types.IsClass(pair.Second.Type)))
                {
                    report.Add(Refusals.Delegate(target), op.Site);
                }
            }
        }
    }

    private void AddPointers(MethodIr ir)
    {
        foreach (Op op in ir.Ops)
        {
            _pointerMoves.AddRange(places.Moves(ir, op).Where(move => move.From.IsPointer && move.To.IsPointer && op.Code != OpCodes.Ret));
            if (op.Dest?.Type is ByReferenceType && op.Kind != OpKind.Copy)
            {
                bool isInArena = op.Code == OpCodes.Ldelema ? Of(op.Args[0]) == Shape.Reference
                    : op.Operand is FieldReference field && (op.Code == OpCodes.Ldflda ? types.IsClass(field.DeclaringType) : field.Resolve().IsRoot());
                (isInArena ? _intoArena : _outside).Add(op.Dest);
            }
        }
    }

    private void Spread(HashSet<object> keys)
    {
        ILookup<object, object> next = _pointerMoves.Where(move => move.From.Key is not null && move.To.Key is not null).ToLookup(move => move.From.Key!, move => move.To.Key!);
        var pending = new Stack<object>(keys);
        while (pending.TryPop(out object? key))
        {
            next[key].Where(keys.Add).ToList().ForEach(pending.Push);
        }
    }
}
