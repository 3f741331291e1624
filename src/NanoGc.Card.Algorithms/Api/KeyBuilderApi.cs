using NanoGc.Card.Algorithms.Operations;
using NanoGc.Card.Api;

namespace NanoGc.Card.Algorithms.Api;

/// <summary>KeyBuilder and NamedParameterSpec. AES, DES and HMAC keys are left to the card.</summary>
internal sealed class KeyBuilderApi(JavaCardMachine machine) : HostGroup(machine)
{
    private const int BuildKey = Static;
    private const int BuildKeyInMemory = Static + 1;
    private const int BuildKeyWithSharedDomain = Static + 2;
    private const int BuildXecKey = Static + 3;

    private const int LastMemoryType = 2;
    private const int PrivateAttribute = 0x8000;

    private KeyKind? GivenKind => KeyKind.Of((KeyAlgorithm)Byte(0));

    public override long Invoke(int classId, int member) => (classId, member) switch
    {
        (HostClassId.NamedParameterSpec, GetInstance) => Lent.SpecOf(NamedCurve.Of(Short(0))),
        (HostClassId.NamedParameterSpec, _) => Objects.GetShort(This, LentObjects.NameAt),
        (_, BuildKey) when Array.Find(KeyKind.All, kind => kind.Types.Contains(Byte(0))) is { } kind => Build(kind, Array.IndexOf(kind.Types, Byte(0)), Short(1)),
        (_, BuildKeyInMemory) when GivenKind is { } kind => Build(kind, Byte(1), Short(2)),
        (_, BuildKey or BuildKeyInMemory) => InvokeCardsOwn(classId, member),
        (_, BuildKeyWithSharedDomain) => BuildSharing(GivenKind is { Domain.Length: > 0, Own.Length: > 0 } kind ? kind : throw NoSuchAlgorithm()),
        (_, BuildXecKey) => BuildXec(Short(1) & 0xFFFF),
        _ => Keys.MemoryTypeOf(Usable(Word(0))),
    };

    private long Usable(long argument)
    {
        Objects.CheckUse(argument);
        return argument;
    }

    private long Build(KeyKind kind, int memoryType, int bits, int? sharedAt = null) =>
        kind.Allows(bits) && memoryType is >= 0 and <= LastMemoryType ? Keys.Build(kind, memoryType, bits, 0, sharedAt) : throw NoSuchAlgorithm();

    private long BuildSharing(KeyKind kind) =>
        Keys.KindOf(Usable(Word(2))).Family == kind.Family ? Build(kind, Byte(1), Keys.BitsOf(Word(2)), First + 2) : throw Refuse.Value();

    private long BuildXec(int attributes)
    {
        int memoryType = attributes & ~PrivateAttribute;
        if (!Objects.IsInstance(Word(0), HostClassId.NamedParameterSpec) || memoryType > LastMemoryType)
        {
            throw Refuse.Value();
        }

        var curve = NamedCurve.Of(Objects.GetShort(Word(0), LentObjects.NameAt));
        return Keys.Build(KeyKind.Of(attributes >= PrivateAttribute ? KeyAlgorithm.XecPrivate : KeyAlgorithm.XecPublic)!, memoryType, curve.Bits, curve.Name);
    }
}
