using NanoGc.Card;
using NanoGc.Card.Loading;
using NanoGc.Card.Management;

namespace NanoGc.CardTools.GlobalPlatform;

/// <summary>GET STATUS in full, as GlobalPlatform's tools ask for it: with privileges, versions and a package's applets, tagged or not.</summary>
internal sealed class Registry(JavaCardMachine machine, SecurityDomain domain)
{
    public const int PackagesWithApplets = 0x10;

    /// <summary>What still fits a short response once it is padded and has its MAC.</summary>
    public const int MaxAnswerBytes = 239;

    private static readonly byte[] DomainAid = Convert.FromHexString(CardManager.Aid);

    // Security Domain, Card Lock, Card Terminate, CVM Management; Trusted Path, Authorized Management, Global Delete, Lock and Registry.
    private static readonly byte[] DomainPrivileges = [0x9A, 0xDC, 0x00];

    private readonly Queue<byte[]> _unsent = [];

    public byte[] List(CardManager manager, CommandApdu command)
    {
        if (command.P1 is not (CardManager.WholeCard or StatusList.Applets or StatusList.Packages or PackagesWithApplets) || command.P2 > (StatusList.Tagged | StatusList.Continued))
        {
            throw CardManager.WrongParameters();
        }

        if ((command.P2 & StatusList.Continued) == 0)
        {
            var criteria = new FieldReader(command.CopyData(), "the command's data");
            byte[] start = criteria.Remaining > 0 && criteria.U1() == CardManager.AidTag ? criteria.Counted() : [];
            _unsent.Clear();
            Entries(command.P1).Where(entry => entry.Aid.AsSpan().StartsWith(start))
                .SelectMany(entry => (command.P2 == StatusList.Tagged ? entry.Tagged() : entry.Untagged()).Chunk(MaxAnswerBytes)).ToList().ForEach(_unsent.Enqueue);
        }

        List<byte> answer = _unsent.Count > 0 ? [] : throw new CardFault(StatusWord.DataNotFound, "there is nothing to list");
        while (_unsent.TryPeek(out byte[]? next) && answer.Count + next.Length <= MaxAnswerBytes)
        {
            answer.AddRange(_unsent.Dequeue());
        }

        manager.Status = _unsent.Count > 0 ? StatusList.MoreData : StatusWord.Success;
        return [.. answer];
    }

    private IEnumerable<Entry> Entries(int subject) => subject switch
    {
        CardManager.WholeCard => [new Entry(DomainAid, domain.StateOf(0), [(byte)(DomainPrivileges[0] | (int)(domain.DefaultApplet == 0 ? Privileges.CardReset : 0)), .. DomainPrivileges[1..]], [], null)],
        StatusList.Applets =>
            from applet in domain.Applets
            let package = machine.Packages[machine.Firewall.ContextOf(applet)]!.Name
            select new Entry(machine.Applets.AidBytesOf(applet), domain.StateOf(applet), domain.Record.PrivilegesOf(applet), [.. Tlv.Of(0xC4, package.Aid), .. Details(package)], null),
        _ =>
            from package in Enumerable.Range(0, ClassTable.Slots).Select(slot => machine.Packages[slot]).OfType<Package>()
            select new Entry(package.Name.Aid, StatusList.Loaded, [], Details(package.Name), subject == PackagesWithApplets ? package.Applets : null),
    };

    private static byte[] Details(PackageName package) => [.. Tlv.Of(0xCE, (byte)package.Major, (byte)package.Minor), .. Tlv.Of(0xCC, DomainAid)];

    private sealed record Entry(byte[] Aid, int State, byte[] Privileges, byte[] Details, AppletClass[]? Modules)
    {
        public byte[] Tagged() => Tlv.Of(
            0xE3,
            [
                .. Tlv.Of(CardManager.AidTag, Aid), .. Tlv.Of(0x9F70, (byte)State), .. Privileges.Length > 0 ? Tlv.Of(0xC5, Privileges) : [], .. Details,
                .. (Modules ?? []).SelectMany(module => Tlv.Of(0x84, module.Aid)),
            ]);

        public byte[] Untagged() =>
            [.. Tlv.Counted(Aid), (byte)State, Privileges.FirstOrDefault(), .. Modules is null ? (byte[])[] : [(byte)Modules.Length, .. Modules.SelectMany(module => Tlv.Counted(module.Aid))]];
    }
}
