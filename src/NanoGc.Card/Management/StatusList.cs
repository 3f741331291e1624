using System;
using NanoGc.Card.Loading;

namespace NanoGc.Card.Management;

/// <summary>GET STATUS, in the tagged format: an E3 template for each applet or package, over as many responses as it takes.</summary>
internal sealed class StatusList(JavaCardMachine machine)
{
    public const int Applets = 0x40;
    public const int Packages = 0x20;
    public const int Tagged = 0x02;
    public const int Continued = 0x01;
    public const int MoreData = 0x6310;

    private const int MaxEntryBytes = 2 + 18 + 4 + 18;
    public const int Loaded = 0x01;
    public const int Selectable = 0x07;
    private const int Initialized = 0x07;

    private int _next;
    private int _length;

    public int Status { get; private set; }

    public int Write(int subject, int options, byte[] response)
    {
        if (subject is not (Applets or Packages or CardManager.WholeCard) || (options & ~Continued) != Tagged)
        {
            throw new CardFault(StatusWord.WrongParameters, "GET STATUS takes P1 80, 40 or 20, and P2 02 or 03");
        }

        _length = 0;
        _next = (options & Continued) != 0 ? _next : 0;
        int end = subject == Applets ? AppletTable.Slots : subject == Packages ? ClassTable.Slots : 1;
        for (; _next < end && _length + MaxEntryBytes <= 256; _next++)
        {
            if (subject == CardManager.WholeCard)
            {
                Add(response, Bytes.FromHex(CardManager.Aid), StateOf(0, machine.Label.IsLocked ? CardManager.Locked : Initialized), null);
            }
            else if (subject == Packages && machine.Packages[_next] is { } package)
            {
                Add(response, package.Name.Aid, Loaded, null);
            }
            else if (subject == Applets && machine.Applets.Exists(_next))
            {
                Add(response, machine.Applets.AidBytesOf(_next), StateOf(_next, Selectable), machine.Packages[machine.Firewall.ContextOf(_next)]!.Name.Aid);
            }
        }

        Status = _next < end ? MoreData : _length > 0 || (options & Continued) != 0 ? StatusWord.Success : StatusWord.DataNotFound;
        return _length;
    }

    private int StateOf(int applet, int withoutDomain) => machine.Domain is { } domain ? domain.StateOf(applet) : withoutDomain;

    private void Add(byte[] response, byte[] aid, int lifeCycle, byte[]? packageAid)
    {
        int start = _length;
        _length += 2;
        AddField(response, CardManager.AidTag, aid);
        response[_length++] = 0x9F;
        AddField(response, 0x70, new[] { (byte)lifeCycle });
        if (packageAid != null)
        {
            AddField(response, 0xC4, packageAid);
        }

        response[start] = 0xE3;
        response[start + 1] = (byte)(_length - start - 2);
    }

    private void AddField(byte[] response, int tag, byte[] value)
    {
        response[_length++] = (byte)tag;
        response[_length++] = (byte)value.Length;
        Array.Copy(value, 0, response, _length, value.Length);
        _length += value.Length;
    }
}
