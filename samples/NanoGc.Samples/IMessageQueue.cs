namespace NanoGc.Samples;

/// <summary>A stored first-in, first-out queue of messages, which are added a part at a time. The caller decides when to commit.</summary>
public interface IMessageQueue
{
    /// <summary>The number of whole messages.</summary>
    int Count { get; }

    /// <summary>The bytes added from the source, so that after a reboot it knows where to go on.</summary>
    int Position { get; }

    /// <summary>Adds a part of a message. Returns false, and changes nothing, if there is no room.</summary>
    bool TryAdd(byte[] buffer, int count, bool endsMessage);

    /// <summary>Sends up to so many of the oldest messages through a buffer that holds any part, and removes them. It works in a full arena.</summary>
    void Send(IUplink uplink, int messages, byte[] buffer);
}
