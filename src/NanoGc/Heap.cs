using System;
using NanoGc.Collectors;
using NanoGc.CompilerServices;
using NanoGc.Kernel;
using NanoGc.Memory;
using NanoGc.Shell;

namespace NanoGc;

/// <summary>
/// A garbage-collected heap in one fixed arena. An object is some reference slots and some bytes, and lives for as
/// long as a root or a temp leads to it. The collector runs only inside allocation, <see cref="Step"/>,
/// <see cref="Idle"/> and <see cref="Collect"/>, and each of those ends the life of every <see cref="Ref"/> handed
/// out before it. A heap is for one thread at a time: share it under a lock, and keep no Ref outside that lock.
/// </summary>
public partial class Heap
{
    /// <summary>How many roots a heap has.</summary>
    public const int RootCount = 16;

    /// <summary>The most bytes that one object can take, as <see cref="SizeOf"/> counts them.</summary>
    public const int MaxObjectBytes = 65528;

    internal readonly byte[] Bytes;
    internal readonly Arena Arena;
    internal readonly Collector Collector;
    internal readonly Allocator Allocator;
    internal readonly Pauses Pauses;
    internal readonly Failures Failures;

    /// <summary>Null until rewritten code uses this heap.</summary>
    internal ArenaAccess? Access;

    /// <summary>The low half of each valid Ref; the high half is the address. It is odd, so never that of Ref.Null.</summary>
    internal int Stamp;

    private const int MaxSliceUnits = 1 << 24;

    private static int s_lastFirstStamp;

    // Copies, which save the interpreter a call or two loads at each use.
    private readonly Barriers _barriers;
    private readonly int _capacityBytes;
    private readonly int _roots;
    private readonly int _rootCount;
    private readonly int _temps;
    private readonly int _tempCount;

    /// <summary>Creates an empty heap, and allocates all the platform memory that it will ever use.</summary>
    /// <param name="options">The arena's size, the collector and its budget.</param>
    /// <exception cref="ArgumentException">An option is out of its range.</exception>
    public Heap(HeapOptions options)
        : this(options, hasUndoLog: false, tracksChanges: false)
    {
    }

    internal Heap(HeapOptions options, bool hasUndoLog, bool tracksChanges)
    {
        if (options == null)
        {
            throw new ArgumentNullException(nameof(options));
        }

        Arena = new Arena(options.CheckedLayout(hasUndoLog), options.Temps, tracksChanges);
        Bytes = Arena.Bytes;
        Collector = options.NewCollector(Arena);
        Allocator = new Allocator(Collector, options.ReserveBytes, options.AllocationsPerSlice, options.AutomaticCollection);
        _barriers = Allocator.Barriers;
        Arena.Transaction = hasUndoLog ? new Transaction(Collector, _barriers, Arena.Changes!) : null;
        _barriers.Refresh();
        Pauses = new Pauses(this, Allocator, options);
        Failures = new Failures(this, Allocator);
        Statistics = new HeapStatistics(this);
        SliceUnits = options.SliceUnits;
        _capacityBytes = Collector.CapacityBytes;
        _roots = Arena.Layout.Roots;
        _rootCount = Arena.Layout.RootCount;
        _temps = Arena.Roots.Temps;
        _tempCount = options.Temps;

        // Heaps start far apart, so that one's Ref is not valid in another.
        Stamp = s_lastFirstStamp = ((s_lastFirstStamp & 0x3FFFFFFF) + 0x278DDE6E) | 1;
    }

    /// <summary>The most work units in a slice that allocation, <see cref="Idle"/> or <see cref="Collect"/> runs.</summary>
    /// <exception cref="ArgumentException">The value is below 1.</exception>
    public int SliceUnits
    {
        get => Allocator.SliceUnits;
        set => Allocator.SetSliceUnits(CheckedUnits(value));
    }

    /// <summary>Where the collector is in its cycle.</summary>
    public CollectorPhase Phase => Collector.Phase;

    /// <summary>The bytes that objects can take: the arena less its tables, and half of that for a copying collector.</summary>
    public int CapacityBytes => _capacityBytes;

    /// <summary>The bytes that no object takes now. Garbage counts as taken until it is collected.</summary>
    public int FreeBytes => Allocator.FreeBytes;

    /// <summary>The heap's counters.</summary>
    public HeapStatistics Statistics { get; }

    /// <summary>Returns the bytes that an object takes in the arena, with its header and padding.</summary>
    /// <param name="refs">Its reference slots.</param>
    /// <param name="bytes">Its bytes.</param>
    /// <exception cref="ArgumentException">A count is negative, or the object is above <see cref="MaxObjectBytes"/>.</exception>
    public static int SizeOf(int refs, int bytes)
    {
        int size = Header.SizeOf(refs, bytes);
        return size != 0 ? size : throw Misuse.BadShape(refs, bytes);
    }

    /// <summary>Allocates an object with null slots and zero bytes, after at most one slice of collection or an overrun.</summary>
    /// <param name="refs">Its reference slots.</param>
    /// <param name="bytes">Its bytes.</param>
    /// <returns>The only valid <see cref="Ref"/> there is; store it before the next allocation, or it is garbage.</returns>
    /// <exception cref="ArenaFullException">There is no room for it.</exception>
    /// <exception cref="ArgumentException">A count is negative, or the object is above <see cref="MaxObjectBytes"/>.</exception>
    [Kernel]
    public Ref Allocate(int refs, int bytes)
    {
        int address = Allocator.TryPlace(refs, bytes);
        if (address == 0)
        {
            address = Pauses.Place(refs, bytes);
            if (address == 0)
            {
                throw Refuse(refs, bytes);
            }
        }

        return (Ref)(((long)address << 32) + (Stamp = (Stamp + 2) & int.MaxValue));
    }

    /// <summary>As <see cref="Allocate"/>, but returns <see cref="Ref.Null"/> when there is no room, which costs the platform's heap nothing.</summary>
    /// <param name="refs">Its reference slots.</param>
    /// <param name="bytes">Its bytes.</param>
    /// <exception cref="ArgumentException">A count is negative, or the object is above <see cref="MaxObjectBytes"/>.</exception>
    [Kernel]
    public Ref TryAllocate(int refs, int bytes)
    {
        int address = Allocator.TryPlace(refs, bytes);
        if (address == 0)
        {
            address = Pauses.Place(refs, bytes);
            if (address == 0)
            {
                Failures.Record(SizeOf(refs, bytes));
                return Ref.Null;
            }
        }

        return (Ref)(((long)address << 32) + (Stamp = (Stamp + 2) & int.MaxValue));
    }

    /// <summary>Gives the collector one slice, which starts a cycle if none is under way. A cycle that leaves the arena fragmented goes on to compact it.</summary>
    /// <param name="units">The most work units to do.</param>
    /// <returns>The units done: fewer where the cycle ends, and the whole cycle's under <see cref="CollectorKind.Cheney"/>.</returns>
    /// <exception cref="ArgumentException"><paramref name="units"/> is below 1.</exception>
    public int Step(int units)
    {
        // With nothing young, a generational cycle can find garbage only among the old.
        units = CheckedUnits(units);
        StopProgram();
        return Slice(units, full: Allocator.NewBytes == 0);
    }

    /// <summary>Donates idle time: runs one slice if that is worth doing, so that allocation has less to do later.</summary>
    /// <returns>Whether a slice ran. After false the program may sleep.</returns>
    public bool Idle()
    {
        StopProgram();
        if (!Allocator.WantsIdleTime())
        {
            return UseSpareTime();
        }

        WorkedAtLeisure(Pauses.Donate(Allocator.SliceUnits, Donation.Idle), isAskedFor: false);
        return true;
    }

    /// <summary>Frees every object that is garbage now, and compacts a fragmented arena, in as many slices as that takes, one straight after another.</summary>
    public void Collect()
    {
        StopProgram();
        while (Collector.Phase != CollectorPhase.Idle)
        {
            Slice(Allocator.SliceUnits, full: true);
        }

        do
        {
            Slice(Allocator.SliceUnits, full: true);
        }
        while (Collector.Phase != CollectorPhase.Idle);
    }

    /// <summary>Counts the allocated objects, garbage that is not yet freed included. It walks the whole arena.</summary>
    public int CountObjects()
    {
        ReleaseBuffer();
        int count = 0;
        for (int address = Collector.NextObject(0); address != 0; address = Collector.NextObject(address))
        {
            count++;
        }

        return count;
    }

    /// <summary>Whether an address is in the unused end of the buffer, whose zeros a walk takes for empty objects.</summary>
    internal bool IsUnusedBuffer(int address) => address >= Allocator.Top && address < Allocator.BufferEnd;

    /// <summary>Gives the unused end of the buffer back, so that every byte of the arena is in some block.</summary>
    internal void ReleaseBuffer() => Allocator.ReleaseBuffer();

    /// <summary>Ends the life of every Ref.</summary>
    [Kernel]
    internal void ExpireRefs() => Stamp = (Stamp + 2) & int.MaxValue;

    /// <summary>Comes before the program's call that may move or free objects.</summary>
    internal void StopProgram()
    {
        ExpireRefs();
        Allocator.ReleaseBuffer();
    }

    /// <summary>One slice that the program has asked for, after <see cref="StopProgram"/>.</summary>
    internal int Slice(int units, bool full)
    {
        units = Pauses.Donate(units, full ? Donation.FullCycle : Donation.Cycle);
        WorkedAtLeisure(units, isAskedFor: true);
        return units;
    }

    /// <summary>Counts a failed allocation, and returns the exception that explains it.</summary>
    internal Exception Refuse(int refs, int bytes)
    {
        Failures.Record(SizeOf(refs, bytes));
        return Failures.Explain();
    }

    /// <summary>The collector has done some units where the program has no deadline to keep: in Step or Collect if it asked for them.</summary>
    internal virtual void WorkedAtLeisure(int units, bool isAskedFor)
    {
    }

    /// <summary>Is offered the idle time that the collector does not want. Returns whether it did something.</summary>
    internal virtual bool UseSpareTime() => false;

    /// <summary>Straight after a full cycle: the bytes of the objects that the program can reach.</summary>
    internal virtual int BytesInUseByProgram() => _capacityBytes - FreeBytes;

    private static int CheckedUnits(int units) => units < 1 ? throw Misuse.BadUnits(units) : units < MaxSliceUnits ? units : MaxSliceUnits;
}
