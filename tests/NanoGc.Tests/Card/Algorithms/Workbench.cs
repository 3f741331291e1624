using System.Security.Cryptography;
using NanoGc.Card;
using NanoGc.Card.Algorithms.Operations;
using NanoGc.CardTools.Caps;
using NanoGc.CardTools.Readers;

namespace NanoGc.Tests.Card.Algorithms;

internal enum Make { Key, KeyInMemory, SharingKey, Cipher, CipherOfParts, Signature, SignatureOfParts, Digest, InitializedDigest, Agreement, Checksum, Pin, Pair, Nothing }

internal enum Step { Update, Finish, Verify, SignHash, VerifyHash, Resume, Describe, Associate, RetrieveTag, VerifyTag, SignRecoverably, Recover, VerifyRecovered }

internal enum KeyAction { Describe = 16, Clear, CopyDomain, Cipher, Polynomial }

/// <summary>The status word with which the workbench applet refused a command.</summary>
internal sealed class RefusedException(string status, string problem) : Exception($"{status} {problem}")
{
    public string Status => status;
}

/// <summary>The client of tests/applets/workbench. A key pair is in slots 0 and 1, and the engine in slot 2.</summary>
internal sealed class Workbench
{
    public const string Aid = "F06E616E6F2001";
    public const int Public = 0, Private = 1, Engine = 2;
    public const int Sign = 1, Verify = 2, Decrypt = 1, Encrypt = 2;
    public const string IllegalValue = "6541", UninitializedKey = "6542", NoSuchAlgorithm = "6543", InvalidInit = "6544", IllegalUse = "6545";

    public Workbench(CardSettings settings = null, Action<CardOptions> adjust = null) =>
        Card = new TestCard((settings ?? new CardSettings()) with { StepLimit = 5_000_000 }, adjust).With(Cap).Selecting(Aid);

    public static CapFile Cap { get; } = Applets.Read("workbench");

    public static byte[] Message { get; } = [.. Enumerable.Range(0, 48).Select(i => (byte)((7 * i) + 130))];

    public TestCard Card { get; }

    /// <summary>Every command so far, with its response.</summary>
    public List<(string Command, string Response)> Log { get; } = [];

    public static byte[] Bytes(string hex) => Convert.FromHexString(hex);

    public static void Refuses(string status, Action action) => Assert.Equal(status, Assert.Throws<RefusedException>(action).Status);

    public static string Command(int instruction, int slot, int detail, params byte[][] arguments)
    {
        byte[] data = [.. arguments.OfType<byte[]>().SelectMany(argument => (byte[])[.. Word(argument.Length), .. argument])];
        byte[] header = [0x80, (byte)instruction, (byte)slot, (byte)detail, 0];
        return Convert.ToHexString([.. header, .. data.Length == 0 ? [] : Word(data.Length), .. data, 0x7F, 0xFF]);
    }

    public static byte[] Word(int value) => [(byte)(value >> 8), (byte)value];

    public byte[] Send(int instruction, int slot, int detail, params byte[][] arguments)
    {
        string command = Command(instruction, slot, detail, arguments);
        string response = Card.Send(command);
        Log.Add((command, response));
        return response.EndsWith("9000", StringComparison.Ordinal) ? Bytes(response[..^4]) : throw new RefusedException(response, Card.Problem());
    }

    public Workbench New(Make what, int a, int b = 0, int c = 0, int size = 0, int? slot = null)
    {
        Send(0x02, slot ?? (what is Make.Pair ? Public : Engine), (int)what, [(byte)a, (byte)b, (byte)c, .. Word(size)]);
        return this;
    }

    public Workbench NewKey(int slot, int type, int size) => New(Make.Key, type, size: size, slot: slot);

    public Workbench NewXecKey(int slot, int curve, int memoryType = 0)
    {
        Send(0x10, slot, 0, [.. Word(curve), .. Word((slot == Private ? 0x8000 : 0) | memoryType)]);
        return this;
    }

    /// <summary>Puts a secret key in the private key's slot.</summary>
    public Workbench WithSecret(int type, byte[] value) => NewKey(Private, type, 8 * value.Length).Set(Private, KeyPart.Value, value);

    public Workbench WithCurve(int slot, ECCurve curve) => Set(slot, KeyPart.Field, curve.Prime).Set(slot, KeyPart.A, curve.A).Set(slot, KeyPart.B, curve.B)
        .Set(slot, KeyPart.Generator, [4, .. curve.G.X, .. curve.G.Y]).Set(slot, KeyPart.Order, curve.Order).Set(slot, KeyPart.Cofactor, [0, curve.Cofactor[^1]]);

    public Workbench Set(int slot, KeyPart part, byte[] value)
    {
        Send(0x04, slot, (int)part, value);
        return this;
    }

    public byte[] Get(int slot, KeyPart part = KeyPart.Value) => Send(0x04, slot, (int)part);

    public byte[] Do(int slot, KeyAction action, params byte[] numbers) => Send(0x04, slot, (int)action, numbers);

    public bool IsInitialized(int slot) => Do(slot, KeyAction.Describe)[0] == 1;

    public Workbench Generate(int transaction = 0)
    {
        Send(0x06, Public, transaction);
        return this;
    }

    public Workbench Init(int key, int mode, byte[] parameter = null, byte[] lengths = null)
    {
        Send(0x08, Engine, (key << 2) | mode, parameter, lengths);
        return this;
    }

    public byte[] Do(Step step, params byte[][] arguments) => Send(0x0A, Engine, (int)step, arguments);

    /// <summary>Runs the engine on a message, of which update takes a third.</summary>
    public byte[] Run(byte[] message) => [.. Do(Step.Update, message[..(message.Length / 3)]), .. Do(Step.Finish, message[(message.Length / 3)..])];

    public bool Verifies(byte[] message, byte[] signature, Step step = Step.Verify) => Do(step, message, signature) is [1];

    public Workbench PowerUp(bool writesThrough = false)
    {
        Card.PowerUp(writesThrough).Selecting(Aid);
        return this;
    }
}
