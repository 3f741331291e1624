using NanoGc.Card.Algorithms.Operations;
using NanoGc.Card.Api;
using NanoGc.Card.Memory;

namespace NanoGc.Card.Algorithms.Api;

/// <summary>
/// Keys in the arena. A key has one array for its own parts and one for its domain, which other keys may share; both are
/// persistent, or both transient. Each part has a fixed place there: its length in two bytes, 0 if it is not set, then its bytes.
/// </summary>
internal sealed class KeyStore(JavaCardMachine machine)
{
    public const int References = 3;
    public const int FieldBytes = 6;
    public const int CipherSlot = 2;

    private const int DomainSlot = 1;
    private const int TypeAt = Layout.Header;
    private const int BitsAt = TypeAt + 1;
    private const int NameAt = BitsAt + 2;
    private const int SharesDomainAt = NameAt + 2;
    private const int LengthBytes = 2;

    private readonly JavaObjects _objects = machine.Objects;
    private readonly JavaArrays _arrays = machine.Arrays;
    private readonly WordStack _stack = machine.Stack;
    private readonly KeyApi _cardsOwn = new(machine);

    /// <summary>Throws ILLEGAL_VALUE for any other key, such as one of an applet's own class.</summary>
    public KeyKind KindOf(long key) => KeyKind.OfClass(_objects.ClassOf(key).Id) ?? throw Refuse.Value();

    public int TypeOf(long key) => _objects.GetByte(key, TypeAt);

    public int BitsOf(long key) => _objects.GetShort(key, BitsAt);

    public int NameOf(long key) => _objects.GetShort(key, NameAt);

    /// <summary>One of JCSystem's MEMORY_TYPE_ constants.</summary>
    public int MemoryTypeOf(long key)
    {
        int slot = SecretAlgorithmOf(key) is null && KindOf(key).Own.Length == 0 ? DomainSlot : KeyApi.ValueSlot;
        return (_objects.KindOf(_objects.GetReference(key, slot)) & Layout.Transient) / Layout.ClearOnReset;
    }

    /// <summary>Makes a key. It shares the domain of the key at a stack index, if one is given.</summary>
    public long Build(KeyKind kind, int memoryType, int bits, int name = 0, int? sharedAt = null)
    {
        long NewArray(KeyPart[] parts) => parts.Length == 0 ? 0 : _arrays.New(
            Layout.Bytes | (memoryType == 0 ? 0 : SystemApi.TransientKind(memoryType)),
            parts.Sum(part => LengthBytes + kind.Capacity(part, bits, name)));

        _stack.Push(NewArray(kind.Own));
        _stack.Push(sharedAt is { } at ? _objects.GetReference(_stack.Words[at], DomainSlot) : NewArray(kind.Domain));
        long key = _objects.New(kind.Class);
        _objects.SetReference(key, DomainSlot, _stack.Pop());
        _objects.SetReference(key, KeyApi.ValueSlot, _stack.Pop());
        _objects.SetNumber(key, TypeAt, 1, kind.Types[memoryType < kind.Types.Length ? memoryType : 0]);
        _objects.SetNumber(key, BitsAt, 4, (bits << 16) | name);
        _objects.SetNumber(key, SharesDomainAt, 1, sharedAt is null ? 0 : 1);
        return key;
    }

    /// <summary>Any of the card's keys, which must be initialised.</summary>
    public KeyValue Read(long key)
    {
        if (SecretAlgorithmOf(key) is { } algorithm)
        {
            int length = _cardsOwn.RequireValue(key);
            return new KeyValue(algorithm, 8 * length, 0, new() { [KeyPart.Value] = _cardsOwn.Value[..length] });
        }

        return IsInitialized(key) ? ReadSetParts(key) : throw JavaException.Crypto(CryptoReason.UninitializedKey);
    }

    public KeyValue ReadSetParts(long key) =>
        new(KindOf(key).Algorithm, BitsOf(key), NameOf(key), PartsOf(key).Select(part => (part, Get(key, part))).Where(pair => pair.Item2.Length > 0).ToDictionary());

    public bool IsInitialized(long key) => Has(key, PartsOf(key));

    public bool Has(long key, IEnumerable<KeyPart> parts) => parts.All(part => KindOf(key).IsOptional(part) || Get(key, part).Length > 0);

    /// <summary>Empty if it is not set.</summary>
    public byte[] Get(long key, KeyPart part)
    {
        (long array, int offset, _) = Place(key, part);
        int at = _arrays.Locate(array, offset, LengthBytes);
        return Bytes.Slice(_arrays.Data, at + LengthBytes, Bytes.U16(_arrays.Data, at));
    }

    /// <summary>Throws unless <see cref="Set"/> can write all these values, and otherwise returns what that takes of the commit buffer.</summary>
    public int CostOf(long key, IReadOnlyDictionary<KeyPart, byte[]> values) =>
        Writes(key, values).Where(write => (_objects.KindOf(write.Array) & Layout.Transient) == 0).Sum(write => Journal.CostOf(write.Bytes.Length));

    /// <summary>Writes the values for which the key has parts, in one step and as part of any open transaction.</summary>
    public void Set(long key, IReadOnlyDictionary<KeyPart, byte[]> values)
    {
        machine.Journal.Reserve(CostOf(key, values));
        bool isPersistent = false;
        foreach ((long array, int offset, byte[] bytes) in Writes(key, values))
        {
            isPersistent |= _arrays.Put(array, offset, bytes, 0, bytes.Length);
        }

        if (isPersistent)
        {
            machine.Memory.Wrote(WriteKind.Key);
        }
    }

    public void Clear(long key) =>
        Set(key, (_objects.GetByte(key, SharesDomainAt) == 0 ? PartsOf(key) : KindOf(key).Own).ToDictionary(part => part, _ => Array.Empty<byte>()));

    private KeyAlgorithm? SecretAlgorithmOf(long key) => _objects.ClassOf(key).Id switch
    {
        ClassId.AesKeyObject => KeyAlgorithm.Aes,
        ClassId.DesKeyObject => KeyAlgorithm.Des,
        ClassId.HmacKeyObject => KeyAlgorithm.Hmac,
        _ => null,
    };

    private KeyPart[] PartsOf(long key) => [.. KindOf(key).Own, .. KindOf(key).Domain];

    // A part that keeps its value is not written. A shorter value wipes the rest of the old one.
    private List<(long Array, int Offset, byte[] Bytes)> Writes(long key, IReadOnlyDictionary<KeyPart, byte[]> values)
    {
        List<(long, int, byte[])> writes = [];
        foreach (KeyPart part in PartsOf(key).Where(values.ContainsKey))
        {
            (long array, int offset, int capacity) = Place(key, part);
            (byte[] value, byte[] old) = (values[part], Get(key, part));
            int excess = Math.Max(0, value.Length - capacity);
            value = !value.AsSpan(0, excess).ContainsAnyExcept((byte)0) ? value[excess..] : throw Refuse.Value();
            if (!value.AsSpan().SequenceEqual(old))
            {
                writes.Add((array, offset, [(byte)(value.Length >> 8), (byte)value.Length, .. value, .. new byte[Math.Max(0, old.Length - value.Length)]]));
            }
        }

        return writes;
    }

    private (long Array, int Offset, int Capacity) Place(long key, KeyPart part)
    {
        KeyKind kind = KindOf(key);
        bool isOwn = kind.Own.Contains(part);
        long array = _objects.GetReference(key, isOwn ? KeyApi.ValueSlot : DomainSlot);
        machine.Firewall.CheckUse(_objects.KindOf(array) | Layout.Shared, _objects.OwnerOf(array));
        int Capacity(KeyPart of) => kind.Capacity(of, BitsOf(key), NameOf(key));
        return (array, (isOwn ? kind.Own : kind.Domain).TakeWhile(before => before != part).Sum(before => LengthBytes + Capacity(before)), Capacity(part));
    }
}
