using System;
using NanoGc.Objects.CompilerServices;

namespace NanoGc.Objects.Schema;

/// <summary>The running program's classes and roots. Most boots need only their fingerprint, so the schema is worked out on demand.</summary>
internal sealed class ProgramTypes
{
    private const int MostIds = 255;

    private readonly ArenaClass[] _classes = Catalog.Classes();
    private readonly ArenaRoot[] _roots = Catalog.Roots();
    private StoredSchema? _schema;
    private byte[]? _encoded;
    private long _fingerprint;

    public int RootCount => _roots.Length;

    public int ClassCount => _classes.Length;

    /// <summary>The roots, and the classes that they can lead to.</summary>
    public StoredSchema Schema => _schema ??= DescriptionParser.Parse(_classes, _roots);

    public byte[] EncodedSchema => _encoded ??= SchemaWriter.Write(Schema);

    /// <summary>A hash of every description, in order, whether or not a root leads to its class.</summary>
    public long Fingerprint
    {
        get
        {
            if (_fingerprint == 0)
            {
                for (int index = 0; index < _classes.Length + _roots.Length; index++)
                {
                    string description = index < _classes.Length ? _classes[index].Description : _roots[index - _classes.Length].Description;
                    _fingerprint = (_fingerprint * 0x100000001B3) + Hashes.OfString(description);
                }
            }

            return _fingerprint;
        }
    }

    /// <summary>Frees the schema's RAM, which a small board needs for writing to its store.</summary>
    public void ForgetSchema()
    {
        _schema = null;
        _encoded = null;
    }

    /// <summary>Returns each class's id: the schema's for a class that is stored, and the next free one for any other.</summary>
    public byte[] AssignIds(StoredSchema? schema)
    {
        byte[] ids = new byte[_classes.Length];
        int last = schema != null ? schema.LastId : 0;
        for (int index = 0; index < ids.Length; index++)
        {
            int id = !_classes[index].IsTagged ? 0 : schema?.Find(_classes[index].Name) is { } stored ? stored.Id : ++last;
            ids[index] = id <= MostIds ? (byte)id
                : throw new InvalidOperationException("A program may have " + MostIds + " arena classes that are not sealed, or have a base class or an interface. Seal some.");
        }

        return ids;
    }

    /// <param name="heap">The heap that the objects are in from here on.</param>
    /// <param name="storedIds">The ids that go with the heap's directory, or null if the roots are not stored.</param>
    public void Attach(Heap heap, byte[]? storedIds)
    {
        byte[] ids = storedIds ?? AssignIds(null);
        for (int index = 0; index < ids.Length; index++)
        {
            _classes[index].Id = ids[index];
        }

        for (int index = 0; index < _roots.Length; index++)
        {
            _roots[index].Slot = storedIds == null ? 0 : RootDirectory.FirstRootSlot + index;
        }

        Runtime.Attach(heap);
    }
}
