namespace NanoGc.Card.Memory;

/// <summary>What an applet does that this card allows and a real one may not. Each comes with a start and a count.</summary>
internal enum Use
{
    /// <summary>A command has been put in the APDU buffer.</summary>
    Command,

    /// <summary>The applet has asked for the command's data, or has given control back.</summary>
    Receive,

    /// <summary>Bytes of RAM, which starts with the APDU buffer.</summary>
    Read,
    Write,

    /// <summary>Persistent bytes are about to be written in one step.</summary>
    AtomicCopy,

    /// <summary>The response's length has been announced.</summary>
    Respond,

    /// <summary>The class byte names a channel, the start, that is not open.</summary>
    ClosedChannel,
}

internal interface IUseObserver
{
    /// <summary>It may throw, to make the use fail.</summary>
    void Observe(Use use, int start, int count);
}
