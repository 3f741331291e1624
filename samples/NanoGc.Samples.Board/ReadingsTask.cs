using System;
using NanoGc.Board;
using NanoGc.Objects;
using NanoGc.Persistence;

namespace NanoGc.Samples.Board;

/// <summary>
/// Puts readings in a logbook each period. The receiver is out of reach until a backlog has built up, and then takes half of it.
/// Each reading is checked as it leaves, and the whole logbook at every boot.
/// </summary>
public sealed class ReadingsTask : IPeriodicTask
{
    private const int ReadingBytes = 32;
    private const int ReadingsPerPeriod = 4;
    private const int SentPerPeriod = 2 * ReadingsPerPeriod;

    [Root]
    private static Logbook? s_logbook;

    private readonly int _backlog;
    private readonly int _recovered;
    private readonly int _checkedAtBoot;
    private bool _isInReach;
    private int _dropped;

    /// <summary>Checks what <see cref="ObjectHeap.Open"/> recovered, and counts the boot.</summary>
    /// <exception cref="InvalidOperationException">A reading is not what was committed.</exception>
    public ReadingsTask(PersistentHeap heap)
    {
        s_logbook ??= new Logbook();
        if (MessageQueue.IsIn(heap, 0))
        {
            UntypedReadings.MoveTo(s_logbook, heap);
        }

        s_logbook.CheckAll();
        s_logbook.Boots++;
        _recovered = s_logbook.Total;
        _checkedAtBoot = s_logbook.Unsent;

        // The last commit keeps its own readings alive, so up to twice this is live.
        _backlog = SentPerPeriod + (heap.CapacityBytes / 8 / ReadingBytes);
    }

    /// <summary>The firmware's queue mode: boots, and runs the task for a time.</summary>
    public static void Start(Startup startup, long nanoseconds)
    {
        PersistentHeap heap = startup.Recover((store, options) => ObjectHeap.Open(store, options), RefuseForeign);
        new PeriodicLoop(startup, heap, new ReadingsTask(heap)) { CommitsEarly = false }.Run(nanoseconds);
    }

    public void Run()
    {
        Logbook logbook = s_logbook!;
        for (int count = 0; count < ReadingsPerPeriod; count++)
        {
            try
            {
                logbook.Add();
            }
            catch (ArenaFullException)
            {
                _dropped++;
            }
        }

        _isInReach = logbook.Unsent > (_isInReach ? _backlog / 2 : _backlog);
        for (int count = 0; count < SentPerPeriod && _isInReach && logbook.Unsent > 0; count++)
        {
            logbook.SendOldest();
        }
    }

    public string Describe() =>
        "queue: boot " + s_logbook!.Boots + " recovered " + _recovered + " readings, the " + _checkedAtBoot + " unsent all intact; "
        + s_logbook.Total + " committed now, " + _dropped + " dropped";

    // The classes' objects hang from the last root, so only version 0.1's queue has any business in another.
    private static void RefuseForeign(Heap heap)
    {
        for (int root = MessageQueue.IsIn(heap, 0) ? 1 : 0; root < Heap.RootCount - 1; root++)
        {
            if (heap.GetRoot(root) != Ref.Null)
            {
                throw new ForeignHeapException("Its heap is not the queue's.");
            }
        }
    }
}
