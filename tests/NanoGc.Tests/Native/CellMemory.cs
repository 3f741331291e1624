using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;
using Mono.Cecil;
using NanoGc.Translator;

namespace NanoGc.Tests.Native;

/// <summary>The cells of a class, or of the static fields, and which of them translated code uses.</summary>
internal sealed record CellLayout(int Type, int Cells, (int Cell, FieldInfo Field)[] Fields);

internal sealed class CellLayouts(Translation translation, AssemblyLoadContext managed)
{
    private readonly Dictionary<Type, CellLayout> _byType = [];

    public CellLayout[] Statics => field ??= [.. translation.Modules.Select(module => Lay(0, [.. translation.Fields.Where(member => member.IsStatic && member.Module == module)]))];

    public CellLayout Of(Type type)
    {
        if (!_byType.TryGetValue(type, out CellLayout layout))
        {
            TypeDefinition definition = translation.Modules.FirstOrDefault(module => module.Assembly.Name.Name == type.Assembly.GetName().Name)?.GetType(type.FullName.Replace('+', '/'));
            Numbering numbering = definition is null ? null : translation.NumberingOf(definition.Module);
            _byType[type] = layout = definition is { BaseType: TypeDefinition or { MetadataType: MetadataType.Object } } ? Lay(numbering.IndexOf(definition), [.. numbering.FieldsOf(definition)])
                : type.BaseType is null ? Lay(0, []) : Of(type.BaseType) with { Type = 0 };
        }

        return layout;
    }

    private CellLayout Lay(int type, FieldDefinition[] fields) => new(
        type,
        1 + fields.Select(CellOf).DefaultIfEmpty().Max(),
        [.. fields.Where(translation.Fields.Contains).Select(field => (CellOf(field), Find(field)))]);

    private int CellOf(FieldDefinition field) => translation.NumberingOf(field.Module).CellOf(field);

    private FieldInfo Find(FieldDefinition field) =>
        managed.LoadFromAssemblyName(new AssemblyName(field.Module.Assembly.Name.Name)).GetType(field.DeclaringType.FullName.Replace('/', '+')).GetField(field.Name, (BindingFlags)~0);
}

/// <summary>All that a call can reach, as the blocks that host.cpp takes.</summary>
internal sealed class CellMemory
{
    private readonly CellLayouts _layouts;
    private readonly List<object> _objects;
    private readonly Dictionary<object, int> _numbers = new(ReferenceEqualityComparer.Instance);

    public CellMemory(CellLayouts layouts, object[] arguments)
    {
        _layouts = layouts;
        _objects = [null, null, .. layouts.Statics.Select(_ => (object)null)];
        Blocks = [Bytes([.. arguments.Select(Encode)]), .. layouts.Statics.Select(layout => Bytes(CellsOf(null, layout)))];
        for (int number = 1 + Blocks.Count; number < _objects.Count; number++)
        {
            long Header(long type, long length) => number + (type << 16) + (length << 32);
            if (_objects[number] is object[] references)
            {
                Blocks.Add(Bytes([Header(0, references.Length), .. references.Select(Encode)]));
            }
            else if (_objects[number] is Array numbers)
            {
                Blocks.Add([.. Bytes([Header(0, numbers.Length)]), .. ElementsOf(numbers)]);
            }
            else
            {
                CellLayout layout = layouts.Of(_objects[number].GetType());
                long[] cells = CellsOf(_objects[number], layout);
                cells[0] = Header(layout.Type, 0);
                Blocks.Add(Bytes(cells));
            }
        }
    }

    /// <summary>From block 1 on.</summary>
    public List<byte[]> Blocks { get; }

    public void CopyBack(ReadOnlySpan<byte> reply)
    {
        for (int number = 1; number <= Blocks.Count; number++)
        {
            byte[] before = Blocks[number - 1];
            ReadOnlySpan<byte> after = reply[..before.Length];
            reply = reply[before.Length..];
            if (after.SequenceEqual(before))
            {
                continue;
            }

            if (_objects[number] is Array numbers)
            {
                after[8..].CopyTo(ElementsOf(numbers));
                continue;
            }

            foreach ((int cell, FieldInfo field) in (_objects[number] is null ? _layouts.Statics[number - 2] : _layouts.Of(_objects[number].GetType())).Fields)
            {
                long value = BitConverter.ToInt64(after[(8 * cell)..]);
                if (value != BitConverter.ToInt64(before, 8 * cell))
                {
                    field.SetValue(_objects[number], Decode(value, field.FieldType));
                }
            }
        }
    }

    public object Decode(long cell, Type type) => Type.GetTypeCode(type) switch
    {
        _ when type.IsEnum => Enum.ToObject(type, cell),
        TypeCode.Boolean => (byte)cell != 0,
        TypeCode.Byte => (byte)cell,
        TypeCode.SByte => (sbyte)cell,
        TypeCode.Int16 => (short)cell,
        TypeCode.UInt16 => (ushort)cell,
        TypeCode.Char => (char)cell,
        TypeCode.Int32 => (int)cell,
        TypeCode.Int64 => cell,
        _ => _objects[(int)cell],
    };

    private static byte[] Bytes(long[] cells) => MemoryMarshal.AsBytes<long>(cells).ToArray();

    private static Span<byte> ElementsOf(Array numbers) => MemoryMarshal.CreateSpan(ref MemoryMarshal.GetArrayDataReference(numbers), Buffer.ByteLength(numbers));

    private long[] CellsOf(object holder, CellLayout layout)
    {
        long[] cells = new long[layout.Cells];
        foreach ((int cell, FieldInfo field) in layout.Fields)
        {
            cells[cell] = Encode(field.GetValue(holder));
        }

        return cells;
    }

    private long Encode(object value)
    {
        if (value is null or ValueType)
        {
            return Convert.ToInt64(value);
        }

        if (_numbers.TryAdd(value, _objects.Count))
        {
            _objects.Add(value);
        }

        return _numbers[value];
    }
}
