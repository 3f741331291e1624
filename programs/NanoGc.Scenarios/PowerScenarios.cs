using NanoGc.Persistence;
using NanoGc.Samples;
using NanoGc.Testing;

namespace NanoGc.Scenarios;

/// <summary>What a persistent heap promises when power is short.</summary>
public static class PowerScenarios
{
    /// <summary>The queue sample delivers every message once and in order, with power cut after about every 900 bytes.</summary>
    public static string Queue(CollectorKind collector, bool onFlash)
    {
        var rig = new Rig(new HeapOptions { ArenaBytes = 2048, Collector = collector, SliceUnits = 16, OnOverrun = OverrunPolicy.Fail }, onFlash);
        var ends = new QueueEnds();
        var dice = new Dice(5);
        int resumed = 0;
        rig.Boot();
        for (int cuts = 0; ; cuts++)
        {
            Expect.That(cuts < 2000, "the queue to make progress");
            try
            {
                PersistentHeap heap = rig.Boot(500 + dice.Below(800));
                resumed += heap.ResumedCycle ? 1 : 0;
                var board = new StoreAndForward(heap, ends, ends);
                while (board.RunOnce())
                {
                    Expect.That(heap.Statistics.Overruns == 0 || collector == CollectorKind.Cheney, "no overrun");
                }

                Expect.Equal(QueueEnds.Messages, ends.Received, "the messages received");
                Expect.That(cuts > 20 && resumed > 0 && heap.Statistics.Cycles > 2, "many cuts, some of them inside a cycle");
                return cuts + " cuts, " + resumed + " resumed, " + HeapScenarios.Digest(heap);
            }
            catch (PowerCutException)
            {
                // The next turn of the loop reboots.
            }
        }
    }

    /// <summary>Each powered interval has room for under a tenth of a cycle, and a transaction open that never commits.</summary>
    public static string ShortIntervals(CollectorKind collector, bool onFlash)
    {
        const int Nodes = 60;
        var rig = new Rig(new HeapOptions { ArenaBytes = 2560, Collector = collector, AutomaticCollection = false }, onFlash);
        PersistentHeap heap = rig.Boot();
        for (int count = 0; count < Nodes; count++)
        {
            heap.Allocate(1, 4);
            Ref node = heap.Allocate(1, 4);
            heap.SetRef(node, 0, heap.GetRoot(0));
            heap.SetRoot(0, node);
        }

        heap.Commit();
        int reboots = 0;
        for (; heap.Statistics.Cycles == 0; reboots++)
        {
            Expect.That(reboots < 400, "the cycle to finish");
            heap.SetInt32(heap.GetRoot(0), 0, -1);
            heap.Step(6);
            Expect.That(heap.Checkpoint(), "a checkpoint inside the open transaction");
            heap = rig.Boot();
            Expect.Equal(0, heap.GetInt32(heap.GetRoot(0), 0), "the field that was never committed");
            Expect.That(heap.ResumedCycle == (heap.Statistics.Cycles == 0), "each reboot to continue the cycle");
        }

        Expect.That(reboots > 10 || collector == CollectorKind.Cheney, "the cycle to span more than ten intervals");
        Expect.Equal(Nodes, heap.CountObjects(), "the objects left");
        return reboots + " reboots, " + HeapScenarios.Digest(heap);
    }

    /// <summary>In a full arena, a transaction of any size can drop references, be aborted and be committed.</summary>
    public static string FullArena(CollectorKind collector, bool onFlash)
    {
        const int Slots = 60;
        var rig = new Rig(new HeapOptions { ArenaBytes = 2048, Collector = collector }, onFlash);
        PersistentHeap heap = rig.Boot();
        heap.SetRoot(0, heap.Allocate(Slots, 0));
        int count = 1;
        for (Ref node; (node = heap.TryAllocate(1, 0)) != Ref.Null; count++)
        {
            heap.SetRef(node, 0, heap.GetRef(heap.GetRoot(0), count % Slots));
            heap.SetRef(heap.GetRoot(0), count % Slots, node);
        }

        heap.Commit();
        for (int round = 0; round < 2; round++)
        {
            heap.Abort();
            for (int slot = 0; slot < Slots; slot++)
            {
                Expect.That(heap.GetRef(heap.GetRoot(0), slot) != Ref.Null, "the committed slots");
                heap.SetRef(heap.GetRoot(0), slot, Ref.Null);
            }

            heap.Collect();
            Expect.Equal(count, heap.CountObjects(), "the objects while an abort could bring them back");
        }

        heap.Commit();
        heap = rig.Boot();
        heap.Collect();
        Expect.Equal(1, heap.CountObjects(), "the objects after the commit");
        return HeapScenarios.Digest(heap);
    }

    /// <summary>Message N has 1 + 37N mod 150 bytes, and the byte at position P of the stream is 7P.</summary>
    internal sealed class QueueEnds : ISensor, IUplink
    {
        public const int Messages = 60;

        private int _receivedBytes;

        public int Received { get; private set; }

        public int Read(int position, byte[] buffer, int most, out bool endsMessage)
        {
            int end = 0;
            for (int message = 0; message < Messages && end <= position; message++)
            {
                end += Length(message);
            }

            endsMessage = end - position <= most;
            int count = endsMessage ? end - position : most;
            for (int index = 0; index < count; index++)
            {
                buffer[index] = (byte)(7 * (position + index));
            }

            return count > 0 ? count : -1;
        }

        public int Accepts(int waiting, bool isUrgent) => isUrgent || waiting > 4 ? waiting : 0;

        public void Send(int sequence, int offset, byte[] buffer, int count, bool endsMessage)
        {
            Expect.That(sequence <= Received, "no message to be skipped");
            for (int index = 0; index < count && sequence == Received; index++)
            {
                Expect.Equal((7 * (_receivedBytes + offset + index)) & 0xFF, buffer[index], "a byte of a message");
            }

            if (endsMessage && sequence == Received)
            {
                Expect.Equal(Length(Received++), offset + count, "a message's length");
                _receivedBytes += offset + count;
            }
        }

        private static int Length(int message) => 1 + (37 * message % 150);
    }
}
