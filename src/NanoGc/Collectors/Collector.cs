using NanoGc.Memory;

namespace NanoGc.Collectors;

/// <summary>
/// An algorithm over the arena. It hands out space, hears the program's stores through barriers, and works only
/// inside <see cref="Advance"/>. Whenever that is called, every byte that it handed out is an object or was released.
/// </summary>
[Kernel]
internal abstract class Collector(Arena arena)
{
    public readonly Arena Arena = arena;

    public CollectorPhase Phase;

    /// <summary>Whether <see cref="RecordStore"/> must be called. A field, so that an idle barrier costs no call.</summary>
    public bool WatchesStores;

    /// <summary>Whether <see cref="RecordWrite"/> must be called.</summary>
    public bool WatchesWrites;

    /// <summary>The end of the space that <see cref="Reserve"/> last handed out.</summary>
    public int ReservedEnd;

    /// <summary>Whether objects placed in that space must get their mark bit.</summary>
    public bool MarksNewObjects;

    public abstract int CapacityBytes { get; }

    public abstract int FreeBytes { get; }

    /// <summary>Whether the program must not run in the middle of a cycle.</summary>
    public virtual bool StopsTheWorld => false;

    /// <summary>Whether a cycle leaves forwarding addresses, which reads must follow.</summary>
    public virtual bool Copies => false;

    /// <summary>Null where every cycle leaves the free bytes in one block.</summary>
    public virtual Compactor? Compactor => null;

    /// <summary>Whether the present or last cycle traces the whole heap.</summary>
    public virtual bool IsFullCycle => true;

    /// <summary>
    /// Hands out at least <paramref name="size"/> bytes and at most <paramref name="wanted"/>, and returns their
    /// address; 0 if there is no room. It is constant work unless <paramref name="thoroughly"/> is set.
    /// </summary>
    public abstract int Reserve(int size, int wanted, bool thoroughly);

    /// <summary>Whether <see cref="Reserve"/> would find room without being thorough.</summary>
    public abstract bool HasRoom(int size);

    /// <summary>Whether no block has this size, which the free bytes would hold.</summary>
    public virtual bool IsFragmented(int size) => false;

    /// <summary>The largest object that one block could hold, if the unused end of the last reservation were taken back.</summary>
    public abstract int LargestBlock(int unusedStart, int unusedEnd);

    /// <summary>Starts to join the free blocks, between cycles and in constant time. It is asked only where <see cref="IsFragmented"/> can hold.</summary>
    public virtual void StartCompaction(bool isUrgent)
    {
    }

    /// <summary>Takes back the unused end of the last reservation.</summary>
    public abstract void Release(int start, int end);

    /// <summary>Starts a cycle, in constant time. Without <paramref name="full"/> it may trace only part of the heap.</summary>
    public abstract void StartCycle(bool full);

    /// <summary>Does at least one and at most so many units, stopping where the phase changes. Returns how many.</summary>
    public abstract int Advance(int units);

    /// <summary>The write barrier: a slot of the holder (0 for the root node) now holds a target that is not null.</summary>
    public virtual void RecordStore(int holder, int slot, int target)
    {
    }

    /// <summary>Some of the holder's slots or bytes have just been written.</summary>
    public virtual void RecordWrite(int holder, int address, int count)
    {
    }

    /// <summary>
    /// Bounds the units of a full cycle, from those of the last one and what has been allocated since it began:
    /// <paramref name="newWork"/> is the count of slots plus four for each object.
    /// </summary>
    public abstract int EstimateCycle(int lastUnits, int newWork, int newBytes);

    /// <summary>Walks the allocated objects: returns the one after <paramref name="previous"/> (0 for the first), or 0.</summary>
    public abstract int NextObject(int previous);

    public virtual void Exchange(StateBlock state) => Phase = (CollectorPhase)state.Exchange((int)Phase);
}
