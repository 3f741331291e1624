using System;
using System.Collections;
using NanoGc.Objects.CompilerServices;
using NanoGc.Objects.Schema;
using NanoGc.Persistence;

namespace NanoGc.Objects.Upgrade;

/// <summary>
/// Copies what an image's roots lead to into an empty heap, in the program's layouts. An object is allocated when it
/// is first met and filled later, so sharing and cycles are kept without recursion. Neither heap collects meanwhile.
/// </summary>
internal sealed class ObjectCopier(TypedImage image, Heap draft, UpgradePlan upgrade)
{
    private readonly Heap _old = image.Heap;
    private readonly ArrayList _routes = new();
    private readonly byte[] _buffer = new byte[64];

    // By an old object's word: the word of its copy, and the number of its route.
    private readonly ushort[] _copies = new ushort[image.Heap.Arena.Layout.Size >> 3];
    private readonly ushort[] _routeNumbers = new ushort[image.Heap.Arena.Layout.Size >> 3];

    // The words of old objects whose copies are still empty.
    private ushort[] _waiting = new ushort[32];
    private int _waitingCount;

    /// <summary>The draft must have its directory.</summary>
    /// <exception cref="StoreException">Some object cannot be carried over.</exception>
    /// <exception cref="ArenaFullException">The copies do not fit.</exception>
    public void CopyAll()
    {
        FillFields(image.Roots, draft.AddressOf(RootDirectory.Find(draft)), upgrade.Roots, null);
        for (int root = 0; root < Runtime.DirectoryRoot; root++)
        {
            int copy = CopyUntyped(_old.GetRoot(root));
            draft.SetRoot(root, draft.RefTo(copy));
        }

        while (_waitingCount > 0)
        {
            int word = _waiting[--_waitingCount];
            Fill(_old.RefTo(word << 3), _copies[word] << 3, (Route)_routes[_routeNumbers[word]]!);
        }
    }

    private void Fill(Ref item, int copy, Route route)
    {
        if (route.Plan != null)
        {
            FillFields(new ImageObject(image, item, route.From), copy, route.Plan, route.Origin);
        }
        else if (route.From?.Element is { } element && (element.IsReference || element.Kind != route.To!.Element!.Kind))
        {
            var array = new ImageObject(image, item, route.From);
            StoredType wanted = route.To!.Element!;
            for (int index = 0, length = array.Length; index < length; index++)
            {
                if (element.IsReference)
                {
                    Link(copy, index, Copy(_old.GetRef(item, index), element, wanted, route.Origin!));
                }
                else
                {
                    Put(copy, index * wanted.Size, array[index], wanted, route.Origin!);
                }
            }
        }
        else
        {
            CopyBytes(item, 0, copy, 0, _old.ByteCount(item));
            for (int slot = 0, slots = _old.RefCount(item); slot < slots; slot++)
            {
                Link(copy, slot, CopyUntyped(_old.GetRef(item, slot)));
            }
        }
    }

    private void FillFields(ImageObject old, int copy, ClassPlan plan, StoredField? origin)
    {
        foreach (StoredField field in plan.MustBeEmpty)
        {
            if (!IsEmpty(old.Reference, field))
            {
                throw upgrade.Refusal(field, "holds data, and this program has no place for it", "name it in a [FormerName], or pass Conversion.Drop(\"" + Names.Of(field) + "\")");
            }
        }

        for (int index = 0; index < plan.Fields.Length; index++)
        {
            StoredField field = plan.Fields[index];
            StoredField? source = plan.Sources[index];
            Conversion? conversion = plan.Conversions[index];
            StoredField named = Names.IsLibrary(field.Owner) ? origin! : field;
            if (source == null || (conversion != null && HasLostItsClass(old.Reference, source, field)))
            {
                PutField(copy, field, conversion?.Convert == null ? null : Convert(old, field, conversion.Convert), named);
            }
            else if (source.Type.IsReference)
            {
                Link(copy, field.Index, Copy(_old.GetRef(old.Reference, source.Index), source.Type, field.Type, named));
            }
            else if (source.Type.Kind == field.Type.Kind && field.Owner != null)
            {
                CopyBytes(old.Reference, source.Index, copy, field.Index, field.Type.Size);
            }
            else if (!IsEmpty(old.Reference, source))
            {
                PutField(copy, field, old.Read(source), named);
            }
        }
    }

    private object? Convert(StoredObject old, StoredField field, FieldConverter convert)
    {
        try
        {
            return convert(old);
        }
        catch (Exception error)
        {
            if (error is StoreException or OutOfMemoryException)
            {
                throw;
            }

            throw upgrade.Refusal(field, "has a conversion that threw " + error.GetType().Name + " (" + error.Message + ")", "correct it");
        }
    }

    private bool HasLostItsClass(Ref holder, StoredField source, StoredField field)
    {
        Ref item = field.Type.Class == null ? Ref.Null : _old.GetRef(holder, source.Index);
        return item != Ref.Null && upgrade.PlanFor(image.ClassOf(item, source.Type)!, field.Type.Class!) == null;
    }

    private bool IsEmpty(Ref holder, StoredField field)
    {
        if (field.Type.IsReference)
        {
            return _old.GetRef(holder, field.Index) == Ref.Null;
        }

        int bits = 0;
        foreach (byte part in field.Owner == null ? image.ReadBytes(_old.GetRef(holder, field.Index), 0, field.Type.Size) : image.ReadBytes(holder, field.Index, field.Type.Size))
        {
            bits |= part;
        }

        return bits == 0;
    }

    private void PutField(int holder, StoredField field, object? value, StoredField named)
    {
        if (field.Owner != null || field.Type.IsReference)
        {
            Put(holder, field.Index, value, field.Type, named);
        }
        else if (value != null)
        {
            int box = Allocate(0, field.Type.Size, named);
            Put(box, 0, value, field.Type, named);
            Link(holder, field.Index, box);
        }
    }

    /// <summary>Stores a boxed value at a slot or an offset, which is still zero.</summary>
    private void Put(int holder, int index, object? value, StoredType type, StoredField named)
    {
        if (value == null)
        {
            return;
        }

        if (!type.IsReference && StoredValues.Encode(value, type.Kind) is { } bytes)
        {
            draft.Write(draft.RefTo(holder), index, bytes, 0, type.Size);
        }
        else if (value is string text && type.Kind == TypeKind.String)
        {
            byte[] encoded = StoredValues.EncodeText(text);
            int copy = Allocate(0, encoded.Length, named);
            draft.Write(draft.RefTo(copy), 0, encoded, 0, encoded.Length);
            Link(holder, index, copy);
        }
        else if (value is ImageObject { Type: { } from } stored && upgrade.Fits(from, type))
        {
            Link(holder, index, Copy(stored.Reference, from, type, named));
        }
        else if (value is Array array && type.Element is { } element)
        {
            int copy = AllocateArray(array.Length, element, named);
            Link(holder, index, copy);
            for (int item = 0; item < array.Length; item++)
            {
                Put(copy, element.IsReference ? item : item * element.Size, array.GetValue(item), element, named);
            }
        }
        else
        {
            throw upgrade.Refusal(
                named, "cannot hold the " + (value is StoredObject other ? other.TypeName : value.GetType().Name + " " + value) + " that its conversion gave", "return a value that fits " + Names.Of(type));
        }
    }

    /// <summary>Returns the address of an object's copy, and allocates it if this is the first way to it.</summary>
    private int Copy(Ref item, StoredType from, StoredType to, StoredField named)
    {
        if (item == Ref.Null)
        {
            return 0;
        }

        StoredClass? stored = image.ClassOf(item, from);
        ClassPlan? plan = stored == null ? null : upgrade.PlanFor(stored, to.Class!)
            ?? throw upgrade.Refusal(named, "holds a " + stored.Name + ", and no class of this program that fits there takes it over", "keep that class, or name it in a [FormerName]");
        int word = _old.AddressOf(item) >> 3;
        if (_copies[word] != 0)
        {
            var first = (Route)_routes[_routeNumbers[word]]!;
            return first.Plan == plan && (plan != null || first.To == to || (first.To != null && Names.Of(first.To) == Names.Of(to))) ? _copies[word] << 3
                : throw upgrade.Refusal(named, "shares an object with " + (first.Origin == null ? "an untyped root" : Names.Of(first.Origin)) + ", whose type differs", "give both the same type");
        }

        int copy = plan != null ? Allocate(plan.Present!.Slots, plan.Present.Bytes, named)
            : to.Element != null ? AllocateArray(image.LengthOf(item, from.Element!), to.Element, named)
            : Allocate(0, _old.ByteCount(item), named);
        if (plan != null && plan.Present!.Kind == ClassKind.Tagged)
        {
            draft.SetByte(draft.RefTo(copy), 0, plan.Present.Id);
        }

        return Await(word, copy, from, to, plan, named);
    }

    private int CopyUntyped(Ref item)
    {
        int word = item == Ref.Null ? 0 : _old.AddressOf(item) >> 3;
        return word == 0 || _copies[word] != 0 ? _copies[word] << 3
            : Await(word, draft.AddressOf(draft.Allocate(_old.RefCount(item), _old.ByteCount(item))), null, null, null, null);
    }

    private int Await(int word, int copy, StoredType? from, StoredType? to, ClassPlan? plan, StoredField? origin)
    {
        int number = 0;
        while (number < _routes.Count && !(_routes[number] is Route route && route.From == from && route.To == to && route.Plan == plan && route.Origin == origin))
        {
            number++;
        }

        if (number == _routes.Count)
        {
            _routes.Add(new Route(from, to, plan, origin));
        }

        if (_waitingCount == _waiting.Length)
        {
            ushort[] longer = new ushort[2 * _waitingCount];
            Array.Copy(_waiting, longer, _waitingCount);
            _waiting = longer;
        }

        _waiting[_waitingCount++] = (ushort)word;
        _copies[word] = (ushort)(copy >> 3);
        _routeNumbers[word] = (ushort)number;
        return copy;
    }

    private int AllocateArray(int length, StoredType element, StoredField named) =>
        element.IsReference ? Allocate(length, 0, named) : Allocate(0, length * element.Size, named);

    private int Allocate(int slots, int bytes, StoredField named) => slots + slots + bytes <= Heap.MaxObjectBytes - 8
        ? draft.AddressOf(draft.Allocate(slots, bytes))
        : throw upgrade.Refusal(named, "would take more than the " + Heap.MaxObjectBytes + " bytes that an object may have", "give it a Conversion that shortens it");

    private void Link(int holder, int slot, int target) => draft.SetRef(draft.RefTo(holder), slot, draft.RefTo(target));

    private void CopyBytes(Ref from, int offset, int copy, int copyOffset, int count)
    {
        for (int done = 0; done < count; done += _buffer.Length)
        {
            int part = count - done < _buffer.Length ? count - done : _buffer.Length;
            _old.Read(from, offset + done, _buffer, 0, part);
            draft.Write(draft.RefTo(copy), copyOffset + done, _buffer, 0, part);
        }
    }

    /// <summary>How an object was reached; all null for one that an untyped root leads to.</summary>
    private sealed class Route(StoredType? from, StoredType? to, ClassPlan? plan, StoredField? origin)
    {
        public readonly StoredType? From = from;
        public readonly StoredType? To = to;
        public readonly ClassPlan? Plan = plan;

        /// <summary>The program's own field that led here, for a refusal to name.</summary>
        public readonly StoredField? Origin = origin;
    }
}
