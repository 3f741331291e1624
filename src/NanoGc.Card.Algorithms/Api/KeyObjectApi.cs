using NanoGc.Card.Algorithms.Operations;
using NanoGc.Card.Api;
using NanoGc.Card.Memory;

namespace NanoGc.Card.Algorithms.Api;

/// <summary>The methods of a PC's keys.</summary>
internal sealed class KeyObjectApi(JavaCardMachine machine) : HostGroup(machine)
{
    private const int CipherDoFinal = 1;

    private KeyKind Kind => Keys.KindOf(This);

    private int EncodingLength => Kind.Capacity(KeyPart.Value, Keys.BitsOf(This), Keys.NameOf(This));

    public override long Invoke(int classId, int member)
    {
        switch (member)
        {
            case KeyMethods.Clear:
                Keys.Clear(This);
                return Nothing;
            case KeyMethods.SetCipher:
                Objects.SetReference(This, KeyStore.CipherSlot, Word(1) == 0 || Objects.IsInstance(Word(1), ClassId.Cipher) ? Word(1) : throw Refuse.Value());
                Machine.Memory.Wrote(WriteKind.Key);
                return Nothing;
            case KeyMethods.CopyDomain:
                Objects.CheckUse(Word(1));
                bool isAlike = Keys.KindOf(Word(1)).Family == Kind.Family && Keys.BitsOf(Word(1)) == Keys.BitsOf(This) && Keys.Has(Word(1), Kind.Domain);
                Keys.Set(This, isAlike ? Kind.Domain.ToDictionary(part => part, part => Keys.Get(Word(1), part)) : throw Refuse.Value());
                return Nothing;
            default:
                return member < KeyMethods.FirstAccessor ? InvokeParticular(member) : InvokeAccessor(member - KeyMethods.FirstAccessor);
        }
    }

    private long InvokeParticular(int member) => member switch
    {
        KeyMethods.GetSize => Keys.BitsOf(This),
        KeyMethods.GetKeyType => Keys.TypeOf(This),
        KeyMethods.IsInitialized => Boolean(Keys.IsInitialized(This)),
        KeyMethods.SetSecret => SetFromArray(KeyPart.Value, Keys.BitsOf(This) / 8),
        KeyMethods.SetPrimeField => Kind.Family == KeyFamily.Fp ? SetFromArray(KeyPart.Field, Short(3)) : throw NoSuchAlgorithm(),
        KeyMethods.SetTrinomial => SetPolynomial(Short(1)),
        KeyMethods.SetPentanomial => SetPolynomial(Short(1), Short(2), Short(3)),
        KeyMethods.SetCofactor => Set(KeyPart.Cofactor, [(byte)(Short(1) >> 8), (byte)Short(1)]),
        KeyMethods.GetCofactor => Bytes.S16(Require(KeyPart.Cofactor), 0),
        KeyMethods.GetParams => Lent.SpecOf(NamedCurve.Of(Keys.NameOf(This))),
        KeyMethods.GetEncodingLength => EncodingLength,

        // Unlike the other getters, it returns the offset after the bytes.
        KeyMethods.GetEncoded => Short(2) + Output(1, Require(KeyPart.Value)),
        _ => Objects.GetReference(This, KeyStore.CipherSlot),
    };

    private long InvokeAccessor(int index) => index % 2 == 0 ? Output(1, Require((KeyPart)(index / 2))) : SetFromArray((KeyPart)(index / 2), Short(3));

    private byte[] Require(KeyPart part) => Keys.Get(This, part) is { Length: > 0 } value ? value : throw JavaException.Crypto(CryptoReason.UninitializedKey);

    private long SetPolynomial(params int[] exponents) => Kind.Family != KeyFamily.F2m ? throw NoSuchAlgorithm()
        : exponents.All(exponent => exponent > 0 && exponent < Keys.BitsOf(This)) && exponents.Distinct().Count() == exponents.Length
            ? Set(KeyPart.Field, Curves.Polynomial([Keys.BitsOf(This), .. exponents]).ToByteArrayUnsigned())
            : throw Refuse.Value();

    private long SetFromArray(KeyPart part, int length)
    {
        int at = Arrays.Range(Word(1), Short(2), length);
        byte[] value = Bytes.Slice(Arrays.Data, at, length);
        if (Objects.GetReference(This, KeyStore.CipherSlot) != 0 && !TryDecrypt(ref value))
        {
            return Nothing;
        }

        // A private number on a Weierstrass curve may come without its leading zeros.
        if (Kind.Family == KeyFamily.Xec && value.Length != EncodingLength)
        {
            bool isNumber = Kind.IsPrivate && NamedCurve.Of(Keys.NameOf(This)).Weierstrass is not null && value.Length > 0;
            value = isNumber ? [.. new byte[Math.Max(0, EncodingLength - value.Length)], .. value] : throw Refuse.Value();
        }

        return value.Length > 0 ? Set(part, value) : throw Refuse.Value();
    }

    private long Set(KeyPart part, byte[] value)
    {
        Keys.Set(This, new Dictionary<KeyPart, byte[]> { [part] = value });
        return Nothing;
    }

    // KeyEncryption. The cipher may be of an applet's own class, so it is called as any method is. False if it threw.
    private bool TryDecrypt(ref byte[] value)
    {
        int plainAt = Stack.Top;
        Stack.Push(Arrays.New(Layout.Bytes | Layout.ClearOnReset, value.Length));
        long cipher = Objects.GetReference(This, KeyStore.CipherSlot);
        Objects.CheckUse(cipher);
        ReadOnlySpan<long> arguments = [cipher, Word(1), Word(2), value.Length, Stack.Words[plainAt], 0];
        foreach (long word in arguments)
        {
            Stack.Push(word);
        }

        if (!Machine.Interpreter.Call(Objects.ClassOf(cipher).FindMethod(Machine.Classes.Get(ClassId.Cipher), CipherDoFinal), arguments.Length))
        {
            return false;
        }

        int length = Stack.PopShort();
        int at = Arrays.Locate(Stack.Pop(), 0, length);
        value = Bytes.Slice(Arrays.Data, at, length);
        Machine.Transient.NoteDeletion();
        return true;
    }
}
