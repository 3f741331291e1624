using NanoGc.Card.Memory;

namespace NanoGc.Card.Api;

/// <summary>
/// What the cryptographic engines share. An engine's object keeps its algorithm, mode and key; its progress is in a
/// transient array, so a reset returns it to the state after init.
/// </summary>
internal abstract class SecurityGroup(JavaCardMachine machine) : ApiGroup(machine)
{
    protected const int GetInstance = Static;
    protected const int Constructor = Static + 1;

    private const int StateSlot = 0;
    private const int KeySlot = 1;
    private const int AlgorithmAt = Layout.Header;
    private const int ModeAt = AlgorithmAt + 1;

    protected int Algorithm => Objects.GetByte(This, AlgorithmAt);

    protected int Mode => Objects.GetByte(This, ModeAt);

    protected long Key => Objects.GetReference(This, KeySlot) is not 0 and long key ? key : throw JavaException.Crypto(CryptoReason.InvalidInit);

    /// <summary>Where the engine's progress is in RAM.</summary>
    protected int State => Arrays.Locate(Objects.GetReference(This, StateSlot), 0, 0);

    protected static JavaException NoSuchAlgorithm() => JavaException.Crypto(CryptoReason.NoSuchAlgorithm);

    protected static CardFault Abstract() => CardFault.BadBytecode("it called an abstract method");

    protected long NewEngine(int classId, int algorithm, int stateBytes, bool isShared)
    {
        Stack.Push(Objects.New(Machine.Classes.Get(classId), isShared ? Layout.Shared : Layout.Instance, Machine.Firewall.Owner));
        long state = stateBytes > 0 ? Arrays.New(Layout.Bytes | Layout.ClearOnReset, stateBytes) : 0;
        long engine = Stack.Pop();
        Objects.SetNumber(engine, AlgorithmAt, 1, algorithm);
        if (state != 0)
        {
            Objects.SetReference(engine, StateSlot, state);
        }

        return engine;
    }

    /// <summary>Takes the key and the mode that init was given.</summary>
    protected void Initialise(KeyApi keys, int keyClass)
    {
        long key = Word(1);
        int mode = Byte(2);
        Objects.CheckUse(key);
        if (Objects.ClassOf(key).Id != keyClass || (mode != 1 && mode != 2))
        {
            throw JavaException.Crypto(CryptoReason.IllegalValue);
        }

        keys.RequireValue(key);
        Remember(key, mode);
    }

    /// <summary>Stores the engine's key and mode, unless they are the same as before.</summary>
    protected void Remember(long key, int mode)
    {
        if (key != Objects.GetReference(This, KeySlot) || mode != Mode)
        {
            Machine.Journal.Reserve(2 * Journal.CostOf(2));
            Objects.SetReference(This, KeySlot, key);
            Objects.SetNumber(This, ModeAt, 1, mode);
            Machine.Memory.Wrote(WriteKind.Key);
        }
    }
}
