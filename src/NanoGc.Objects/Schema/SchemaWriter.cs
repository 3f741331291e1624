using System;
using System.Collections;

namespace NanoGc.Objects.Schema;

/// <summary>Encodes a schema as docs/internals/schema.md gives it. It lives in the arena, so it is kept small.</summary>
internal sealed class SchemaWriter
{
    /// <summary>Added to the kind of an enum's underlying type.</summary>
    public const int EnumFlag = 32;

    /// <summary>Stands for <see cref="StoredSchema.LibraryPrefix"/> at the start of a name.</summary>
    public const string LibraryMark = "*";

    private readonly ArrayList _names = new() { "" };
    private byte[] _bytes = new byte[256];
    private int _length;

    public static byte[] Write(StoredSchema schema)
    {
        var writer = new SchemaWriter();
        writer.WriteNumber(StoredSchema.Version);
        writer.WriteNumber(schema.Classes.Length);
        foreach (StoredClass stored in schema.Classes)
        {
            // A collection's fields tell its type arguments.
            writer.WriteName(stored.Name.StartsWith(StoredSchema.LibraryPrefix)
                ? LibraryMark + StoredSchema.WithoutTypeArguments(stored.Name).Substring(StoredSchema.LibraryPrefix.Length)
                : stored.Name);
            writer.WriteName(stored.FormerNames);
            writer.WriteNumber((int)stored.Kind);
        }

        foreach (StoredClass stored in schema.Classes)
        {
            writer.WriteNumber(stored.Slots);
            writer.WriteNumber(stored.Bytes);
            writer.WriteNumber(stored.Parents.Length);
            foreach (StoredClass parent in stored.Parents)
            {
                writer.WriteNumber(parent.Number);
            }

            writer.WriteFields(stored.Fields);
        }

        writer.WriteFields(schema.Roots);
        return writer.Resized(writer._length);
    }

    private void WriteFields(StoredField[] fields)
    {
        WriteNumber(fields.Length);
        foreach (StoredField field in fields)
        {
            WriteName(field.Name);
            WriteName(field.FormerNames);
            WriteType(field.Type);
            WriteNumber(field.Index);
        }
    }

    private void WriteType(StoredType type)
    {
        WriteNumber((int)type.Kind + (type.EnumName.Length > 0 ? EnumFlag : 0));
        if (type.EnumName.Length > 0)
        {
            WriteName(type.EnumName);
        }
        else if (type.Class != null)
        {
            WriteNumber(type.Class.Number);
        }
        else if (type.Element != null)
        {
            WriteType(type.Element);
        }
    }

    private void WriteName(string name)
    {
        int earlier = _names.IndexOf(name);
        WriteNumber(earlier >= 0 ? 2 * earlier : (2 * name.Length) + 1);
        if (earlier < 0)
        {
            _names.Add(name);
            foreach (char letter in name)
            {
                WriteNumber(letter);
            }
        }
    }

    private void WriteNumber(int number)
    {
        do
        {
            _bytes = _length < _bytes.Length ? _bytes : Resized(2 * _length);
            _bytes[_length++] = (byte)(number < 0x80 ? number : number | 0x80);
            number >>= 7;
        }
        while (number != 0);
    }

    private byte[] Resized(int length)
    {
        byte[] bytes = new byte[length];
        Array.Copy(_bytes, bytes, _length);
        return bytes;
    }
}
