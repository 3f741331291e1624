using NanoGc.Card.Api;
using NanoGc.Card.Bytecode;
using NanoGc.Card.Crypto;
using NanoGc.Card.Loading;
using NanoGc.Card.Management;
using NanoGc.Card.Memory;
using NanoGc.Persistence;

namespace NanoGc.Card;

/// <summary>The parts of one powered card, wired together, and brought up from whatever the heap holds.</summary>
internal sealed class JavaCardMachine
{
    public JavaCardMachine(PersistentHeap heap, CardOptions options)
    {
        Crypto = options.Crypto;
        Classes = new ClassTable(options.Crypto as IApiExtension, options.Api);
        IsContactless = options.IsContactless;
        Channels = new Channels(Firewall);
        Memory = new CardHeap(heap, Stack, options);
        Label = new CardLabel(Memory);
        bool exists = Label.Exists();
        Transient = new TransientMemory(Memory, Stack, Channels, exists ? Label.TransientBytes : options.TransientBytes);
        Journal = new Journal(Memory, Stack);
        Deletion = new ObjectDeletion(Memory, Stack, Label, Transient);
        Objects = new JavaObjects(Memory, Journal, Firewall, Classes);
        Arrays = new JavaArrays(Memory, Transient, Journal, Firewall, Objects);
        Packages = new PackageTable(Memory, Classes);
        Applets = new AppletTable(Memory, Objects, Arrays, Firewall, Classes);
        Runtime = new RuntimeObjects(this);
        Interpreter = new Interpreter(this);
        if (exists)
        {
            Journal.RollBack();
            Packages.LinkStored();
            Applets.RestoreContexts();
            Transient.Survey();
        }
        else
        {
            Create(options);
        }

        Memory.Commit();
    }

    public WordStack Stack { get; } = new();

    public Firewall Firewall { get; } = new();

    public Channels Channels { get; }

    public ClassTable Classes { get; }

    public CommandApdu Command { get; } = new();

    public ICryptoProvider Crypto { get; }

    public CardHeap Memory { get; }

    public CardLabel Label { get; }

    public TransientMemory Transient { get; }

    public Journal Journal { get; }

    public ObjectDeletion Deletion { get; }

    public JavaObjects Objects { get; }

    public JavaArrays Arrays { get; }

    public PackageTable Packages { get; }

    public AppletTable Applets { get; }

    public RuntimeObjects Runtime { get; }

    public Interpreter Interpreter { get; }

    public bool IsContactless { get; }

    public ISecurityDomain? Domain { get; set; }

    /// <summary>Why the current command went wrong, if the card knows.</summary>
    public CardFault? Fault { get; set; }

    /// <summary>Calls one of Applet's virtual methods, as that applet. Its object and the arguments are on the stack.</summary>
    public bool CallApplet(int applet, int token, int arguments) =>
        Interpreter.CallAs(applet, Objects.ClassOf(Applets.InstanceOf(applet)).FindMethod(Classes.Get(ClassId.Applet), token), arguments);

    /// <summary>An applet's implementation of a method of one of the API's interfaces, or none.</summary>
    public int InterfaceMethodOf(int applet, int interfaceId, int token) =>
        Objects.ClassOf(Applets.InstanceOf(applet)).FindInterfaceMethod(Classes.Get(interfaceId), token);

    /// <summary>Whether an applet's package is selected on another channel, and it cannot serve two.</summary>
    public bool IsBusyElsewhere(int applet) =>
        Channels.IsContextActiveElsewhere(applet) && applet < AppletTable.Slots && Applets.Exists(applet)
        && !Objects.IsInstance(Applets.InstanceOf(applet), ClassId.MultiSelectable);

    /// <summary>Returns to the last commit, as a tear would, and clears transient memory.</summary>
    public void Revert()
    {
        Memory.HoldsCommits = false;
        Memory.Abort();
        Journal.RollBack();
        Packages.LinkStored();
        Applets.RestoreContexts();
        Transient.Survey();

        // The abort has emptied the transient arrays of references, so the others are cleared to match.
        Transient.ClearAll();
    }

    /// <summary>
    /// Tidies up after an applet has given control back: takes its exception, and aborts a transaction that it left open.
    /// Returns the status word that this outcome calls for.
    /// </summary>
    public int Conclude(bool returned)
    {
        int status = returned ? StatusWord.Success : StatusOf(Interpreter.TakeThrown());
        Stack.Clear();
        if (Journal.IsOpen)
        {
            Journal.Abort();
            if (returned)
            {
                Fault = new CardFault(status = StatusWord.Unknown, "the applet left a transaction open, and it was rolled back");
            }
        }

        return status;
    }

    private int StatusOf(long thrown)
    {
        if (Objects.IsInstance(thrown, ClassId.IsoException))
        {
            int getReason = Objects.ClassOf(thrown).FindMethod(Classes.Get(ClassId.IsoException), LanguageApi.GetReason);
            if (MethodHandle.IsApi(getReason))
            {
                return Runtime.GetReason(thrown) & 0xFFFF;
            }

            // An applet's own subclass may work its reason out, or throw again.
            Stack.Push(thrown);
            if (Interpreter.CallAs(Objects.OwnerOf(thrown), getReason, 1))
            {
                return Stack.PopShort() & 0xFFFF;
            }

            thrown = Interpreter.TakeThrown();
        }

        bool hasReason = Objects.IsInstance(thrown, ClassId.CardRuntimeException) || Objects.IsInstance(thrown, ClassId.CardException);
        Fault = new CardFault(StatusWord.Unknown, "the applet threw an exception that it did not catch")
        {
            Class = Objects.ClassOf(thrown).Id,
            Reason = hasReason ? Runtime.GetReason(thrown) & 0xFFFF : CardFault.None,
            Location = Interpreter.ThrownAt,
        };
        return StatusWord.Unknown;
    }

    // One commit, so a tear leaves an empty heap or a whole card.
    private void Create(CardOptions options)
    {
        Memory.HoldsCommits = true;
        try
        {
            Label.Create(options.TransientBytes);
            Journal.Create(Memory, options.CommitCapacity);
            PackageTable.Create(Memory);
            AppletTable.Create(Memory);
            Runtime.Create();
        }
        catch (System.Exception error) when (error is CardFault or JavaException)
        {
            throw new ArenaFullException("the arena is too small for a card and its commit buffer");
        }

        Memory.HoldsCommits = false;
    }
}
