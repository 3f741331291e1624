using NanoGc.Card.Algorithms.Operations;
using NanoGc.Card.Api;

namespace NanoGc.Card.Algorithms.Api;

/// <summary>
/// The methods of one class of engine. An engine's algorithm, key and mode are in the arena. Its progress is an object of
/// the host, which counts only while the engine's byte of RAM is set, so a reset loses it. A OneShot has all of it on the host.
/// </summary>
internal abstract class EngineApi<TOperation>(JavaCardMachine machine) : HostGroup(machine)
    where TOperation : class
{
    private readonly Dictionary<int, Session> _sessions = [];
    private Session? _oneShot;

    protected Parts Parts => Current.Parts;

    /// <summary>The message in progress. A new one takes the key's value as it is then.</summary>
    protected TOperation Operation
    {
        get
        {
            Session session = Current;
            KeyValue? key = !HasKey ? null : IsOneShot ? session.Key ?? throw JavaException.Crypto(CryptoReason.InvalidInit) : Keys.Read(Key);
            return session.Operation ??= Refuse.OnError(CryptoReason.IllegalValue, () => Begin(session.Parts, key, CurrentMode, session.Setup));
        }
    }

    protected int CurrentMode => IsOneShot ? Current.Mode : Mode;

    protected bool IsOneShot => (Objects.KindOf(This) & Memory.Layout.Temporary) != 0;

    protected virtual bool HasKey => true;

    private Session Current
    {
        get
        {
            if (IsOneShot)
            {
                return _oneShot ?? throw Refuse.Use();
            }

            int state = State;
            if (Machine.Transient.Ram[state] == 0)
            {
                _sessions[state] = new Session(StoredParts);
                Machine.Transient.Ram[state] = 1;
            }

            return _sessions[state];
        }
    }

    protected abstract TOperation Begin(Parts parts, KeyValue? key, int mode, Setup? setup);

    protected long Open(int classId, Parts parts)
    {
        long instance = Lent.Open(classId, _oneShot is not null);
        _oneShot = new Session(parts);
        return instance;
    }

    protected long Close()
    {
        _oneShot = null;
        return Nothing;
    }

    /// <summary>Takes the key in argument 1. An init that is refused changes nothing.</summary>
    protected long Initialise(int mode, Setup? setup)
    {
        Session session = Current;
        Objects.CheckUse(Word(1));
        KeyValue key = mode is 1 or 2 ? Keys.Read(Word(1)) : throw Refuse.Value();
        Refuse.OnError(CryptoReason.IllegalValue, () => Begin(session.Parts, key, mode, setup));
        if (IsOneShot)
        {
            (session.Key, session.Mode) = (key, mode);
        }
        else
        {
            Remember(Word(1), mode);
        }

        (session.Setup, session.Operation) = (setup, null);
        return Nothing;
    }

    /// <summary>Takes a step that more may follow. A OneShot takes none.</summary>
    protected TOperation Continue() => IsOneShot ? throw Refuse.Use() : Operation;

    /// <summary>Ends the message, whether or not its last step succeeds. An initial vector goes back to zero, as the API specifies.</summary>
    protected T Finish<T>(Func<TOperation, T> last, bool keepsSetup = false)
    {
        TOperation operation = Operation;
        Restart(keepsSetup);
        return Refuse.OnError(CryptoReason.IllegalUse, () => last(operation));
    }

    protected long Restart(bool keepsSetup = false)
    {
        Session session = Current;
        (session.Setup, session.Operation) = (keepsSetup ? session.Setup : null, null);
        return Nothing;
    }

    private sealed class Session(Parts parts)
    {
        public Parts Parts => parts;

        public Setup? Setup { get; set; }

        public TOperation? Operation { get; set; }

        public KeyValue? Key { get; set; }

        public int Mode { get; set; }
    }
}
