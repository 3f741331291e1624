using NanoGc.Card;
using NanoGc.Card.Api;

namespace NanoGc.CardTools.Caps;

/// <param name="What">The call, such as "javacardx.crypto.Cipher.getInstance(ALG_AES_XTS)".</param>
/// <param name="Location">The instruction that made it.</param>
internal sealed record Refusal(string What, int Location);

/// <summary>Collects, by name, the algorithms that a card refuses.</summary>
internal sealed class RefusalLog : IRefusalObserver
{
    private readonly HashSet<Refusal> _refusals = [];

    public void Watch(SmartCard card) => card.Machine.Interpreter.Natives.RefusalObserver = this;

    /// <summary>The distinct refusals since the last call.</summary>
    public IReadOnlyList<Refusal> Take()
    {
        Refusal[] taken = [.. _refusals];
        _refusals.Clear();
        return taken;
    }

    void IRefusalObserver.Refused(JavaCardMachine machine, int method, int first) =>
        _refusals.Add(new Refusal(AlgorithmNames.OfCall(method >> 8, method & 0xFF, machine.Stack.Words[first..machine.Stack.Top]), machine.Interpreter.Location));
}
