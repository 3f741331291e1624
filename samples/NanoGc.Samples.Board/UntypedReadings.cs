using System;

namespace NanoGc.Samples.Board;

/// <summary>Takes over the readings that version 0.1's firmware kept in a <see cref="MessageQueue"/>, in root 0.</summary>
internal sealed class UntypedReadings : IUplink
{
    private const int ReadingBytes = 20;

    /// <summary>Checks each reading, and moves it to an empty logbook. The next commit makes that durable, all or none.</summary>
    public static void MoveTo(Logbook logbook, Heap heap)
    {
        var queue = new MessageQueue(heap);
        int count = queue.Count;
        logbook.Boots = (int)queue.Source;
        logbook.Sent = queue.FirstSequence;
        queue.Send(new UntypedReadings(), count, new byte[MessageQueue.MaxPartBytes]);
        heap.SetRoot(0, Ref.Null);
        while (logbook.Unsent < count)
        {
            logbook.Add();
        }
    }

    public int Accepts(int waiting, bool isUrgent) => waiting;

    public void Send(int sequence, int offset, byte[] buffer, int count, bool endsMessage)
    {
        bool isIntact = count == ReadingBytes && endsMessage;
        for (int i = 0; i < count && isIntact; i++)
        {
            isIntact = buffer[i] == (byte)((sequence >> ((i & 3) << 3)) + i);
        }

        if (!isIntact)
        {
            throw new InvalidOperationException("reading " + sequence + " is CORRUPT");
        }
    }
}
