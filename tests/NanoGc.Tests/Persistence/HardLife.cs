using NanoGc.Persistence;
using NanoGc.Testing;

namespace NanoGc.Tests.Persistence;

/// <summary>
/// A seeded life of one device: commits, aborts, boots, upgrades, scrubs and formats, each with a fault of any kind.
/// After each it checks what the next boot would find.
/// </summary>
internal sealed class HardLife
{
    private const string Blank = "blank";
    private const string Lost = "lost";
    private static readonly string Empty = Contents.Of(new Heap(new HeapOptions()));
    private static readonly int[] FaultLengths = [1, 2, 3, 4, 6, int.MaxValue];

    private readonly Random _dice;
    private readonly Device _device;
    private readonly List<string> _steps = [];
    private HeapOptions _options = new() { ArenaBytes = 2048 };
    private Store _store;
    private PersistentHeap _heap;
    private string _stored;
    private (int Address, byte Value)? _flip;

    // The commit before one that threw. Until a save succeeds, bad reads may fall back to it.
    private string _before;

    // Whether a chip has had a fault since both its copies were last alike.
    private bool _mayHaveOneCopy;

    public HardLife(bool onFlash, int seed)
    {
        _dice = new Random(seed);
        int room = onFlash ? 8192 : 2560;
        _device = seed % 2 == 0 ? Device.WithFixture(1, CollectorKind.MarkSweep, onFlash, room) : new Device(onFlash, room);
        Storage = new WatchedStorage(_device);
        _store = Storage.NewStore();
        _stored = Held();
    }

    private enum Fault { None, Cut, Throw, DroppedWrites, BadReads, HiddenFiles }

    public WatchedStorage Storage { get; }

    public int Failures { get; private set; }

    private bool HasFlip => _flip is var (address, value) && _device.Medium[address] == value
        && _device.Stretches.Any(stretch => address >= stretch.Start && address < stretch.Start + stretch.Length);

    public HardLife Run(int steps)
    {
        for (; steps > 0; steps--)
        {
            Step();
            Storage.Note((_store as FileStore)?.EstimatedErases ?? 0, _heap?.Statistics.Repairs ?? -1);
        }

        return this;
    }

    private void Step()
    {
        switch (_heap is null ? _dice.Next(10, 14) : _dice.Next(16))
        {
            case < 6:
                Change();
                Try("commit", Contents.Of(_heap), _heap.Commit);
                break;
            case 6:
                Change();
                Load("abort", _stored, _heap.Abort);
                break;
            case < 10:
                int pieces = _dice.Next(2) == 0 ? 99 : _dice.Next(4);
                Try("scrub", _stored, () => Storage.Note(Enumerable.Range(0, pieces).TakeWhile(_ => _heap.Scrub()).Count()));
                break;
            case < 13:
                Boot("open", _stored == Blank ? Empty : _stored, PersistentHeap.OpenOrUpgrade);
                break;
            case 13:
                _options = new HeapOptions { ArenaBytes = 2048 + (8 * _dice.Next(-1, 3) * _dice.Next(32)), Collector = _dice.Next(3) == 0 ? CollectorKind.BenAri : CollectorKind.MarkSweep };
                Boot("upgrade", _stored == Blank ? Empty : _stored, PersistentHeap.OpenOrUpgrade);
                break;
            case 14 when _dice.Next(3) == 0:
                Boot("format", Empty, PersistentHeap.Format);
                break;
            default:
                Flip();
                break;
        }
    }

    private void Change()
    {
        int bytes = _dice.Next(4) == 0 ? _dice.Next(700) : _dice.Next(30);
        int root = bytes < 30 ? _dice.Next(5, 8) : 4;
        Ref item = _heap.TryAllocate(0, bytes);
        _heap.SetRoot(root, item);
        if (item != Ref.Null)
        {
            byte[] data = new byte[bytes];
            _dice.NextBytes(data);
            _heap.Write(item, 0, data, 0, bytes);
        }
    }

    private void Boot(string name, string intended, Func<Store, HeapOptions, PersistentHeap> open)
    {
        _store = _dice.Next(2) == 0 ? _store : Storage.NewStore();
        _heap = null;
        Load(name, intended, () => _heap = open(_store, _options));
    }

    private void Load(string name, string intended, Action load)
    {
        Fault? fault = Try(name, intended, load);
        if (fault is null)
        {
            _heap = null;
        }
        else if (fault == Fault.HiddenFiles)
        {
            // A newer file that stays hidden gives an earlier commit, and nothing can be committed over the later one.
            _heap.SetRoot(9, Ref.Null);
            _heap = Record.Exception(_heap.Commit) is StoreException { Fault: StoreFault.NotStored } ? null : _heap;
            Assert.True(_stored == Held(), Story());
        }

        Assert.True(_heap is null || _stored == Contents.Of(_heap), Story());
    }

    /// <summary>One bit at a time is promised, and none in version 1.</summary>
    private void Flip()
    {
        if (!HasFlip && !_mayHaveOneCopy && _device.Stretches.All(stretch => _device.Medium[stretch.Start + 6] == ImageHeader.CurrentVersion))
        {
            (int start, int length) = _dice.GetItems(_device.Stretches, 1)[0];
            int bit = (8 * start) + _dice.Next(8 * (Math.Min(length, _dice.Next(4) == 0 ? 32 : 2 * _options.ArenaBytes)));
            _steps.Add($"flip {bit}");
            _device.Flip(bit);
            _flip = (bit >> 3, _device.Medium[bit >> 3]);
            Assert.True(_stored == Held(), Story());
        }
    }

    /// <summary>Returns the fault in spite of which the operation finished, or null if it threw.</summary>
    private Fault? Try(string name, string intended, Action operation)
    {
        bool hadFlip = HasFlip;
        Fault fault = Arm(name);
        Exception error = Record.Exception(operation);
        _device.Faults.Clear();
        _device.Power.Restore();
        Storage.ThrowingCall = 0;
        _steps.Add($"  {error?.Message ?? "done"}");
        Storage.Note(error?.Message.Sum(letter => letter) ?? 0);
        Assert.True(error is null || (fault != Fault.None && error is StoreException or PowerCutException or IOException), Story() + error);

        // A format that fails may leave an earlier commit, or after another fault, something that needs another format.
        string found = Held();
        bool isRefusedWhole = name == "commit" && fault == Fault.DroppedWrites && !hadFlip && _before is null;
        bool fellBack = name != "commit" && fault == Fault.BadReads && found == _before;
        bool isHalfFormatted = name == "format" && (hadFlip || _mayHaveOneCopy || !found.StartsWith(Lost, StringComparison.Ordinal));
        Assert.True(fellBack || (error is null ? found == intended : found == _stored || (found == intended && !isRefusedWhole) || isHalfFormatted), Story());
        _before = name == "commit" ? (error is null ? null : _before ?? _stored) : _before;
        _stored = found;
        _mayHaveOneCopy = _device.Fram is not null && (fault != Fault.None || (_mayHaveOneCopy && name is "scrub" or "abort"));
        if (error is null)
        {
            return fault;
        }

        Failures++;
        if (error is PowerCutException || (name == "commit" && found == intended))
        {
            (_store, _heap) = (Storage.NewStore(), null);
        }

        if (found.StartsWith(Lost, StringComparison.Ordinal))
        {
            _stored = Contents.Of(PersistentHeap.Format(_store, _options));
        }

        return null;
    }

    private Fault Arm(string name)
    {
        var fault = (Fault)Math.Max(0, _dice.Next(-3, _device.Drive is null ? 5 : 6));
        int after = _dice.Next(1 << _dice.Next(7));
        int length = _dice.GetItems(FaultLengths, 1)[0];
        _steps.Add($"{name} with {fault} after {after}, for {length}");
        switch (fault)
        {
            case Fault.Cut:
                _device.Power.CutAfter(after * after);
                break;
            case Fault.Throw:
                (Storage.ThrowingCall, Storage.ThrowsLate) = (Storage.Calls + 1 + after, length > 3);
                break;
            case Fault.DroppedWrites:
                _device.Faults.DropWrites(after / 2, length);
                break;
            case Fault.BadReads:
                _device.Faults.SpoilReads(after, length, asZeros: _dice.Next(2) == 0);
                break;
            case Fault.HiddenFiles:
                _device.Faults.HideFiles(after / 2, length);
                break;
            default:
                break;
        }

        return fault;
    }

    private string Held()
    {
        try
        {
            return _device.Boot().IsBlank ? Blank : Contents.Of(PersistentHeap.Snapshot(_device.Boot()));
        }
        catch (StoreException error)
        {
            return Lost + (_steps[^1] += " -> " + error.Message);
        }
    }

    private string Story() => string.Join('\n', _steps.TakeLast(12)) + '\n';
}
