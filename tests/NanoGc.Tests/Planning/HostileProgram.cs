using NanoGc.Persistence;
using NanoGc.Planning;
using NanoGc.Simulation;

namespace NanoGc.Tests.Planning;

/// <summary>A periodic task on the real heap that allocates and keeps all that its demands allow, with every slot that fits.</summary>
internal sealed class HostileProgram
{
    // The last root is scanned last, so its object stays white for as long as any can.
    private const int BaitRoot = Heap.RootCount - 1;

    // Each link of this chain points down the arena, against Ben-Ari's first pass.
    private const int ChainRoot = BaitRoot - 1;
    private const int ChainLinks = 3;

    private readonly Demands _demands;
    private readonly Tactics _tactics;
    private readonly Random _random;
    private readonly LiveSet _live;
    private readonly int _liveLimit;
    private double _allowance;
    private int _nextSize;
    private int _links;
    private int _baitCycle = -1;
    private bool _hasFilled;

    // At a low rate, new bait in every cycle would leave nothing for the live set.
    private bool _isBaitsTurn;

    public HostileProgram(Heap heap, Demands demands, Tactics tactics)
    {
        (Heap, _demands, _tactics, _random) = (heap, demands, tactics, new Random(tactics.Seed));
        _live = tactics.Structure switch
        {
            Structure.List => new LongList(heap),
            Structure.Comb => new Comb(heap),
            _ => new Tables(heap, demands, _random),
        };

        // The chain, the bait and the one that it replaces are live too.
        _liveLimit = demands.LiveBytes - ((ChainLinks + 2) * demands.SmallestBytes);
        _nextSize = demands.SmallestBytes;
        if (demands.OpenTransactions != OpenTransactions.None)
        {
            // What a period drops stays live until its commit: as much as it allocates, and part of one more object.
            _liveLimit -= (int)demands.Allocated(1) + demands.LargestBytes;
        }
    }

    public Heap Heap { get; }

    /// <summary>Once the live set has filled, it is never smaller than this.</summary>
    public int LeastLiveBytes => _liveLimit - (2 * _demands.LargestBytes);

    public long Periods { get; private set; }

    public long SlicesInAllocation { get; private set; }

    public long LongestCycleSlices { get; private set; }

    public bool Survived => Heap.Statistics is { Overruns: 0, FailedAllocations: 0 } && SlicesInAllocation == 0;

    /// <summary>Runs until so many cycles have ended with the live set at its limit, or something has gone wrong.</summary>
    public HostileProgram Run(int cycles)
    {
        long cycleSlices = 0;
        int first = 0;
        while (Heap.Statistics.Cycles < first + cycles && Survived)
        {
            CommitIf(_demands.OpenTransactions == OpenTransactions.None);
            cycleSlices += Heap.Idle() ? 1 : 0;
            CommitIf(_demands.OpenTransactions != OpenTransactions.None);
            LongestCycleSlices = Math.Max(LongestCycleSlices, cycleSlices);
            cycleSlices = Heap.Phase == CollectorPhase.Idle ? 0 : cycleSlices;

            long slices = Heap.Statistics.Slices;
            RunPeriod();
            SlicesInAllocation += Heap.Statistics.Slices - slices;
            Periods++;
            first = _hasFilled ? first : Heap.Statistics.Cycles;
        }

        return this;
    }

    private void CommitIf(bool isTime)
    {
        if (isTime)
        {
            (Heap as PersistentHeap)?.Commit();
        }
    }

    private void RunPeriod()
    {
        _allowance = Math.Min(_allowance, _demands.BurstBytes) + _demands.BytesPerPeriod;
        double hoard = _tactics.Timing switch
        {
            Timing.BurstWhileMarking when Heap.Phase != CollectorPhase.Marking => _demands.BurstBytes,
            Timing.BurstWhileSweeping when Heap.Phase != CollectorPhase.Sweeping => _demands.BurstBytes,
            Timing.Fitful when Heap.Phase == CollectorPhase.Idle && _random.Next(3) == 0 => double.MaxValue,
            _ => 0,
        };

        for (; _links < ChainLinks && _allowance >= _demands.SmallestBytes; _links++)
        {
            Ref link = Allocate(_demands.SmallestBytes, slots: 1);
            Heap.SetRef(link, 0, Heap.GetRoot(ChainRoot));
            Heap.SetRoot(ChainRoot, link);
        }

        // New bait is young for the generational barrier, and white when the next cycle starts.
        if (_isBaitsTurn && _baitCycle != Heap.Statistics.Cycles && Heap.Phase != CollectorPhase.Marking && _allowance >= _demands.SmallestBytes)
        {
            (_baitCycle, _isBaitsTurn) = (Heap.Statistics.Cycles, false);
            Heap.SetRoot(BaitRoot, Allocate(_demands.SmallestBytes, slots: 0));
        }

        while (_allowance > hoard && TryAllocateOne())
        {
        }

        if (_tactics.Stores != Stores.None && Periods % 4 == 0)
        {
            _live.ForEach(StoreBait);
        }
    }

    private bool TryAllocateOne()
    {
        bool isKept = !_hasFilled || _tactics.KeepPercent == Tactics.EveryOtherPlace || _random.Next(100) < _tactics.KeepPercent;
        int tableSlots = isKept ? _live.WantedTableSlots : 0;
        int size = tableSlots > 0 ? Math.Max(_demands.SmallestBytes, Heap.SizeOf(tableSlots, 0)) : _nextSize;
        while (_live.Bytes + size > _liveLimit)
        {
            _hasFilled = true;
            _live.DropOne();
        }

        Ref fresh = size <= _allowance ? Allocate(size, tableSlots > 0 ? tableSlots : _demands.Slots ?? size) : Ref.Null;
        if (fresh == Ref.Null)
        {
            return false;
        }

        if (tableSlots > 0)
        {
            _live.AddTable(fresh);
            return true;
        }

        StoreBait(fresh);
        if (isKept && (!_hasFilled || _tactics.KeepPercent != Tactics.EveryOtherPlace || Heap.AddressOf(fresh) / size % 2 == 0))
        {
            _live.Add(fresh);
        }

        (_nextSize, _isBaitsTurn) = (DrawSize(), true);
        return true;
    }

    private Ref Allocate(int size, int slots)
    {
        (slots, int bytes) = ObjectShapes.Fullest(size, slots);
        Assert.Equal(size, Heap.SizeOf(slots, bytes));
        _allowance -= size;
        return Heap.TryAllocate(slots, bytes);
    }

    /// <summary>Each store is undone at once: the barrier has acted, and the collector finds nothing sooner.</summary>
    private void StoreBait(Ref member)
    {
        if (_tactics.Stores != Stores.None && Heap.RefCount(member) > 1)
        {
            Ref old = Heap.GetRef(member, 1);
            Heap.SetRef(member, 1, Heap.GetRoot(BaitRoot));
            Heap.SetRef(member, 1, old);
        }

        if (_tactics.Stores == Stores.IntoAndFrom)
        {
            Heap.SetTemp(0, member);
            Heap.SetTemp(0, Ref.Null);
        }
    }

    private int DrawSize()
    {
        (int least, int most) = (_demands.SmallestBytes / 8, _demands.LargestBytes / 8);
        return 8 * _tactics.Sizes switch
        {
            Sizes.Smallest => least,
            Sizes.Largest => most,
            Sizes.Mixed => (int)(least * Math.Pow((most + 1.0) / least, _random.NextDouble())),
            _ => Heap.Statistics.Cycles % 4 < 2 ? _random.Next(least, Math.Min(most, 2 * least) + 1) : _random.Next(least, most + 1),
        };
    }
}
