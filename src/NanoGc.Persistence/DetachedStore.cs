using System;
using NanoGc.Memory;

namespace NanoGc.Persistence;

/// <summary>The store of a heap that lives only in RAM. It reads another store's image, if it has one, and drops every save.</summary>
internal sealed class DetachedStore(Store? source) : Store(source?.Checksum)
{
    public override bool IsBlank => source == null;

    internal override int Generation => source == null ? 0 : source.Generation;

    internal override Store Twin() => new DetachedStore(source);

    internal override void Format(Arena arena, ChangeSet changes, CollectorKind collector) => Header.Describe(collector, arena.Layout.Size, 0);

    internal override void Save(Arena arena, ChangeSet changes)
    {
    }

    internal override void Replace(Arena spare, int generationSeen, Arena arena, CollectorKind collector) => throw new NotSupportedException();

    internal override bool Scrub(Arena arena) => false;

    private protected override void ReadHeader()
    {
        HeapOptions stored = source?.ReadOptions() ?? throw StoreException.Blank();
        Header.Describe(stored.Collector, stored.ArenaBytes, 0);
    }

    private protected override void ReadImage(Arena arena) => source!.Read(arena);

    private protected override void Settle(Arena arena) => CountRepairs(source!.FlipsFound);
}
