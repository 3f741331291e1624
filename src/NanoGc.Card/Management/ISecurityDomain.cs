namespace NanoGc.Card.Management;

/// <summary>GlobalPlatform's secure channels, privileges and life cycles, around the card manager. A board has none.</summary>
internal interface ISecurityDomain
{
    /// <summary>The applet that a reset selects; 0 for the card manager.</summary>
    int DefaultApplet { get; }

    /// <summary>An applet's life cycle state, or for 0 the card's.</summary>
    int StateOf(int applet);

    bool IsSelectable(int applet);

    /// <summary>Takes a command in the card manager's place, as <see cref="CardManager.Process"/> does.</summary>
    int Process(CardManager manager, byte[] response);

    /// <summary>An applet is about to be installed in a slot. What this writes is undone if the installation fails.</summary>
    void Installing(int applet, byte[] privileges);

    /// <summary>The assigned channel's application has been deselected.</summary>
    void EndSession();

    void Reset();
}
