using NanoGc.Card;
using NanoGc.Card.Memory;
using NanoGc.CardTools;
using NanoGc.CardTools.Caps;
using NanoGc.CardTools.Readers;
using NanoGc.CardTools.Running;
using NanoGc.Host;
using NanoGc.Persistence;
using NanoGc.Testing;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Card;

internal static class Applets
{
    public const string LabAid = "F06E616E6F1001";
    public const string ServerAid = "F06E616E6F1201";
    public const string ClientAid = "F06E616E6F1301";
    public const string RefuserAid = "F06E616E6F1601";
    public const string HabitsAid = "F06E616E6F3001";
    public const string MultiAid = "F06E616E6F3101";
    public const string SecureAid = "F06E616E6F3201";
    public const string PurseAid = "F06E616E6F0101";

    public static CapFile Lab { get; } = Read("lab");

    public static CapFile Library { get; } = Read("library");

    public static CapFile Server { get; } = Read("server");

    public static CapFile Client { get; } = Read("client");

    public static CapFile Purse { get; } = Read("purse");

    public static string PathOf(string file) =>
        Repository.PathOf((Directory.Exists(Repository.PathOf("tests/applets/" + file.Split('/')[0])) ? "tests/applets/" : "samples/applets/") + file);

    public static string CapPath(string folder) => PathOf($"{folder}/{Path.GetFileName(folder)}.cap");

    public static CapFile Read(string folder) => CapFile.Read(CapPath(folder));

    public static string Select(string aid) => Convert.ToHexString(ManagementApdus.Select(Convert.FromHexString(aid)));
}

/// <summary>A card on FRAM whose power the test controls, spoken to in hex.</summary>
internal sealed class TestCard : LocalCard, IWriteObserver
{
    private readonly SimulatedFram _fram;
    private readonly CardSettings _settings;
    private readonly Action<CardOptions> _adjust;
    private int _writesLeft;

    public TestCard(CardSettings settings = null, Action<CardOptions> adjust = null)
        : base(null, new Explainer([Applets.Lab]))
    {
        _settings = (settings ?? new CardSettings()) with { ArenaBytes = settings?.ArenaBytes ?? 32 * 1024, Seed = 1, StepLimit = settings?.StepLimit ?? 1_000_000 };
        _adjust = adjust;
        _fram = new SimulatedFram(ByteStore.BytesNeeded(_settings.ArenaBytes.Value), Power);
        PowerUp();
    }

    public static TheoryData<CollectorKind> Collectors => [.. Enum.GetValues<CollectorKind>()];

    public PowerSupply Power { get; } = new();

    public byte[] Stored
    {
        get
        {
            byte[] bytes = new byte[_fram.Capacity];
            Power.Restore();
            _fram.Read(0, bytes, 0, bytes.Length);
            return bytes;
        }

        set
        {
            Power.Restore();
            _fram.Write(0, value, 0, value.Length);
            PowerUp();
        }
    }

    /// <summary>The free bytes once all garbage is gone.</summary>
    public int FreeAfterCollection
    {
        get
        {
            Card.Machine.Deletion.Request();
            Rest();
            return Card.Heap.FreeBytes;
        }
    }

    /// <summary>A card with the lab applet installed and selected.</summary>
    public static TestCard WithLab(CardSettings settings = null, Action<CardOptions> adjust = null) => new TestCard(settings, adjust).With(Applets.Lab).Selecting(Applets.LabAid);

    public TestCard With(params CapFile[] caps)
    {
        new Provisioner(this, TextWriter.Null).Apply(new Deployment(null, caps));
        return this;
    }

    public TestCard Selecting(string aid)
    {
        Assert.EndsWith("9000", Send(Applets.Select(aid)));
        return this;
    }

    public string Send(string command) => Send(Hex.Parse(command));

    public string Send(byte[] command) => Convert.ToHexString(Transmit(command));

    /// <summary>Sends commands until one is refused, and returns the last response.</summary>
    public string SendAll(IEnumerable<byte[]> commands) => commands.Select(Send).FirstOrDefault(response => !response.EndsWith("9000", StringComparison.Ordinal), "9000");

    public TestCard PowerUp(bool writesThrough = false)
    {
        Power.Restore();
        CardOptions options = _settings.ToOptions(_settings.ArenaBytes.Value, _settings.Collector ?? CollectorKind.MarkSweep, writesThrough ? this : null);
        _adjust?.Invoke(options);
        Card = SmartCard.Open(new ByteStore(_fram, HostChecksum.Instance), options);
        return this;
    }

    /// <summary>Loses power for good after one of the command's writes. Returns false if it has fewer. The card must write through.</summary>
    public bool TearAfterWrite(int write, string command)
    {
        _writesLeft = write;
        return IsCut(() => Send(command));
    }

    /// <summary>Loses power once so many bytes have reached the FRAM. Returns false if the action wrote fewer.</summary>
    public bool TearAfterBytes(int bytes, Action action)
    {
        Power.CutAfter(bytes);
        return IsCut(action);
    }

    void IWriteObserver.Wrote(WriteKind kind)
    {
        if (--_writesLeft == 0)
        {
            Power.CutAfter(0);
            throw new PowerCutException();
        }
    }

    private bool IsCut(Action action)
    {
        bool isCut = Record.Exception(action) switch { null => false, PowerCutException => true, var other => throw other };
        _writesLeft = 0;
        PowerUp();
        return isCut;
    }
}
