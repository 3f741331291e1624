using NanoGc.Card.Memory;

namespace NanoGc.Card;

/// <summary>The logical channels that are open, and the applet that each has selected. Applet 0 is the card manager.</summary>
internal sealed class Channels(Firewall firewall)
{
    public const int Count = 20;
    public const int Basic = 0;

    private readonly byte[] _applets = new byte[Count];

    // Bit n is set while channel n is open. The basic channel always is.
    private int _open = 1;

    /// <summary>The channel whose applet is running. Under MANAGE CHANNEL that is the one being opened or closed.</summary>
    public int Assigned { get; private set; }

    /// <summary>The channel that the command came on.</summary>
    public int Origin { get; set; }

    /// <summary>The channel that a class byte names, in either of ISO 7816-4's encodings.</summary>
    public static int NamedBy(int cla) => cla == 0xFF || (cla & 0xE0) == 0x20 ? Basic : (cla & 0x40) == 0 ? cla & 0x03 : 4 + (cla & 0x0F);

    public bool IsOpen(int channel) => ((_open >> channel) & 1) != 0;

    public bool HasApplet(int channel) => _applets[channel] != Firewall.Runtime;

    /// <summary>Makes a channel's applet the selected one, opening the channel if need be.</summary>
    public void Enter(int channel)
    {
        _open |= 1 << channel;
        Assigned = channel;
        firewall.Selected = _applets[channel];
    }

    public void Select(int applet) => firewall.Selected = _applets[Assigned] = (byte)applet;

    public void Close()
    {
        Select(Firewall.Runtime);
        _open &= ~(1 << Assigned);
        Enter(Basic);
    }

    public void Reset()
    {
        System.Array.Clear(_applets, 0, Count);
        _open = 0;
        Enter(Origin = Basic);
    }

    public bool IsActiveElsewhere(int applet) => IsSelectedElsewhere(applet, wholeContext: false);

    /// <summary>Whether a channel other than the assigned one has selected an applet of this owner's package.</summary>
    public bool IsContextActiveElsewhere(int owner) => _open != 1 && IsSelectedElsewhere(owner, wholeContext: true);

    private bool IsSelectedElsewhere(int owner, bool wholeContext)
    {
        for (int channel = 0; (_open >> channel) != 0; channel++)
        {
            int applet = _applets[channel];
            if (channel != Assigned && applet != Firewall.Runtime && (wholeContext ? firewall.ContextOf(applet) == firewall.ContextOf(owner) : applet == owner))
            {
                return true;
            }
        }

        return false;
    }
}
