using NanoGc.Card.Loading;

namespace NanoGc.Card.Api;

/// <summary>
/// The shape of each API class. Its static and its virtual methods are each a string with a character for every token:
/// a digit is the method's argument words, <c>this</c> included; '^' is inherited; '-' is one that the card lacks.
/// </summary>
internal static class ApiClasses
{
    public const string DigestMethods = "^611143";
    public const string RandomMethods = "^4441";
    public const string SignatureMethods = "^1136647767111";
    public const string CipherMethods = "^6136611";

    // A bit for each token of javacard.security that is an interface.
    private const long SecurityInterfaces = 0x5FC_3B9E_07FF;

    public static CardClass Create(int id, ClassTable classes) => id switch
    {
        ClassId.Object => Define(id, null, "1", "2"),
        ClassId.Throwable or ClassId.Exception or ClassId.RuntimeException or ClassId.IndexOutOfBoundsException
            or ClassId.ArrayIndexOutOfBoundsException => Define(id, classes.Get(id - 1), "1", "^"),
        >= ClassId.NegativeArraySizeException and <= ClassId.ArrayStoreException => Define(id, classes.Get(ClassId.RuntimeException), "1", "^"),
        ClassId.IOException => Define(id, classes.Get(ClassId.Exception), "1", "^"),
        ClassId.CardException => WithFields(Define(id, classes.Get(ClassId.Exception), "21", "^12"), 0, 2),
        ClassId.CardRuntimeException => WithFields(Define(id, classes.Get(ClassId.RuntimeException), "21", "^12"), 0, 2),
        ClassId.UserException => Define(id, classes.Get(ClassId.CardException), "121", "^^^"),
        ClassId.IsoException or (>= ClassId.PinException and <= ClassId.TransactionException)
            or ClassId.CryptoException => Define(id, classes.Get(ClassId.CardRuntimeException), "21", "^^^"),
        ClassId.AesKeyObject => DefineKey(id, classes, ClassId.AesKey, "^111133"),
        ClassId.DesKeyObject => DefineKey(id, classes, ClassId.DesKey, "^111133"),
        ClassId.HmacKeyObject => DefineKey(id, classes, ClassId.HmacKey, "^111143"),
        ClassId.DigestObject => Implement(id, classes.Get(ClassId.MessageDigest), DigestMethods, 1, 1),
        ClassId.RandomObject => Implement(id, classes.Get(ClassId.RandomData), RandomMethods, 0, 1),
        ClassId.HmacObject => Implement(id, classes.Get(ClassId.Signature), SignatureMethods, 2, 2),
        ClassId.AesCipherObject => Implement(id, classes.Get(ClassId.Cipher), CipherMethods, 2, 2),
        _ => CreateBelowObject(id, classes.Get(ClassId.Object), classes),
    };

    /// <summary>A member's argument words, or -1 if the card lacks it.</summary>
    public static int ArgumentsOf(CardClass type, int member)
    {
        sbyte[]? members = member >= MethodHandle.Static ? type.StaticArguments : type.VirtualArguments;
        int token = member & ~MethodHandle.Static;
        return members != null && token < members.Length ? members[token] : -1;
    }

    /// <summary>An interface, or a class with no methods of its own.</summary>
    public static CardClass DefineEmpty(int id, CardClass root, bool isInterface) =>
        new(id, root) { IsInterface = isInterface, Methods = root.Methods, VirtualArguments = root.VirtualArguments };

    private static CardClass CreateBelowObject(int id, CardClass root, ClassTable classes) => id switch
    {
        ClassId.Applet => Define(id, root, "130", "^1411312"),
        ClassId.Aid => WithFields(Define(id, root, "4", "224345"), 1, 0),
        ClassId.JCSystem => Define(id, root, "00002000001322221000123------3", "^"),
        ClassId.OwnerPin => DefinePin(root, classes.Get(ClassId.Pin)),
        ClassId.Apdu => Define(id, root, "0000000", "^112341132111111111"),
        ClassId.Util => Define(id, root, "55542234", "^"),
        ClassId.JCint => Define(id, root, "42242-", "^"),
        ClassId.KeyBuilder => Define(id, root, "344--", "^"),
        ClassId.KeyPair => Define(id, root, "33", "^"),
        ClassId.Checksum or ClassId.KeyAgreement => Define(id, root, "2", "^"),
        ClassId.MessageDigest => Define(id, root, "2121", DigestMethods),
        ClassId.RandomData => Define(id, root, "112", RandomMethods),
        ClassId.Signature => Define(id, root, "214", SignatureMethods),
        ClassId.Cipher => Define(id, root, "213", CipherMethods),
        _ => DefineEmpty(id, root, IsInterface(id)),
    };

    private static bool IsInterface(int id) => id >> 8 == ClassId.Key >> 8
        ? ((SecurityInterfaces >> (id & 0xFF)) & 1) != 0
        : id is (>= ClassId.Iso7816 and <= ClassId.Shareable) or (>= ClassId.MultiSelectable and <= ClassId.OwnerPinXWithPredecrement)
            or ClassId.KeyEncryption or ClassId.ExtendedLength;

    public static CardClass Define(int id, CardClass? super, string statics, string virtuals)
    {
        int[] methods = new int[virtuals.Length];
        for (int token = 0; token < methods.Length; token++)
        {
            methods[token] = virtuals[token] == '^' ? super!.Methods![token] : MethodHandle.OfApi(id, token);
        }

        return new CardClass(id, super) { StaticArguments = Count(statics, null), VirtualArguments = Count(virtuals, super), Methods = methods };
    }

    private static sbyte[] Count(string members, CardClass? super)
    {
        sbyte[] words = new sbyte[members.Length];
        for (int token = 0; token < words.Length; token++)
        {
            words[token] = members[token] == '^' ? super!.VirtualArguments![token] : (sbyte)(members[token] == '-' ? -1 : members[token] - '0');
        }

        return words;
    }

    public static CardClass WithFields(CardClass type, int references, int bytes)
    {
        type.References += references;
        type.Bytes += bytes;
        return type;
    }

    private static CardClass Implement(int id, CardClass super, string virtuals, int references, int bytes) =>
        WithFields(Define(id, super, "", virtuals), references, bytes);

    private static CardClass DefinePin(CardClass root, CardClass pin)
    {
        CardClass type = WithFields(Define(ClassId.OwnerPin, root, "3", "^41111124"), 2, 3);
        type.Interfaces = new[] { pin };
        type.InterfaceTokens = new[] { new byte[] { PinApi.Check, PinApi.GetTriesRemaining, PinApi.IsValidated, PinApi.Reset } };
        return type;
    }

    private static CardClass DefineKey(int id, ClassTable classes, int keyInterface, string virtuals)
    {
        // Token 0 is equals, so each interface method's virtual token is one more than its own. DESKey has getKey before setKey.
        byte[] tokens = keyInterface == ClassId.DesKey ? new byte[] { 1, 2, 3, 4, 6, 5 } : new byte[] { 1, 2, 3, 4, 5, 6 };
        CardClass type = WithFields(Define(id, classes.Get(ClassId.Object), "", virtuals), 1, 3);
        type.Interfaces = new[] { classes.Get(ClassId.Key), classes.Get(ClassId.SecretKey), classes.Get(keyInterface) };
        type.InterfaceTokens = new[] { tokens, tokens, tokens };
        return type;
    }
}
