using System.Collections;
using NanoGc.Objects.Schema;
using NanoGc.Persistence;

namespace NanoGc.Objects.Upgrade;

/// <summary>Decodes what <see cref="SchemaWriter"/> wrote, and refuses whatever a program cannot have written.</summary>
internal sealed class SchemaReader(byte[] bytes)
{
    private const int MostNesting = 32;
    private const int MostAncestors = 1024;
    private const int NumberLimit = 1 << 21;

    private readonly ArrayList _names = new() { "" };
    private StoredClass[] _classes = new StoredClass[0];
    private int _position;

    /// <exception cref="StoreException">The schema is damaged, or from a later release.</exception>
    public static StoredSchema Read(byte[] bytes) => new SchemaReader(bytes).ReadSchema();

    private static StoreException Damaged() => StoreException.Damaged("its schema cannot be read");

    /// <summary>Counts a class's ancestors along every path, so that no later walk of them is endless or slow.</summary>
    private static int CountAncestors(StoredClass child, int depth)
    {
        int count = child.Parents.Length;
        foreach (StoredClass parent in child.Parents)
        {
            count += depth < MostNesting && count < MostAncestors ? CountAncestors(parent, depth + 1) : throw Damaged();
        }

        return count;
    }

    private StoredSchema ReadSchema()
    {
        int version = ReadBelow(NumberLimit);
        if (version != StoredSchema.Version)
        {
            throw version == 0 ? Damaged() : new StoreException(StoreFault.Newer, "The image's schema has version " + version + ", from a later release of nanoGc.");
        }

        _classes = new StoredClass[ReadCount()];
        for (int number = 0; number < _classes.Length; number++)
        {
            string name = ReadName();
            name = name.StartsWith(SchemaWriter.LibraryMark) ? StoredSchema.LibraryPrefix + name.Substring(1) : name;
            _classes[number] = new StoredClass(name, ReadName(), (ClassKind)ReadBelow((int)ClassKind.Interface + 1));
        }

        foreach (StoredClass stored in _classes)
        {
            stored.Slots = ReadBelow(Heap.MaxObjectBytes);
            stored.Bytes = ReadBelow(Heap.MaxObjectBytes);
            stored.Parents = new StoredClass[ReadCount()];
            for (int index = 0; index < stored.Parents.Length; index++)
            {
                stored.Parents[index] = _classes[ReadBelow(_classes.Length)];
            }

            stored.Fields = ReadFields(stored);
        }

        var schema = new StoredSchema(_classes) { Roots = ReadFields(null) };
        foreach (StoredClass stored in _classes)
        {
            CountAncestors(stored, 0);
            foreach (StoredField field in Hierarchy.FieldsOf(stored))
            {
                if (field.Type.IsReference ? field.Index >= stored.Slots : field.Index + field.Type.Size > stored.Bytes)
                {
                    throw Damaged();
                }
            }
        }

        return _position == bytes.Length ? schema : throw Damaged();
    }

    private StoredField[] ReadFields(StoredClass? owner)
    {
        var fields = new StoredField[ReadCount()];
        for (int index = 0; index < fields.Length; index++)
        {
            fields[index] = new StoredField(owner, ReadName(), ReadName(), ReadType(0), ReadBelow(Heap.MaxObjectBytes));
            if (owner == null && fields[index].Index != RootDirectory.FirstRootSlot + index)
            {
                throw Damaged();
            }
        }

        return fields;
    }

    private StoredType ReadType(int depth)
    {
        int code = ReadBelow(SchemaWriter.EnumFlag + (int)TypeKind.Float);
        return code >= SchemaWriter.EnumFlag ? new StoredType((TypeKind)(code - SchemaWriter.EnumFlag)) { EnumName = ReadName() }
            : code > (int)TypeKind.Array || depth > MostNesting ? throw Damaged()
            : code == (int)TypeKind.Array ? new StoredType(TypeKind.Array) { Element = ReadType(depth + 1) }
            : code == (int)TypeKind.Class ? new StoredType(TypeKind.Class) { Class = _classes[ReadBelow(_classes.Length)] }
            : new StoredType((TypeKind)code);
    }

    private string ReadName()
    {
        int code = ReadBelow(2 * bytes.Length);
        if ((code & 1) == 0)
        {
            return code >> 1 < _names.Count ? (string)_names[code >> 1]! : throw Damaged();
        }

        char[] letters = new char[code >> 1];
        for (int index = 0; index < letters.Length; index++)
        {
            letters[index] = (char)ReadBelow(char.MaxValue + 1);
        }

        string name = new(letters);
        _names.Add(name);
        return name;
    }

    private int ReadCount() => ReadBelow(bytes.Length - _position);

    private int ReadBelow(int limit)
    {
        int number = 0;
        for (int shift = 0; 1 << shift < NumberLimit && _position < bytes.Length; shift += 7)
        {
            number |= (bytes[_position] & 0x7F) << shift;
            if (bytes[_position++] < 0x80)
            {
                return number < limit ? number : throw Damaged();
            }
        }

        throw Damaged();
    }
}
