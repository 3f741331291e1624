using NanoGc.Card.Crypto;

namespace NanoGc.Card.Api;

/// <summary>
/// Lends the provider's digests to the engines that are part way through a message. An engine's state byte in RAM is its
/// session's number, or 0. Digests are kept for reuse, so steady work allocates nothing.
/// </summary>
internal sealed class DigestSessions(JavaCardMachine machine)
{
    private const int Capacity = 32;

    private readonly IDigest?[] _digests = new IDigest[Capacity];
    private readonly byte[] _kinds = new byte[Capacity];

    // For each session, where its state byte is; 0, which is in the APDU buffer, if it is free.
    private readonly short[] _holders = new short[Capacity];

    public static int LengthOf(DigestKind kind) => kind switch
    {
        DigestKind.Sha1 => 20,
        DigestKind.Sha224 => 28,
        DigestKind.Sha256 => 32,
        DigestKind.Sha384 => 48,
        _ => 64,
    };

    public bool Supports(int algorithm) =>
        (algorithm == (int)DigestKind.Sha1 || (algorithm >= (int)DigestKind.Sha256 && algorithm <= (int)DigestKind.Sha224))
        && machine.Crypto.Supports((DigestKind)algorithm);

    public bool IsOpen(int state) => machine.Transient.Ram[state] != 0;

    /// <summary>The engine's digest, which is a fresh one if it has none.</summary>
    public IDigest Open(int state, DigestKind kind)
    {
        byte[] ram = machine.Transient.Ram;
        if (ram[state] == 0)
        {
            int session = FindFree(kind);
            if (_digests[session] == null || _kinds[session] != (byte)kind)
            {
                // An engine made where the provider had this algorithm may be used where it has not.
                _digests[session] = machine.Crypto.Supports(kind) ? machine.Crypto.CreateDigest(kind) : throw JavaException.Crypto(CryptoReason.NoSuchAlgorithm);
                _kinds[session] = (byte)kind;
            }

            _digests[session]!.Reset();
            _holders[session] = (short)state;
            ram[state] = (byte)(session + 1);
        }

        return _digests[ram[state] - 1]!;
    }

    public void Close(int state) => machine.Transient.Ram[state] = 0;

    private int FindFree(DigestKind kind)
    {
        int found = -1;
        for (int session = 0; session < Capacity; session++)
        {
            if (_holders[session] != 0 && machine.Transient.Ram[_holders[session]] == session + 1)
            {
                continue;
            }

            if (_digests[session] == null || _kinds[session] == (byte)kind)
            {
                return session;
            }

            found = session;
        }

        return found >= 0 ? found : throw JavaException.System(SystemReason.NoResource);
    }
}
