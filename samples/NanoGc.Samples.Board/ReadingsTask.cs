using System;
using NanoGc.Board;
using NanoGc.Persistence;

namespace NanoGc.Samples.Board;

/// <summary>
/// Puts a reading in the queue each period. The receiver is out of reach until a backlog has built up, and then takes half of it.
/// A reading's bytes follow from its number, so each is checked as it leaves, and the whole queue at every boot.
/// </summary>
public sealed class ReadingsTask : IPeriodicTask, IUplink
{
    private const int ReadingBytes = 20;
    private const int ReadingsPerPeriod = 4;
    private const int SentPerPeriod = 2 * ReadingsPerPeriod;

    private readonly byte[] _reading = new byte[ReadingBytes];
    private readonly byte[] _part = new byte[MessageQueue.MaxPartBytes];
    private readonly PersistentHeap _heap;
    private readonly MessageQueue _queue;
    private readonly int _backlog;
    private readonly int _recovered;
    private readonly int _checkedAtBoot;
    private bool _isInReach;
    private int _dropped;

    /// <summary>Checks what the heap recovered, and counts the boot.</summary>
    /// <exception cref="ForeignHeapException">The heap holds another program's objects.</exception>
    /// <exception cref="InvalidOperationException">A reading is not what was committed.</exception>
    public ReadingsTask(PersistentHeap heap)
    {
        CheckIsOurs(heap);
        _heap = heap;
        _queue = new MessageQueue(heap);
        _recovered = Total;
        _checkedAtBoot = _queue.Count;
        if (_checkedAtBoot > 0)
        {
            // Sending checks them all, and the abort puts them back.
            _queue.Send(this, _checkedAtBoot, _part);
            heap.Abort();
        }

        _queue.SetSource(_queue.Source + 1);

        // The last commit keeps its own readings alive, so up to twice this is live.
        _backlog = (2 * SentPerPeriod) + (heap.CapacityBytes / 8 / Heap.SizeOf(1, ReadingBytes + 1));
    }

    private int Total => _queue.FirstSequence + _queue.Count;

    /// <summary>The firmware's queue mode: boots, and runs the task for a time.</summary>
    public static void Start(Startup startup, long nanoseconds)
    {
        PersistentHeap heap = startup.Recover(PersistentHeap.OpenOrUpgrade, CheckIsOurs);
        new PeriodicLoop(startup, heap, new ReadingsTask(heap)) { CommitsEarly = false }.Run(nanoseconds);
    }

    public void Run()
    {
        for (int count = 0; count < ReadingsPerPeriod; count++)
        {
            int number = Total;
            for (int i = 0; i < ReadingBytes; i++)
            {
                _reading[i] = ByteOf(number, i);
            }

            _dropped += _queue.TryAdd(_reading, ReadingBytes, endsMessage: true) ? 0 : 1;
        }

        for (int wanted = Accepts(_queue.Count, isUrgent: false); wanted > 0; wanted--)
        {
            // The last commit keeps its readings alive, and would keep all that they lead to.
            Ref oldest = _heap.GetRef(_heap.GetRoot(0), 0);
            _queue.Send(this, 1, _part);
            _heap.SetRef(oldest, 0, Ref.Null);
        }
    }

    public string Describe() =>
        "queue: boot " + _queue.Source + " recovered " + _recovered + " readings, the " + _checkedAtBoot + " unsent all intact; "
        + Total + " committed now, " + _dropped + " dropped";

    public int Accepts(int waiting, bool isUrgent)
    {
        _isInReach = waiting > (_isInReach ? _backlog / 2 : _backlog);
        return _isInReach ? SentPerPeriod : 0;
    }

    public void Send(int sequence, int offset, byte[] buffer, int count, bool endsMessage)
    {
        bool isIntact = count == ReadingBytes && endsMessage;
        for (int i = 0; i < count && isIntact; i++)
        {
            isIntact = buffer[i] == ByteOf(sequence, i);
        }

        if (!isIntact)
        {
            throw new InvalidOperationException("reading " + sequence + " is CORRUPT");
        }
    }

    private static void CheckIsOurs(Heap heap)
    {
        if (!MessageQueue.IsIn(heap, 0) && HasRoots(heap))
        {
            throw new ForeignHeapException("Its heap is not the queue's.");
        }
    }

    private static byte ByteOf(int number, int index) => (byte)((number >> ((index & 3) << 3)) + index);

    private static bool HasRoots(Heap heap)
    {
        for (int root = 0; root < Heap.RootCount; root++)
        {
            if (heap.GetRoot(root) != Ref.Null)
            {
                return true;
            }
        }

        return false;
    }
}
