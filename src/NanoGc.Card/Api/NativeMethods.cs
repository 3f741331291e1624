using NanoGc.Card.Loading;
using NanoGc.Card.Memory;

namespace NanoGc.Card.Api;

/// <summary>Sends a call of an API method to the group that implements it.</summary>
internal sealed class NativeMethods
{
    private readonly JavaCardMachine _machine;
    private readonly ClassTable _classes;
    private readonly WordStack _stack;
    private readonly JavaObjects _objects;
    private readonly LanguageApi _language;
    private readonly UtilApi _util;
    private readonly SystemApi _system;
    private readonly AidApi _aid;

    // Made when first wanted, to spare a board's memory.
    private PinApi? _pin;
    private KeyApi? _keys;
    private DigestSessions? _sessions;
    private DigestApi? _digests;
    private HmacApi? _hmac;
    private CipherApi? _cipher;
    private RandomApi? _random;

    public NativeMethods(JavaCardMachine machine)
    {
        _machine = machine;
        _classes = machine.Classes;
        _stack = machine.Stack;
        _objects = machine.Objects;
        Applet = new AppletApi(machine);
        Apdu = new ApduApi(machine);
        _language = new LanguageApi(machine);
        _util = new UtilApi(machine);
        _system = new SystemApi(machine);
        _aid = new AidApi(machine);
    }

    public AppletApi Applet { get; }

    public ApduApi Apdu { get; }

    public DigestSessions Digests => _sessions ??= new DigestSessions(_machine);

    public IRefusalObserver? RefusalObserver { get; set; }

    private KeyApi Keys => _keys ??= new KeyApi(_machine);

    public void Invoke(int method)
    {
        int classId = method >> 8;
        int member = method & 0xFF;
        CardClass type = _classes.Get(classId);
        WordStack stack = _stack;
        int arguments = ApiClasses.ArgumentsOf(type, member);
        int first = arguments >= 0 ? stack.Top - arguments : throw CardFault.Missing(method);
        if (member < MethodHandle.Static || (member <= MethodHandle.Static + 1 && IsConstructor(classId, member)))
        {
            // Calls to a superclass and to constructors reach here with nothing checked.
            _objects.CheckUse(stack.Words[first]);
            if (!_objects.ClassOf(stack.Words[first]).IsA(type))
            {
                throw CardFault.BadBytecode("it called a method of another class");
            }

            if (member >= MethodHandle.Static && _objects.OwnerOf(stack.Words[first]) == Firewall.Runtime)
            {
                throw CardFault.BadBytecode("it called a constructor on one of the card's objects");
            }
        }

        // A group may call bytecode that calls it again.
        ApiGroup group = type.Group ??= type.Extension?.GroupOf(classId, _machine) ?? GroupOf(classId);
        int outer = group.First;
        group.First = first;
        long result;
        try
        {
            result = group.Invoke(classId, member);
        }
        catch (JavaException raised) when (RefusalObserver != null && raised.Class == ClassId.CryptoException && raised.Reason == (int)CryptoReason.NoSuchAlgorithm)
        {
            RefusalObserver.Refused(_machine, method, first);
            throw;
        }
        finally
        {
            group.First = outer;
        }

        stack.Top = first;
        if (result >= short.MinValue)
        {
            stack.Words[stack.Top++] = result;
        }
        else if (result != ApiGroup.Nothing)
        {
            stack.PushInt((int)result);
        }
    }

    // Those that set fields. The others ignore their object.
    private static bool IsConstructor(int classId, int member) => classId == ClassId.UserException
        ? member <= MethodHandle.Static + 1
        : member == MethodHandle.Static && (classId == ClassId.Aid || classId == ClassId.OwnerPin || LanguageApi.HasReason(classId));

    /// <summary>The card's own group for a class, to which an extension may leave some members.</summary>
    public ApiGroup GroupOf(int classId) => classId switch
    {
        ClassId.Util or ClassId.JCint => _util,
        ClassId.Apdu => Apdu,
        ClassId.JCSystem => _system,
        ClassId.Applet => Applet,
        ClassId.Aid => _aid,
        ClassId.OwnerPin => _pin ??= new PinApi(_machine),
        ClassId.KeyBuilder or ClassId.KeyPair or ClassId.KeyAgreement or ClassId.AesKeyObject or ClassId.HmacKeyObject or ClassId.DesKeyObject => Keys,
        ClassId.MessageDigest or ClassId.Checksum or ClassId.DigestObject => _digests ??= new DigestApi(_machine, Digests),
        ClassId.Signature or ClassId.HmacObject => _hmac ??= new HmacApi(_machine, Digests, Keys),
        ClassId.Cipher or ClassId.AesCipherObject => _cipher ??= new CipherApi(_machine, Keys),
        ClassId.RandomData or ClassId.RandomObject => _random ??= new RandomApi(_machine),
        _ => _language,
    };
}
