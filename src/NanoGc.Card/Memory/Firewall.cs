using NanoGc.Card.Api;

namespace NanoGc.Card.Memory;

/// <summary>
/// Who is running, and what it may touch. An owner is an applet's slot; the applets of one package share a context,
/// which is the package's slot. The arrays that a CAP file initialises belong to the package itself.
/// </summary>
internal sealed class Firewall
{
    /// <summary>The owner and the context of the card's own objects.</summary>
    public const int Runtime = 0;

    /// <summary>Added to a package's slot, this gives the package as an owner.</summary>
    public const int PackageOwner = 128;

    private readonly byte[] _appletContexts = new byte[Loading.AppletTable.Slots];

    /// <summary>The running applet.</summary>
    public int Owner;

    /// <summary>The applet that is selected, or being installed or deleted.</summary>
    public int Selected;

    /// <summary>The applet that called into the running one's context.</summary>
    public int PreviousOwner { get; set; }

    public int ContextOf(int owner) => owner >= PackageOwner ? owner - PackageOwner : _appletContexts[owner];

    public void SetContext(int applet, int context) => _appletContexts[applet] = (byte)context;

    [Kernel]
    public bool IsCurrentContext(int owner) => owner == Owner || (owner >= PackageOwner ? owner - PackageOwner : _appletContexts[owner]) == _appletContexts[Owner];

    [Kernel]
    public bool MayUse(int kind, int owner) => (kind & Layout.Shared) != 0 || IsCurrentContext(owner);

    [Kernel]
    public void CheckUse(int kind, int owner)
    {
        if ((kind & Layout.ClearOnDeselect) == 0 ? (kind & Layout.Shared) != 0 || owner == Owner : owner == Owner && owner == Selected)
        {
            return;
        }

        if (!MayUse(kind, owner) || ((kind & Layout.ClearOnDeselect) != 0 && !IsCurrentContext(Selected)))
        {
            throw JavaException.Of(ClassId.SecurityException);
        }
    }
}
