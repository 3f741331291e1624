using System;
using System.ComponentModel;
using NanoGc.Collectors;
using NanoGc.Memory;

namespace NanoGc.Kernel;

/// <summary>
/// The owner of allocation. It places objects, counts what it has placed, asks the pacer how much more it may place,
/// and drives the collector. It never pauses the program itself: when a slice is due <see cref="TryPlace"/> returns 0,
/// and the shell calls <see cref="Work"/> between its signals and then <see cref="Place"/>.
/// Other classes read its fields, and none writes them. It is public for rewritten code alone.
/// </summary>
[Kernel]
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Allocator
{
    internal readonly Collector Collector;
    internal readonly Barriers Barriers;

    /// <summary>Small objects are placed one after another in a buffer, which is unused from here up to its end. Both are 0 with none.</summary>
    internal int Top;
    internal int BufferEnd;

    /// <summary>Bytes handed out since the last cycle began, and before that since the heap was opened.</summary>
    internal int NewBytes;
    internal long EarlierBytes;

    /// <summary>Slots plus four for each object, allocated since the last full cycle began.</summary>
    internal int NewWork;

    /// <summary>Eight times the running mean of the sizes asked for.</summary>
    internal int TypicalSizeTimes8;

    internal int SliceUnits;
    internal int Cycles;
    internal int Compactions;

    /// <summary>The free bytes that there would be if nothing had been allocated or freed.</summary>
    internal int Baseline;

    private const int MaxBufferedObjectBytes = 32;
    private const int MaxBufferBytes = 256;

    private readonly Arena _arena;
    private readonly byte[] _bytes;
    private readonly Pacer _pacer;
    private readonly bool _isPaced;
    private readonly bool _isAutomatic;

    // The pacer's credit covers the buffer up to the limit, and so many bytes more.
    private int _limit;
    private int _credit;

    private int _nextBufferBytes;
    private bool _marksNewObjects;

    // Marking never walks the blocks, so a buffer can stay open through its slices.
    private bool _staysOpen;

    // The size of an allocation that found no room, until a cycle or a compaction has done what it can for that.
    private int _wantedBytes;

    internal Allocator(Collector collector, int reserveBytes, int allocationsPerSlice, bool isAutomatic)
    {
        Collector = collector;
        Barriers = new Barriers(collector);
        Baseline = collector.FreeBytes;
        _arena = collector.Arena;
        _bytes = _arena.Bytes;
        _pacer = new Pacer(this, collector, reserveBytes, allocationsPerSlice);
        _isAutomatic = isAutomatic;
        _isPaced = isAutomatic && !collector.StopsTheWorld;
    }

    internal int FreeBytes => Collector.FreeBytes + BufferEnd - Top;

    /// <summary>Whether a full cycle has left only live objects, and nothing has changed since.</summary>
    internal bool IsAllLive => Barriers.HasSameRoots && NewBytes == 0 && Collector.Phase == CollectorPhase.Idle;

    /// <summary>Places an object with null slots and zero bytes. It moves and frees nothing.</summary>
    /// <param name="refs">Its reference slots.</param>
    /// <param name="bytes">Its bytes.</param>
    /// <returns>Its address; or 0 if a slice is due first, there is no room, or no object has that shape.</returns>
    public int TryPlace(int refs, int bytes)
    {
        if (((refs | bytes) & -Header.SmallLimit) != 0)
        {
            return Refill(refs, bytes, Header.SizeOf(refs, bytes));
        }

        int address = Top;
        int end = address + ((refs + refs + bytes + 9) & ~7);
        if (end > _limit)
        {
            return end <= BufferEnd && _staysOpen ? 0 : Refill(refs, bytes, end - address);
        }

        Top = end;
        byte[] arena = _bytes;
        arena[address] = (byte)refs;
        arena[address + 1] = (byte)bytes;
        if (_marksNewObjects)
        {
            arena[address >> 6] |= (byte)(1 << ((address >> 3) & 7));
        }

        return address;
    }

    /// <summary>Places an object that is paid for, in the open buffer or a new one. Returns 0 if there is no room.</summary>
    internal int Place(int refs, int bytes, int size, bool thoroughly)
    {
        if (BufferEnd == 0 && !OpenBuffer(refs, size, thoroughly))
        {
            return 0;
        }

        int address = Top;
        int end = Top = address + size;
        int covered = _credit < BufferEnd - end ? _credit : BufferEnd - end;
        _credit -= covered;
        _limit = end + covered;
        _staysOpen = _marksNewObjects && _isPaced && Collector.Phase == CollectorPhase.Marking;

        byte[] arena = _bytes;
        if ((refs | bytes) < Header.SmallLimit)
        {
            arena[address] = (byte)refs;
            arena[address + 1] = (byte)bytes;
        }
        else
        {
            arena[address] = Header.Large;
            _arena.Write16(address + 2, refs);
            _arena.Write16(address + 4, bytes);
        }

        if (_marksNewObjects)
        {
            arena[address >> 6] |= (byte)(1 << ((address >> 3) & 7));
        }

        return address;
    }

    internal void SetSliceUnits(int units) => SliceUnits = units;

    /// <summary>Gives the unused end of the buffer back, so that every byte of the arena is in some block.</summary>
    internal void ReleaseBuffer()
    {
        if (Top != BufferEnd)
        {
            Collector.Release(Top, BufferEnd);
            NewBytes -= BufferEnd - Top;
        }

        Top = _limit = BufferEnd = _nextBufferBytes = 0;
    }

    /// <summary>Starts a cycle. Without <paramref name="full"/> it may trace only part of the heap.</summary>
    internal void StartCycle(bool full)
    {
        Collector collector = Collector;
        collector.StartCycle(full || _wantedBytes != 0 || _pacer.NeedsFullCycle());
        _pacer.CycleStarted();
        if (collector.IsFullCycle)
        {
            Barriers.BeginQuiet();
        }
        else if (NewBytes != 0)
        {
            Barriers.EndQuiet();
        }

        EarlierBytes += NewBytes;
        NewBytes = 0;
        NewWork = collector.IsFullCycle ? 0 : NewWork < Pacer.MostWork ? NewWork : Pacer.MostWork;
        Barriers.Refresh();
    }

    /// <summary>Starts a compaction if one is needed: for an allocation that found no room or, in donated time, by the pacer's choice.</summary>
    internal bool TryStartCompaction(bool isDonated)
    {
        Collector collector = Collector;
        bool isUrgent = _wantedBytes != 0 && collector.IsFragmented(_wantedBytes);
        _wantedBytes = 0;

        // After a minor cycle, what parts the holes may be old garbage.
        if (!isUrgent && !(isDonated && collector.IsFullCycle && _pacer.IsCompactionWorthwhile()))
        {
            return false;
        }

        collector.StartCompaction(isUrgent);
        _pacer.CompactionStarted();
        Barriers.Refresh();
        return true;
    }

    /// <summary>Whether idle time would be well spent on a slice.</summary>
    internal bool WantsIdleTime() => _isPaced && (Collector.Phase != CollectorPhase.Idle || WantsCycle() || _pacer.IsCompactionWorthwhile());

    internal bool WantsCycle() => _pacer.IsCycleWorthwhile() || _wantedBytes != 0;

    /// <summary>Advances what is under way by at most so many units, stopping where the phase changes. Returns how many.</summary>
    internal int Work(int units, bool isDonated)
    {
        Collector collector = Collector;
        CollectorPhase phase = collector.Phase;
        int done = collector.Advance(units);
        _credit = _pacer.Worked(done);
        if (collector.Phase != phase)
        {
            EndPhase(phase, isDonated);
        }

        return done;
    }

    /// <summary>An allocation has found no room. Later cycles start sooner, and the next to end makes a block for it if that can be done.</summary>
    internal void Want(int size)
    {
        _pacer.Outrun();
        _wantedBytes = size;
    }

    /// <summary>Moves the kernel's numbers to the arena's state block, or from it.</summary>
    internal void Exchange(StateBlock state)
    {
        int free = Collector.FreeBytes;
        int newBytes = NewBytes;
        Cycles = state.Exchange(Cycles);
        NewWork = state.Exchange(NewWork);
        NewBytes = state.Exchange(NewBytes);
        _pacer.Exchange(state);
        _arena.Roots.Exchange(state);
        Collector.Exchange(state);
        _arena.Transaction?.Log.Exchange(state);

        // From here on, version 1 of the format has zeros. The copying collectors have room for only the first.
        int pace = state.Exchange(TypicalSizeTimes8 | (_pacer.SlackShare() << 20));
        if (Collector.Compactor is { } compactor)
        {
            compactor.Exchange(state);
            int needs = state.Exchange((_wantedBytes >> 3) | (_pacer.DebtWords << 13));
            _wantedBytes = (needs & 0x1FFF) << 3;
            _pacer.Owe(needs >> 13);
        }

        if (state.IsLoading)
        {
            TypicalSizeTimes8 = pace & 0xFFFFF;
            _pacer.SetSlackShare(pace >> 20);
            EarlierBytes += newBytes - NewBytes;
            Baseline += Collector.FreeBytes - free;
            _credit = 0;
            Barriers.EndQuiet();
        }
    }

    /// <summary>Closes the buffer, and places the object in a new one unless a slice is due. Failing twice is as failing once.</summary>
    private int Refill(int refs, int bytes, int size)
    {
        if (Top != BufferEnd)
        {
            ReleaseBuffer();
        }

        Top = _limit = BufferEnd = 0;

        // In a cycle the end of the credit means a slice, unless the program keeps its own pace.
        int credit = _credit > size ? _credit - size
            : !_isPaced ? Collector.CapacityBytes
            : Collector.Phase == CollectorPhase.Idle || _pacer.IsSelfPaced ? _pacer.CreditAfter(size) : -1;
        if (credit < 0 || size == 0)
        {
            return 0;
        }

        int earlier = _credit;
        _credit = credit;
        int address = Place(refs, bytes, size, thoroughly: !_isAutomatic);
        if (address == 0)
        {
            _credit = earlier;
        }

        return address;
    }

    /// <summary>Reserves zeroed room for an object, and for some like it while the program goes on allocating them.</summary>
    private bool OpenBuffer(int refs, int size, bool thoroughly)
    {
        Collector collector = Collector;

        // A buffer outlasts its credit only while allocation runs the marking slices.
        int more = _credit < _nextBufferBytes && (collector.Phase != CollectorPhase.Marking || _pacer.IsSelfPaced) ? _credit : _nextBufferBytes;
        int address = collector.Reserve(size, size <= MaxBufferedObjectBytes ? size + more - (more % size) : size, thoroughly);
        if (address == 0)
        {
            return false;
        }

        int end = BufferEnd = collector.ReservedEnd;
        Top = address;
        Array.Clear(_bytes, address, end - address);
        _marksNewObjects = collector.MarksNewObjects;
        if (_nextBufferBytes < MaxBufferBytes - (2 * MaxBufferedObjectBytes))
        {
            _nextBufferBytes += (_nextBufferBytes >> 2) + 8;
        }

        // The objects that will follow are not known yet; a word of small ones is at most about five units.
        more = end - address - size;
        NewWork += refs + 4 + ((5 * more) >> 3);
        NewBytes += end - address;
        TypicalSizeTimes8 += size - (TypicalSizeTimes8 >> 3);
        _arena.Transaction?.Reserved(address, end, more == 0 ? address + 8 : end, _marksNewObjects);
        return true;
    }

    private void EndPhase(CollectorPhase ended, bool isDonated)
    {
        Barriers.Refresh();
        if (ended == CollectorPhase.Compacting)
        {
            Compactions++;
        }
        else if (Collector.Phase == CollectorPhase.Idle)
        {
            Cycles++;
            _pacer.CycleEnded();
            TryStartCompaction(isDonated);
        }
    }
}
