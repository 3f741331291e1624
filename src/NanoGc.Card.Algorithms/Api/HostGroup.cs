using NanoGc.Card.Algorithms.Operations;
using NanoGc.Card.Api;
using NanoGc.Card.Memory;

namespace NanoGc.Card.Algorithms.Api;

/// <summary>What the PC's groups share. They copy arguments out of the card, compute, and copy results back.</summary>
internal abstract class HostGroup(JavaCardMachine machine) : SecurityGroup(machine)
{
    /// <summary>An engine has its state and its key; then its cipher and its mode, as the card's own have, and its padding and digest.</summary>
    public const int EngineReferences = 2;
    public const int EngineBytes = 4;

    /// <summary>About what a public-key operation costs in bytecodes, so that a loop of them meets the step limit in good time.</summary>
    protected const int PublicKeySteps = 10_000;

    private const int PaddingAt = Layout.Header + 2;
    private const int HashAt = PaddingAt + 1;

    protected KeyStore Keys { get; } = new(machine);

    protected LentObjects Lent { get; } = new(machine);

    protected Parts StoredParts => new(Algorithm, (Padding)Objects.GetByte(This, PaddingAt), (Hash)Objects.GetByte(This, HashAt));

    /// <summary>The bytes that three arguments give: an array, an offset and a length.</summary>
    protected byte[] Input(int argument)
    {
        int at = Range(argument);
        return Bytes.Slice(Arrays.Data, at, Short(argument + 2));
    }

    protected int Output(int argument, byte[] result) => Output(argument, result, 0, result.Length);

    protected long NewEngine(int classId, Parts parts, int sharedArgument, int stateBytes = 1)
    {
        long engine = NewEngine(classId, parts.Cipher, stateBytes, Short(sharedArgument) != 0);
        Objects.SetNumber(engine, PaddingAt, 2, ((int)parts.Padding << 8) | (int)parts.Hash);
        return engine;
    }

    /// <summary>Leaves a call to the card's own group, whose objects a board can use too.</summary>
    protected long InvokeCardsOwn(int classId, int member)
    {
        ApiGroup group = Machine.Interpreter.Natives.GroupOf(classId);
        group.First = First;
        return group.Invoke(classId, member);
    }
}
