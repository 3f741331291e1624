using NanoGc.Card.Memory;

namespace NanoGc.Card.Api;

/// <summary>javacard.framework.JCSystem.</summary>
internal sealed class SystemApi(JavaCardMachine machine) : ApiGroup(machine)
{
    private const int ApiVersion = 0x0305;
    private const int Persistent = 0;
    private const int OnReset = 1;
    private const int OnDeselect = 2;

    private readonly byte[] _number = new byte[4];

    private enum Method
    {
        AbortTransaction = Static,
        BeginTransaction,
        CommitTransaction,
        GetAid,
        GetAppletShareableInterfaceObject,
        GetMaxCommitCapacity,
        GetPreviousContextAid,
        GetTransactionDepth,
        GetUnusedCommitCapacity,
        GetVersion,
        IsTransient,
        LookupAid,
        MakeTransientBooleanArray,
        MakeTransientByteArray,
        MakeTransientObjectArray,
        MakeTransientShortArray,
        GetAvailableMemory,
        IsObjectDeletionSupported,
        RequestObjectDeletion,
        GetAssignedChannel,
        IsAppletActive,
        MakeGlobalArray,
        GetAvailableMemoryInShorts,
        GetAvailableMemoryInBytes = Static + 29,
    }

    /// <summary>The kind bits for CLEAR_ON_RESET or CLEAR_ON_DESELECT.</summary>
    public static int TransientKind(int clearedOn) => clearedOn switch
    {
        OnReset => Layout.ClearOnReset,
        OnDeselect => Layout.ClearOnDeselect,
        _ => throw JavaException.System(SystemReason.IllegalValue),
    };

    public override long Invoke(int classId, int member) => (Method)member switch
    {
        Method.GetAid => Machine.Applets.AidOf(Machine.Firewall.Owner),
        Method.GetPreviousContextAid => Machine.Applets.AidOf(Machine.Firewall.PreviousOwner),
        Method.LookupAid => LookUp(),
        Method.IsAppletActive => Boolean(Machine.Applets.Find(Word(0)) is not 0 and int applet && (applet == Machine.Firewall.Selected || Machine.Channels.IsActiveElsewhere(applet))),
        Method.GetAppletShareableInterfaceObject => GetShareable(),
        Method.GetMaxCommitCapacity => Machine.Journal.Capacity,
        Method.GetUnusedCommitCapacity => Machine.Journal.Unused,
        Method.GetTransactionDepth => Boolean(Machine.Journal.IsOpen),
        Method.GetVersion => ApiVersion,
        Method.GetAssignedChannel => Machine.Channels.Assigned,
        Method.IsTransient => Word(0) == 0 ? 0 : (Objects.KindOf(Word(0)) & Layout.Transient) / Layout.ClearOnReset,
        Method.MakeTransientBooleanArray => MakeTransient(Layout.Booleans),
        Method.MakeTransientByteArray => MakeTransient(Layout.Bytes),
        Method.MakeTransientShortArray => MakeTransient(Layout.Shorts),
        Method.MakeTransientObjectArray => MakeTransient(Layout.References),
        Method.MakeGlobalArray => MakeGlobal(Byte(0) + 1),
        Method.GetAvailableMemory => Bytes.Min(Available(Byte(0)), short.MaxValue),
        Method.IsObjectDeletionSupported => Boolean(true),
        _ => Perform((Method)member),
    };

    private long Perform(Method method)
    {
        switch (method)
        {
            case Method.BeginTransaction:
                Machine.Journal.Begin();
                break;
            case Method.CommitTransaction:
                Machine.Journal.Commit();
                break;
            case Method.AbortTransaction:
                Machine.Journal.Abort();
                break;
            case Method.RequestObjectDeletion:
                Machine.Deletion.Request(Machine.Interpreter.Location);
                break;
            case Method.GetAvailableMemoryInShorts:
                int available = Available(Byte(2));
                Arrays.Element(Word(0), Short(1) + 1, Layout.Shorts);
                Arrays.SetNumber(Word(0), Short(1), Layout.Shorts, available >> 16);
                Arrays.SetNumber(Word(0), Short(1) + 1, Layout.Shorts, available);
                break;
            case Method.GetAvailableMemoryInBytes:
                Bytes.Put32(_number, 0, Available(Byte(2)));
                Output(0, _number, 0, _number.Length);
                break;
        }

        return Nothing;
    }

    private long MakeTransient(int type) => Arrays.New(type | TransientKind(Byte(1)), Short(0));

    private long MakeGlobal(int type) => type >= Layout.Booleans && type <= Layout.References
        ? Arrays.New(type | Layout.ClearOnReset | Layout.Shared | Layout.Temporary, Short(1))
        : throw JavaException.System(SystemReason.IllegalValue);

    private int Available(int memoryType) => memoryType switch
    {
        Persistent => Machine.Memory.Heap.FreeBytes,
        OnReset or OnDeselect => Machine.Transient.Available(),
        _ => throw JavaException.System(SystemReason.IllegalValue),
    };

    private long LookUp()
    {
        int at = Arrays.Range(Word(0), Short(1), Byte(2));
        return Machine.Applets.AidOf(Machine.Applets.Find(Arrays.Data, at, Byte(2)));
    }

    private long GetShareable()
    {
        int server = Machine.Applets.Find(Word(0));
        long client = Machine.Applets.AidOf(Machine.Firewall.Owner);
        if (server == 0 || client == 0)
        {
            return 0;
        }

        if (!Machine.Firewall.IsCurrentContext(server) && Machine.IsBusyElsewhere(server))
        {
            throw JavaException.Of(ClassId.SecurityException);
        }

        int parameter = Byte(1);
        Stack.Push(Machine.Applets.InstanceOf(server));
        Stack.Push(client);
        Stack.Push(parameter);
        if (Machine.CallApplet(server, AppletApi.GetShareableInterfaceObject, 3))
        {
            return Stack.Pop();
        }

        // A server that throws has refused.
        Machine.Interpreter.TakeThrown();
        return 0;
    }
}
