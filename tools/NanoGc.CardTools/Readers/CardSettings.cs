using NanoGc.Card;
using NanoGc.Card.Algorithms;
using NanoGc.Card.Memory;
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
    };

    private static void CheckRange(string option, int? bytes, int least, int most)
    {
        if (bytes < least || bytes > most)
        {
            throw new InputException($"{option}: {Quantity.FormatSize(bytes.Value)} is out of range; give {Quantity.FormatSize(least)} to {Quantity.FormatSize(most)}");
        }
    }
}
