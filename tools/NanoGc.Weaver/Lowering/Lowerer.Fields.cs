using NanoGc.Weaving.Analysis;
using NanoGc.Weaving.Ir;
using NanoGc.Weaving.Model;

namespace NanoGc.Weaving.Lowering;

// Objects and their fields, roots, and the fields outside the arena that refer into it.
internal sealed partial class Lowerer
{
    // Platform objects whose handles the method has taken refs to.
    private readonly List<Reg> _owners = [];

    private Reg NewObject(int slots, int bytes)
    {
        Op op = _out.Add(new Op(OpKind.Allocate, new Reg(_out.Int32) { IsTemp = true, IsReference = true }, _out.Number(slots), _out.Number(bytes)) { Effect = Allocates });
        return op.Dest!;
    }

    private Reg Allocate(ClassLayout layout)
    {
        Reg made = NewObject(layout.Slots, layout.Bytes);
        if (layout.IsTagged)
        {
            // Like the header, the tag of a new object needs no barrier.
            Reg id = Opened(context.Registry.EntryOf(layout.Type), "ArenaClass.Id");
            _out.Do(OpCodes.Stelem_I1, null, _out.Field("Runtime.Bytes"), _out.Plus(made, layout.DataOffset), id);
        }

        return made;
    }

    /// <summary>Reads a number that a class or a root is given when a heap is opened.</summary>
    private Reg Opened(FieldReference entry, string field)
    {
        Reg number = _out.Field(field, Touching(_out.Value(entry.FieldType, OpCodes.Ldsfld, entry)));
        _out.If(number, null, () => _out.Throw("Faults.NotOpened", _out.Value(entry.FieldType, OpCodes.Ldsfld, entry)));
        return number;
    }

    private Reg Touching(Reg result)
    {
        _out.Ops[^1].Effect |= Effect.Touches;
        return result;
    }

    private Location SlotAt(Reg holder, TypeDefinition type, int slot) => type.IsSealed || !_types.MayBeLarge(type)
        ? new Location(holder, null, _types.Layout(type).SlotsOffset + (slot * StoredType.SlotBytes), _types.MayBeLarge(type))
        : new Location(holder, _out.Call("Values.SlotsOffset", Effect.Touches, holder), slot * StoredType.SlotBytes, true);

    /// <summary>Bytes follow slots, so where a subclass can add slots, only the header tells where they start.</summary>
    private Location DataAt(Reg holder, TypeDefinition type, int offset)
    {
        if (_types.FixedDataOffset(type) is { } start)
        {
            return new Location(holder, null, start + offset, _types.MayBeLarge(type));
        }

        if (_types.MayBeLarge(type))
        {
            return new Location(holder, _out.Call("Values.DataOffset", Effect.Touches, holder), offset, true);
        }

        Reg slots = _out.Integer(OpCodes.Ldelem_U1, Touching(_out.Field("Runtime.Bytes")), holder);
        return new Location(holder, _out.Integer(OpCodes.Shl, slots, _out.Number(1)), ClassLayout.SmallHeaderBytes + offset, false);
    }

    private Reg BehaviourOf(Reg holder, TypeReference type)
    {
        Reg tag = Load(DataAt(holder, _types.ClassOf(type)!, 0), StoredType.OfValue(context.Module.TypeSystem.Byte)!);
        return _out.Value(context.Module.TypeSystem.Object, OpCodes.Ldelem_Ref, null, _out.Field("Runtime.Behaviours"), tag);
    }

    private bool TryLowerField(Op op)
    {
        if (op.Operand is not FieldReference field)
        {
            return false;
        }

        context.Checks.CheckUse(field.DeclaringType);
        FieldDefinition definition = field.Resolve();
        Place place = context.Places.Of(field);
        bool isInArena = !definition.IsStatic && _types.IsClass(field.DeclaringType);
        if (isInArena || definition.IsRoot())
        {
            ir.IsChanged = true;
            StoredType type = _types.Stored(place.Type!) ?? throw Refusals.FieldType(Descriptions.NameOf(field), place.Type!).Exception();
            (isInArena ? LowerObjectField : (Action<Op, FieldDefinition, StoredType>)LowerRoot)(op, definition, type);
            return true;
        }

        if (_shapes.Of(place) == Shape.Reference)
        {
            ir.IsChanged = true;
            LowerHandle(op, context.Signatures.Of(field), place.Type!);
            return true;
        }

        return definition.Module == context.Module || place.Type!.Parts().OfType<TypeDefinition>().FirstOrDefault(part => _types.Specialiser.OriginOf(part) is not null) is not { } copy
            || field.DeclaringType is GenericInstanceType
            ? false : throw Refusals.Generic(copy, $"it is passed between assemblies in {field.Display()}, and each has a copy of its own").Exception();
    }

    private void LowerObjectField(Op op, FieldDefinition field, StoredType type)
    {
        int index = _types.Layout(field.DeclaringType).Fields.Single(laid => laid.Field == field).Index;
        Reg holder = NotNull(Reference(op.Args[0]));
        TypeDefinition known = _types.ClassOf(op.Args[0].Type) is { IsInterface: false } nearer && _types.IsAssignable(nearer, field.DeclaringType) ? nearer : field.DeclaringType;
        Access(op, type.IsSlot ? SlotAt(holder, known, index) : DataAt(holder, known, index), type);
    }

    /// <summary>Does what an instruction does with a field or an element: loads it, stores it, or takes its address.</summary>
    private void Access(Op op, Location at, StoredType type)
    {
        if (op.Dest is null)
        {
            Store(at, type, ValueFor(op.Args[^1], type));
        }
        else if (op.Dest.Type is ByReferenceType)
        {
            Point(op.Dest, at);
        }
        else
        {
            Assign(op.Dest, Load(at, type));
        }
    }

    private Reg FromHandle(Reg handle)
    {
        Reg target = Macro(OpKind.TableLoad, new Entry(Entry.Handles), _out.Int32, handle);
        target.IsReference = true;
        return target;
    }

    /// <summary>The form that Values.LoadThrough takes.</summary>
    private Location AtHandle(Reg handle) => new(_out.Number(0), _out.Integer(OpCodes.Not, _out.Plus(_out.Integer(OpCodes.Add, handle, handle), 1)), 0, false);

    private void LowerRoot(Op op, FieldDefinition field, StoredType type)
    {
        // As in '= null!'.
        if (ir.Method == field.DeclaringType.StaticConstructor() && op is { Dest: null, Args: [{ IsNull: true }] })
        {
            return;
        }

        if (!field.DeclaringType.IsBeforeFieldInit && field.DeclaringType.StaticConstructor() is not null)
        {
            _out.Value(type.Storage == Storage.Reference ? _out.Int32 : type.Type, OpCodes.Ldsfld, context.Signatures.Of((FieldReference)op.Operand!));
        }

        FieldReference entry = context.Registry.EntryOf(field);
        Reg Root() => Touching(_out.Value(entry.FieldType, OpCodes.Ldsfld, entry));
        Reg Handle() => Opened(entry, "ArenaRoot.Handle");
        bool isLoad = op.Code == OpCodes.Ldsfld;
        if (type.IsSlot && op.Dest is null)
        {
            Reg target = Encoded(ValueFor(op.Args[0], type), type);
            _out.Call("Roots.Store", Effect.Touches, Root(), target);
        }
        else if (type.IsSlot && isLoad)
        {
            Assign(op.Dest!, Decoded(FromHandle(Handle()), type));
        }
        else if (type.IsSlot)
        {
            Point(op.Dest!, AtHandle(Handle()));
        }
        else if (isLoad)
        {
            Reg box = FromHandle(Handle());
            var value = new Reg(type.Type);
            _out.If(box, () => _out.Copy(value, Load(new Location(box, null, ClassLayout.SmallHeaderBytes, false), type)), () => _out.Copy(value, Default(type.Type)));
            Assign(op.Dest!, value);
        }
        else
        {
            Reg box = _out.Call("Roots.Box", Allocates, Root(), _out.Number(type.Size));
            box.IsReference = true;
            Access(op, new Location(box, null, ClassLayout.SmallHeaderBytes, false), type);
        }
    }

    private void LowerHandle(Op op, FieldReference field, TypeReference type)
    {
        bool isStatic = op.Code.Code is Code.Ldsfld or Code.Stsfld or Code.Ldsflda;
        Reg[] owner = isStatic ? [] : [Plain(op.Args[0])];
        Reg Read() => _out.Value(_out.Int32, isStatic ? OpCodes.Ldsfld : OpCodes.Ldfld, field, owner);
        if (op.Code.Code is Code.Ldfld or Code.Ldsfld)
        {
            Assign(op.Dest!, FromHandle(Touching(Read())));
            return;
        }

        if (op.Dest is null && op.Args[^1].IsNull && ir.Method.IsConstructor)
        {
            _out.Call("Handles.Clear", Effect.None, Read());
            return;
        }

        Reg handle = InVariable(Touching(Read()), _out.Int32);
        _out.If(handle, null, () =>
        {
            _out.Copy(handle, _out.Call("Handles.Create", Effect.Touches, isStatic ? Reg.Null() : owner[0]));
            _out.Do(isStatic ? OpCodes.Stsfld : OpCodes.Stfld, field, [.. owner, handle]);
        });
        if (op.Dest is null)
        {
            Macro(OpKind.TableStore, new Entry(Entry.Handles), null, handle, Convert(op.Args[^1], Shape.Reference, type).Value!);
            return;
        }

        _owners.AddRange(owner.Select(alive => InVariable(alive, context.Module.TypeSystem.Object)));
        Point(op.Dest, AtHandle(handle));
    }
}
