using System;

namespace NanoGc.Samples;

/// <summary>
/// A first-in, first-out queue of messages in untyped objects. A message is a chain of small parts, so a long one needs no
/// long stretch of free memory, and can be committed a part at a time. The caller decides when to commit.
/// </summary>
public sealed class MessageQueue : IMessageQueue
{
    /// <summary>The longest message.</summary>
    public const int MaxMessageBytes = 24 * 1024;

    /// <summary>The longest part. With its header, link and flag it takes 128 bytes.</summary>
    public const int MaxPartBytes = 123;

    // The queue's slots: the parts of whole messages, and those of the message that is still being added.
    private const int Head = 0;
    private const int Tail = 1;
    private const int DraftHead = 2;
    private const int DraftTail = 3;

    // The queue's bytes. The tag tells it from other programs' objects.
    private const int TagField = 0;
    private const int FirstSequenceField = 4;
    private const int CountField = 8;
    private const int DraftBytesField = 12;
    private const int PositionField = 16;
    private const int SourceField = 20;
    private const int FieldBytes = 28;
    private const int Tag = 0x3151474E;

    // A part's slot, and its bytes: whether it ends its message, then its data.
    private const int Next = 0;
    private const int IsLastField = 0;
    private const int DataField = 1;

    private readonly Heap _heap;
    private readonly int _root;

    /// <summary>Finds the queue in a root, or creates it there if the root is null.</summary>
    /// <exception cref="InvalidOperationException">The root holds something else.</exception>
    public MessageQueue(Heap heap, int root = 0)
    {
        _heap = heap;
        _root = root;
        if (Queue == Ref.Null)
        {
            heap.SetRoot(root, heap.Allocate(DraftTail + 1, FieldBytes));
            heap.SetInt32(Queue, TagField, Tag);
        }
        else if (!IsIn(heap, root))
        {
            throw new InvalidOperationException("Root " + root + " of the heap holds something other than a message queue.");
        }
    }

    /// <summary>The number of whole messages.</summary>
    public int Count => _heap.GetInt32(Queue, CountField);

    /// <summary>The sequence number of the oldest message, counted from 0 since the queue was created.</summary>
    public int FirstSequence => _heap.GetInt32(Queue, FirstSequenceField);

    /// <summary>The bytes added since <see cref="SetSource"/>, so that after a reboot the source knows where to go on.</summary>
    public int Position => _heap.GetInt32(Queue, PositionField);

    /// <summary>The bytes of the message that is still being added.</summary>
    public int DraftBytes => _heap.GetInt32(Queue, DraftBytesField);

    /// <summary>The number given to <see cref="SetSource"/>.</summary>
    public long Source => ((long)_heap.GetInt32(Queue, SourceField + 4) << 32) + _heap.GetInt32(Queue, SourceField);

    private Ref Queue => _heap.GetRoot(_root);

    public static bool IsIn(Heap heap, int root)
    {
        Ref queue = heap.GetRoot(root);
        return queue != Ref.Null && heap.RefCount(queue) == DraftTail + 1 && heap.ByteCount(queue) == FieldBytes && heap.GetInt32(queue, TagField) == Tag;
    }

    /// <summary>Starts on another source. Whole messages stay, and an unfinished one is dropped.</summary>
    public void SetSource(long source)
    {
        Ref queue = Queue;
        ClearDraft(queue);
        _heap.SetInt32(queue, PositionField, 0);
        _heap.SetInt32(queue, SourceField, (int)source);
        _heap.SetInt32(queue, SourceField + 4, (int)((source - (int)source) >> 32));
    }

    /// <summary>Adds a part of a message, of at most <see cref="MaxPartBytes"/>. Returns false, and changes nothing, if there is no room.</summary>
    public bool TryAdd(byte[] buffer, int count, bool endsMessage)
    {
        int messageBytes = DraftBytes + count;
        if (count > MaxPartBytes || messageBytes > MaxMessageBytes)
        {
            throw new ArgumentException("A part may have " + MaxPartBytes + " bytes, and a message " + MaxMessageBytes + ".");
        }

        Ref part = _heap.TryAllocate(1, DataField + count);
        if (part == Ref.Null)
        {
            return false;
        }

        Ref queue = Queue;
        _heap.Write(part, DataField, buffer, 0, count);
        _heap.SetInt32(queue, PositionField, Position + count);
        Join(queue, DraftHead, DraftTail, part, part);
        if (!endsMessage)
        {
            _heap.SetInt32(queue, DraftBytesField, messageBytes);
            return true;
        }

        _heap.SetByte(part, IsLastField, 1);
        Join(queue, Head, Tail, _heap.GetRef(queue, DraftHead), part);
        ClearDraft(queue);
        _heap.SetInt32(queue, CountField, Count + 1);
        return true;
    }

    /// <summary>Sends up to so many of the oldest messages, and removes them. It allocates nothing, so it works in a full arena.</summary>
    /// <param name="uplink">Receives them. It must not use the heap.</param>
    /// <param name="messages">The most to send.</param>
    /// <param name="buffer">At least <see cref="MaxPartBytes"/> bytes to copy through.</param>
    public void Send(IUplink uplink, int messages, byte[] buffer)
    {
        Ref queue = Queue;
        Ref part = _heap.GetRef(queue, Head);
        int first = FirstSequence;
        int sent = 0;
        for (int offset = 0; part != Ref.Null && sent < messages; part = _heap.GetRef(part, Next))
        {
            int count = _heap.ByteCount(part) - DataField;
            bool isLast = _heap.GetByte(part, IsLastField) != 0;
            _heap.Read(part, DataField, buffer, 0, count);
            uplink.Send(first + sent, offset, buffer, count, isLast);
            offset = isLast ? 0 : offset + count;
            sent += isLast ? 1 : 0;
        }

        _heap.SetRef(queue, Head, part);
        if (part == Ref.Null)
        {
            _heap.SetRef(queue, Tail, Ref.Null);
        }

        _heap.SetInt32(queue, FirstSequenceField, first + sent);
        _heap.SetInt32(queue, CountField, Count - sent);
    }

    /// <summary>Puts a chain of parts at the end of one of the queue's two lists.</summary>
    private void Join(Ref queue, int headSlot, int tailSlot, Ref first, Ref last)
    {
        Ref tail = _heap.GetRef(queue, tailSlot);
        if (tail == Ref.Null)
        {
            _heap.SetRef(queue, headSlot, first);
        }
        else
        {
            _heap.SetRef(tail, Next, first);
        }

        _heap.SetRef(queue, tailSlot, last);
    }

    private void ClearDraft(Ref queue)
    {
        _heap.SetRef(queue, DraftHead, Ref.Null);
        _heap.SetRef(queue, DraftTail, Ref.Null);
        _heap.SetInt32(queue, DraftBytesField, 0);
    }
}
