using NanoGc.Card.Algorithms.Operations;
using NanoGc.Card.Api;

namespace NanoGc.Card.Algorithms.Api;

/// <summary>javacard.security.KeyPair. Generation writes the public key in one step and the private key in the next.</summary>
internal sealed class KeyPairApi(JavaCardMachine machine, CardRandom random) : HostGroup(machine)
{
    private const int GetPrivate = 2;
    private const int GetPublic = 3;
    private const int GenerateWithParameters = 4;
    private const int OfAlgorithm = Static;
    private const int OfKeys = Static + 1;

    private const int PublicSlot = 0;
    private const int PrivateSlot = 1;

    // A search for primes costs as much as this many other public-key operations.
    private const int SearchCost = 100;

    // By KeyPair's ALG_ constants, from 1.
    private static readonly (KeyAlgorithm Public, KeyAlgorithm Private)[] Algorithms =
    [
        (KeyAlgorithm.RsaPublic, KeyAlgorithm.RsaPrivate), (KeyAlgorithm.RsaPublic, KeyAlgorithm.RsaCrt), (KeyAlgorithm.DsaPublic, KeyAlgorithm.DsaPrivate),
        (KeyAlgorithm.F2mPublic, KeyAlgorithm.F2mPrivate), (KeyAlgorithm.FpPublic, KeyAlgorithm.FpPrivate), (KeyAlgorithm.DhPublic, KeyAlgorithm.DhPrivate),
    ];

    private long Public => Objects.GetReference(This, PublicSlot);

    private long Private => Objects.GetReference(This, PrivateSlot);

    public override long Invoke(int classId, int member) => member switch
    {
        GetPrivate => Private,
        GetPublic => Public,
        OfAlgorithm or OfKeys => Construct(member),

        // The only parameters that the API has choose a primality test, and BouncyCastle has its own.
        GenerateWithParameters when Word(1) != 0 => throw Refuse.Value(),
        _ => Generate(),
    };

    private long Construct(int member)
    {
        Objects.CheckUse(This);
        if (!Objects.IsInstance(This, ClassId.KeyPair))
        {
            throw CardFault.BadBytecode("it called a method of another class");
        }

        if (member == OfAlgorithm)
        {
            (KeyAlgorithm published, KeyAlgorithm secret) = Algorithms.ElementAtOrDefault(Byte(1) - 1);
            Build(PublicSlot, published);
            Build(PrivateSlot, secret);
            return Nothing;
        }

        (long first, long second) = (Word(1), Word(2));
        if (first == 0 || second == 0 || !Keys.KindOf(first).IsPublic || !Keys.KindOf(second).IsPrivate
            || (Keys.KindOf(first).Family, Keys.BitsOf(first), Keys.NameOf(first)) != (Keys.KindOf(second).Family, Keys.BitsOf(second), Keys.NameOf(second)))
        {
            throw Refuse.Value();
        }

        Objects.CheckUse(first);
        Objects.CheckUse(second);
        Objects.SetReference(This, PublicSlot, first);
        Objects.SetReference(This, PrivateSlot, second);
        return Nothing;
    }

    private void Build(int slot, KeyAlgorithm algorithm)
    {
        long key = KeyKind.Of(algorithm) is { } kind && kind.Allows(Short(2)) ? Keys.Build(kind, 0, Short(2)) : throw NoSuchAlgorithm();
        Objects.SetReference(This, slot, key);
    }

    private long Generate()
    {
        KeyKind kind = Keys.KindOf(Public);
        long source = Keys.Has(Public, kind.Domain) ? Public : Private;
        bool hasDomain = Keys.Has(source, kind.Domain);
        KeyValue preset = Keys.ReadSetParts(source) with { Algorithm = kind.Algorithm };
        Machine.Interpreter.Charge(PublicKeySteps * (kind.Family == KeyFamily.Rsa || (kind.Family == KeyFamily.Dsa && !hasDomain) ? SearchCost : 1));
        var (published, secret) = Refuse.OnError(CryptoReason.IllegalValue, () => KeyGeneration.Generate(preset, hasDomain, random));
        Machine.Journal.Reserve(Keys.CostOf(Public, published) + Keys.CostOf(Private, secret));
        Keys.Set(Public, published);
        Keys.Set(Private, secret);
        return Nothing;
    }
}
