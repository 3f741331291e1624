using NanoGc.Card;
using NanoGc.Card.Api;
using NanoGc.Card.Loading;
using NanoGc.Card.Management;
using NanoGc.Card.Memory;
using NanoGc.CardTools.Caps;
using NanoGc.CardTools.Readers;

namespace NanoGc.CardTools.Running;

/// <summary>Loads and installs whatever of a deployment a card does not hold yet, by the card manager's own commands.</summary>
internal sealed class Provisioner(ICardReader card, TextWriter notes)
{
    private readonly WarningLog _warnings = new(notes);

    private sealed record Entry(string Aid, string? Package);

    /// <summary>Whether an applet did something, while it was installed, that a real card may not allow.</summary>
    public bool HasHazard => _warnings.HasHazard;

    /// <summary>Leaves the card reset.</summary>
    public void Apply(Deployment deployment)
    {
        card.Reset();

        // An applet with the Card Reset privilege has been selected in its place.
        card.Transmit(ManagementApdus.Select(Convert.FromHexString(CardManager.Aid)));
        foreach (CapFile cap in Enumerable.Reverse(deployment.Packages).Where(cap => deployment.Replaces && Holds(cap.Aid)))
        {
            Send(cap, "deleting the earlier package", ManagementApdus.Delete(cap.Aid, withApplets: true));
        }

        foreach (CapFile cap in deployment.Packages)
        {
            if (MissingApi.Methods(cap) is { Count: > 0 } missing)
            {
                notes.WriteLine($"{cap.Path}: the card lacks {string.Join(", ", missing)}; a command that calls one answers 6F00");
            }

            Load(cap);
        }

        List<Entry> applets = List(StatusList.Applets);
        foreach (AppletInstance instance in deployment.Instances)
        {
            if (!IsInstalled(instance, applets))
            {
                Send(instance.Cap, $"installing {Convert.ToHexString(instance.InstanceAid)}", Deployment.InstallCommand(instance));
            }
            else if (instance.Parameters.Length > 0 || instance.Privileges is not null)
            {
                notes.WriteLine($"{instance.Cap.Path}: the applet is installed already, so {(instance.Parameters.Length > 0 ? "--params" : "--privileges")} was not used; --replace installs it afresh");
            }
        }

        card.Reset();
    }

    // Without --aid, any instance of a package's only applet will do: it may have registered under an AID of its own choice.
    private static bool IsInstalled(AppletInstance instance, List<Entry> applets) => applets.Exists(applet =>
        applet.Package == Convert.ToHexString(instance.Cap.Aid)
        && (applet.Aid == Convert.ToHexString(instance.InstanceAid) || (!instance.HasChosenAid && instance.Cap.Applets.Count == 1)));

    private static bool HasSameCode(SmartCard local, CapFile cap)
    {
        Heap heap = local.Heap;
        Ref record = local.Machine.Packages.RecordOf(local.Machine.Packages.Find(cap.Aid)!.Slot);
        bool hasSameStatics = cap.Reader(Component.StaticField) is { } statics && heap.GetInt32(record, Layout.Header) == StaticImage.Fingerprint(statics);
        return hasSameStatics && ((int[])[Component.Header, Component.Applet, Component.Import, Component.ConstantPool, Component.Class, Component.Method, Component.Export]).All(tag =>
        {
            Ref stored = heap.GetRef(record, tag);
            byte[] contents = new byte[stored == Ref.Null ? 0 : heap.ByteCount(stored) - Layout.Header];
            if (stored != Ref.Null)
            {
                heap.Read(stored, Layout.Header, contents, 0, contents.Length);
            }

            return contents.SequenceEqual(cap.Contents(tag) ?? []);
        });
    }

    private void Load(CapFile cap)
    {
        if (Holds(cap.Aid))
        {
            if (card is LocalCard local && !HasSameCode(local.Card, cap))
            {
                throw cap.Refusal($"the card holds another build of package {Convert.ToHexString(cap.Aid)}; --replace deletes that one and its applets' data");
            }

            return;
        }

        if (cap.Imports.FirstOrDefault(import => ApiPackages.Find(import.Aid) == 0 && !Holds(import.Aid)) is { } absent)
        {
            throw cap.Refusal($"it imports package {ApiNames.OfPackage(absent.Aid)}, which the card lacks; if that is a library, give its CAP file with --load");
        }

        foreach (byte[] command in ManagementApdus.Load(cap))
        {
            Send(cap, "loading it", command);
        }
    }

    private bool Holds(byte[] packageAid) => List(StatusList.Packages).Exists(package => package.Aid == Convert.ToHexString(packageAid));

    private List<Entry> List(int subject)
    {
        List<Entry> entries = [];
        byte[] response;
        do
        {
            response = card.Transmit(ManagementApdus.List(subject, continued: entries.Count > 0));
            for (var templates = new FieldReader(response[..^2], "the card's list"); templates.Remaining > 0;)
            {
                templates.Skip(1);
                var fields = new FieldReader(templates.Counted(), "the card's list");
                fields.Skip(1);
                string aid = Convert.ToHexString(fields.Counted());

                // The life cycle state, then for an applet the tag of its package.
                fields.Skip(subject == StatusList.Applets ? 5 : 4);
                entries.Add(new Entry(aid, subject == StatusList.Applets ? Convert.ToHexString(fields.Counted()) : null));
            }
        }
        while (Bytes.U16(response, response.Length - 2) == StatusList.MoreData);
        return entries;
    }

    private void Send(CapFile cap, string activity, byte[] command)
    {
        byte[] response = card.Transmit(command);
        int status = Bytes.U16(response, response.Length - 2);
        _warnings.Print(card, $"{cap.Path}, {activity}");
        if (status != StatusWord.Success)
        {
            string cause = $"{activity} failed with {status:X4}: {card.Problem()}";
            string remedy = card is LocalCard ? "; --arena and --ram set the card's memory" : "";
            throw status == StatusWord.NotEnoughMemory ? new ArenaFullException($"{cap.Path}: {cause}{remedy}") : cap.Refusal(cause);
        }

        card.Rest();
    }
}
