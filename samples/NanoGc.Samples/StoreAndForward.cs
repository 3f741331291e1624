using NanoGc.Persistence;

namespace NanoGc.Samples;

/// <summary>
/// The main loop of a sensor that is often offline: it stores each message durably, and forwards what it has when
/// the receiver can be reached. Give its heap <see cref="OverrunPolicy.Fail"/>, and no pause passes the budget:
/// when there is no room the message waits, while the collector catches up or the queue drains.
/// </summary>
public sealed class StoreAndForward
{
    // The cycle under way, a minor cycle and a full one: after those no garbage is left.
    private const int CyclesToProveFull = 3;

    private const int Flowing = -1;

    private readonly PersistentHeap _heap;
    private readonly IMessageQueue _queue;
    private readonly ISensor _sensor;
    private readonly IUplink _uplink;
    private readonly byte[] _buffer = new byte[MessageQueue.MaxPartBytes];
    private readonly int _sliceUnits;
    private readonly int _checkpointUnits;

    private int _stride = 8;
    private int _unitsAtStride;
    private int _cyclesAtStall = Flowing;

    /// <summary>Keeps the messages in a <see cref="MessageQueue"/> in root 0.</summary>
    public StoreAndForward(PersistentHeap heap, ISensor sensor, IUplink uplink)
        : this(heap, new MessageQueue(heap), sensor, uplink)
    {
    }

    /// <summary>Takes over a heap that has just been opened, and its slice and checkpoint sizes.</summary>
    public StoreAndForward(PersistentHeap heap, IMessageQueue queue, ISensor sensor, IUplink uplink)
    {
        _heap = heap;
        _queue = queue;
        _sensor = sensor;
        _uplink = uplink;
        _sliceUnits = heap.SliceUnits;
        _checkpointUnits = heap.CheckpointUnits;
        LengthenStride();
    }

    /// <summary>The queue, where it is the untyped one.</summary>
    public MessageQueue Queue => (MessageQueue)_queue;

    /// <summary>Does one round: a burst or a part, its commit, and a slice of idle time. Returns false if there was nothing to do.</summary>
    /// <exception cref="ArenaFullException">One message is too long for the arena.</exception>
    public bool RunOnce()
    {
        int count = _sensor.Read(_queue.Position, _buffer, Smaller(2 * _stride, _buffer.Length), out bool endsMessage);
        int waiting = _queue.Count;
        int burst = waiting > 0 ? _uplink.Accepts(waiting, count < 0 || _cyclesAtStall != Flowing) : 0;
        if (burst > 0)
        {
            _queue.Send(_uplink, burst, _buffer);
        }
        else if (count < 0)
        {
            return false;
        }
        else if (!_queue.TryAdd(_buffer, count, endsMessage))
        {
            return MakeRoom(waiting);
        }

        _cyclesAtStall = Flowing;
        _heap.Commit();
        _heap.Idle();
        LengthenStride();
        return true;
    }

    private static int Smaller(int a, int b) => a < b ? a : b;

    /// <summary>Power that has just come back may not stay. So the first writes are small, and each round doubles them.</summary>
    private void LengthenStride()
    {
        _stride = Smaller(2 * _stride, 1 << 26);
        _unitsAtStride = 0;
        _heap.SliceUnits = Smaller(_stride >> 2, _sliceUnits);
        _heap.CheckpointUnits = Smaller(_stride >> 2, _checkpointUnits);
    }

    private bool MakeRoom(int waiting)
    {
        if (_cyclesAtStall == Flowing)
        {
            // Draining comes first. Short power might never reach it if a cycle did.
            _cyclesAtStall = _heap.Statistics.Cycles;
            return true;
        }

        if (_heap.Statistics.Cycles - _cyclesAtStall < CyclesToProveFull)
        {
            // Small slices would never reach a checkpoint whose distance doubled after each of them.
            _unitsAtStride += _heap.Step(_heap.SliceUnits);
            if (_unitsAtStride >= _heap.CheckpointUnits)
            {
                LengthenStride();
            }

            return true;
        }

        // With messages waiting there will be room once the receiver is back.
        return waiting > 0 ? false : throw new ArenaFullException("The arena is full: one message is too long for it.");
    }
}
