using NanoGc.Weaving.Ir;
using NanoGc.Weaving.Model;

namespace NanoGc.Weaving.Analysis;

/// <summary>
/// Decides which arrays are in the arena. Places that can hold the same array form a group, with those of its elements.
/// A group is in the arena if it includes a field of an arena class or a root, and may then include nothing of the platform's.
/// </summary>
internal sealed class ArrayPlacement(ArenaTypes types, Places places)
{
    private readonly Dictionary<object, object> _parents = [];
    private readonly List<object> _anchors = [];
    private readonly List<(Place Place, string Use, Site Site)> _platformUses = [];
    private HashSet<object> _inArena = [];

    public bool IsInArena(Place place) => IsCandidate(place)
        && (types.IsAlwaysReference(place.Type!.Pointee()) || (place.Key is null ? place.Decisions?.Contains(place.ArrayDecision) == true : _inArena.Contains(Group(place.Key))));

    public void Add(FieldDefinition field, Site site)
    {
        Place place = places.Of(field);
        if (IsCandidate(place) && place.Key is not null && (field.IsRoot() || (!field.IsStatic && types.IsClass(field.DeclaringType))))
        {
            _anchors.Add(place.Key);
        }
        else if (!field.IsStatic && field.DeclaringType.IsValueType && !types.IsDissolved(field.DeclaringType))
        {
            OnPlatform(place, $"is kept in the struct {field.DeclaringType.Display()}", site);
        }
        else if (field.Has("System.ThreadStaticAttribute"))
        {
            OnPlatform(place, "is kept for each thread", site);
        }
    }

    public void Add(MethodIr ir, Op op)
    {
        foreach ((Place from, Place to) in places.Moves(ir, op))
        {
            Join(from, to, op.Site);
        }

        Place[] args = [.. op.Args.Select(Places.Of)];
        Place? dest = op.Dest is null ? null : Places.Of(op.Dest);
        if (op.Kind == OpKind.Address || op.LoadsIndirectly || (op.Code == OpCodes.Castclass && args[0].Type?.FullName == dest!.Type!.FullName))
        {
            Join(args[0], dest!, op.Site);
        }
        else if (op.Code.Code is Code.Ldflda or Code.Ldsflda)
        {
            Join(places.Of((FieldReference)op.Operand!), dest!, op.Site);
        }
        else if (op.Code.Code is Code.Castclass or Code.Isinst or Code.Unbox_Any)
        {
            OnPlatform(args[0], "is cast", op.Site);
            OnPlatform(dest!, "is the result of a cast", op.Site);
        }
        else if (op.StoresIndirectly || Places.IsComparison(op) || (Places.IsIntrinsic(op) && args.Length == 2))
        {
            Join(args[1], args[0], op.Site);
        }
        else if (op.LoadsElement || op.Code == OpCodes.Ldelema || op.StoresElement)
        {
            Join(op.StoresElement ? args[2] : dest!, args[0] with { Type = (args[0].Type?.Bare() as ArrayType)?.ElementType }, op.Site);
        }
        else if (Places.IsArrayMethod(op))
        {
            AddArrayMethod(op, args, dest);
        }
    }

    /// <summary>Notes that two places can hold the same array.</summary>
    public void Join(Place first, Place second, Site site)
    {
        if (first.Type is null || second.Type is null)
        {
            return;
        }

        if (IsCandidate(first) && IsCandidate(second) && first.Key is not null && second.Key is not null)
        {
            _parents[Group(first.Key)] = Group(second.Key);
            return;
        }

        foreach ((Place free, Place other) in new[] { (first, second), (second, first) })
        {
            bool isSettled = other.Key is null || !IsCandidate(other);
            if (isSettled && IsCandidate(other) && IsInArena(other))
            {
                _anchors.AddRange(free.Key is null ? [] : [free.Key]);
            }
            else if (isSettled)
            {
                OnPlatform(free, other.Owner is { } owner && (IsCandidate(other) || !types.Templates.IsWoven(owner.DeclaringType.Definition()?.Module ?? owner.Module)) ? $"goes to or comes from {owner.Display()}, which needs one on the platform's heap" : $"is used as {other.Type!.Display()}", site);
            }
        }
    }

    public void Decide(Report report)
    {
        _inArena = [.. _anchors.Select(Group)];
        foreach ((Place place, string use, Site site) in _platformUses.Where(use => IsInArena(use.Place)))
        {
            report.Add(Refusals.MixedArray(place.Type!.Pointee(), "it " + use), site);
        }
    }

    private void AddArrayMethod(Op op, Place[] args, Place? dest)
    {
        List<Place> arrays = [.. args.Where(arg => arg.Type is not null && Opcodes.IsObject(arg.Type))];
        if (((MethodReference)op.Operand!).Name == "Clone")
        {
            Join(args[0], dest!, op.Site);
        }
        else if (arrays is [var source, var target] && (!IsCandidate(source) || !IsCandidate(target) || ((ArrayType)source.Type!).ElementType is ArrayType))
        {
            // The two arrays come to share their elements.
            Join(source, target, op.Site);
        }
    }

    private bool IsCandidate(Place place) => types.IsStorableArray(place.Type?.Pointee());

    private void OnPlatform(Place place, string use, Site site)
    {
        if (IsCandidate(place))
        {
            _platformUses.Add((place, use, site));
        }
    }

    private object Group(object key)
    {
        object root = key;
        while (_parents.TryGetValue(root, out object? parent) && !parent.Equals(root))
        {
            root = parent;
        }

        return _parents[key] = root;
    }
}
