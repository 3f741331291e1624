using System;
using NanoGc.Objects;

namespace NanoGc.Samples.Classes;

/// <summary>
/// The queue for <see cref="StoreAndForward"/>, written with classes. A message is a chain of parts, so a long one can be
/// committed a part at a time. If the image has an untyped <see cref="MessageQueue"/> in root 0, its messages go out first.
/// </summary>
public sealed class Outbox : IMessageQueue
{
    [Root]
    private static State? s_state;

    private readonly Heap _heap;
    private MessageQueue? _earlier;

    /// <param name="heap">What <see cref="ObjectHeap.Open"/> returned.</param>
    public Outbox(Heap heap)
    {
        _heap = heap;
        _earlier = MessageQueue.IsIn(heap, 0) ? new MessageQueue(heap) : null;
        s_state ??= _earlier == null
            ? new State()
            : new State { FirstSequence = _earlier.FirstSequence + _earlier.Count, Position = _earlier.Position - _earlier.DraftBytes };
    }

    public int Count => s_state!.Messages.Count + (_earlier != null ? _earlier.Count : 0);

    public int Position => s_state!.Position;

    public bool TryAdd(byte[] buffer, int count, bool endsMessage)
    {
        State state = s_state!;
        Part part;
        try
        {
            part = new Part(count);
            if (endsMessage)
            {
                state.Messages.Enqueue(state.DraftStart ?? part);
            }
        }
        catch (ArenaFullException)
        {
            return false;
        }

        Array.Copy(buffer, part.Bytes, count);
        state.DraftEnd?.Next = part;
        state.DraftStart = endsMessage ? null : state.DraftStart ?? part;
        state.DraftEnd = endsMessage ? null : part;
        state.Position += count;
        return true;
    }

    public void Send(IUplink uplink, int messages, byte[] buffer)
    {
        for (messages -= SendEarlier(uplink, messages, buffer); messages > 0 && s_state!.Messages.TryDequeue(out Part? part); messages--)
        {
            for (int offset = 0; part != null; offset += part.Bytes.Length, part = part.Next)
            {
                Array.Copy(part.Bytes, buffer, part.Bytes.Length);
                uplink.Send(s_state.FirstSequence, offset, buffer, part.Bytes.Length, part.Next == null);
            }

            s_state.FirstSequence++;
        }
    }

    private int SendEarlier(IUplink uplink, int messages, byte[] buffer)
    {
        if (_earlier == null)
        {
            return 0;
        }

        int waiting = _earlier.Count;
        _earlier.Send(uplink, messages, buffer);
        if (_earlier.Count == 0)
        {
            _heap.SetRoot(0, Ref.Null);
            _earlier = null;
        }

        return waiting < messages ? waiting : messages;
    }

    [InArena]
    private sealed class State
    {
        public readonly ArenaQueue<Part> Messages = new();
        public int FirstSequence;
        public int Position;

        // The message that is still being added.
        public Part? DraftStart;
        public Part? DraftEnd;
    }

    [InArena]
    private sealed class Part(int count)
    {
        public readonly byte[] Bytes = new byte[count];
        public Part? Next;
    }
}
