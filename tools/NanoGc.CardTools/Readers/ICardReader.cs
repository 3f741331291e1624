namespace NanoGc.CardTools.Readers;

/// <summary>A card to send commands to: simulated, or a board on a serial line.</summary>
internal interface ICardReader : IDisposable
{
    /// <summary>Resets the card, and returns its ATR.</summary>
    byte[] Reset();

    /// <summary>Returns the response's data and status word.</summary>
    byte[] Transmit(byte[] command);

    /// <summary>Why the card refused or abandoned the last command; null if the answer was the applet's own.</summary>
    string? Problem();

    /// <summary>What the card has noticed since the last call. A board notices nothing.</summary>
    IEnumerable<CardWarning> TakeWarnings() => [];

    /// <summary>Lets the card do what it does between commands.</summary>
    void Rest();
}
