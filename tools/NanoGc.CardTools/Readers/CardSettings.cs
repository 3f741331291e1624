using NanoGc.Card;
using NanoGc.Card.Algorithms;
using NanoGc.Card.Memory;
using NanoGc.CardTools.GlobalPlatform;
using NanoGc.CardTools.Running;
using NanoGc.Host;
using NanoGc.Simulation;

namespace NanoGc.CardTools.Readers;

/// <summary>How a simulated card is built. A setting that is null is the image's, or else the default.</summary>
internal sealed record CardSettings
{
    public const int DefaultArenaBytes = 64 * 1024;

    public static CardOptions Defaults { get; } = new();

    public string? Image { get; init; }

    public StoreKind? Store { get; init; }

    public int? ArenaBytes { get; init; }

    public CollectorKind? Collector { get; init; }

    public int? RamBytes { get; init; }

    public int? CommitBytes { get; init; }

    public int? StepLimit { get; init; }

    public int? Seed { get; init; }

    public bool CollectsAutomatically { get; init; } = true;

    public bool IsContactless { get; init; }

    /// <summary>Whether what a real card may not allow fails.</summary>
    public bool IsStrict { get; init; }

    public byte[]? Atr { get; init; }

    /// <summary>The protocol of the test keys, which a card has until it is given others.</summary>
    public ScpVersion Protocol { get; init; } = ScpVersion.Scp03;

    public void Validate()
    {
        CheckRange("--arena", ArenaBytes, HeapOptions.MinArenaBytes, HeapOptions.MaxArenaBytes);
        CheckRange("--ram", RamBytes, CardOptions.MinTransientBytes, CardOptions.MaxBytes);
        CheckRange("--commit-buffer", CommitBytes, CardOptions.MinCommitBytes, CardOptions.MaxBytes);
    }

    public CardOptions ToOptions(int arenaBytes, CollectorKind collector, IWriteObserver? observer) => new()
    {
        Heap = new HeapOptions { ArenaBytes = arenaBytes, Collector = collector, AutomaticCollection = CollectsAutomatically },
        Crypto = new HostCrypto(Seed),
        TransientBytes = RamBytes ?? Defaults.TransientBytes,
        CommitBytes = CommitBytes ?? Defaults.CommitBytes,
        StepLimit = StepLimit ?? Defaults.StepLimit,
        WriteObserver = observer,
        IsContactless = IsContactless,
        Api = new GlobalPlatformApi(),
        PoweredUp = machine =>
        {
            machine.Domain = new SecurityDomain(machine, Protocol) { FixedAtr = Atr };
            machine.Memory.UseObserver = new UseChecker(machine, IsStrict);
        },
    };

    private static void CheckRange(string option, int? bytes, int least, int most)
    {
        if (bytes < least || bytes > most)
        {
            throw new InputException($"{option}: {Quantity.FormatSize(bytes.Value)} is out of range; give {Quantity.FormatSize(least)} to {Quantity.FormatSize(most)}");
        }
    }
}
