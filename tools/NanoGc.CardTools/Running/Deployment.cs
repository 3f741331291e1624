using NanoGc.Card.Loading;
using NanoGc.Card.Management;
using NanoGc.CardTools.Caps;
using NanoGc.Host;

namespace NanoGc.CardTools.Running;

internal sealed record AppletInstance(CapFile Cap, byte[] AppletAid, byte[] InstanceAid, byte[] Parameters, bool HasChosenAid, byte[]? Privileges);

/// <summary>What the command line asks to be on the card: packages in the order to load them, and applet instances.</summary>
internal sealed class Deployment
{
    /// <param name="main">The CAP file that the applet, AID and parameters are for.</param>
    /// <param name="others">Libraries and other applets. These are installed under their own AIDs.</param>
    public Deployment(CapFile? main, IEnumerable<CapFile> others, byte[]? appletAid = null, byte[]? instanceAid = null, byte[]? parameters = null, byte[]? privileges = null)
    {
        List<CapFile> waiting = [.. others.Append(main).OfType<CapFile>()];
        if (waiting.GroupBy(cap => Convert.ToHexString(cap.Aid)).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw twice.Last().Refusal($"package {twice.Key} is also given as {twice.First().Path}");
        }

        while (waiting.Count > 0)
        {
            // Where packages import each other, the card refuses the first and says why.
            CapFile next = waiting.Find(cap => !cap.Imports.Any(import => waiting.Exists(other => other.Aid.SequenceEqual(import.Aid)))) ?? waiting[0];
            waiting.Remove(next);
            Packages.Add(MissingApi.Packages(next) is { Count: > 0 } missing ? throw next.Refusal($"it needs {string.Join(", ", missing)}, which the card lacks") : next);
            Instances.AddRange(next == main ? InstancesOf(next, appletAid, instanceAid, parameters, privileges) : InstancesOf(next, null, null, null, null));
        }

        if (main is null && (appletAid ?? instanceAid ?? parameters ?? privileges) is not null)
        {
            throw new InputException("--aid, --applet, --params and --privileges need a CAP file");
        }
    }

    public List<CapFile> Packages { get; } = [];

    public List<AppletInstance> Instances { get; } = [];

    /// <summary>Whether a package that is on the card already is deleted, with its applets, and loaded again.</summary>
    public bool Replaces { get; init; }

    /// <summary>Every command that puts all of it on an empty card.</summary>
    public IEnumerable<byte[]> Commands => Packages.SelectMany(ManagementApdus.Load).Concat(Instances.Select(InstallCommand));

    public static byte[] InstallCommand(AppletInstance instance) =>
        ManagementApdus.Install(instance.Cap.Aid, instance.AppletAid, instance.InstanceAid, instance.Parameters, instance.Privileges);

    private static IEnumerable<AppletInstance> InstancesOf(CapFile cap, byte[]? appletAid, byte[]? instanceAid, byte[]? parameters, byte[]? privileges)
    {
        if (cap.Applets.Count == 0 && (appletAid ?? instanceAid ?? parameters ?? privileges) is not null)
        {
            throw cap.Refusal("it is a library, with no applet for --aid, --applet, --params or --privileges");
        }

        AppletClass? Named(byte[]? aid) => cap.Applets.FirstOrDefault(applet => aid is not null && applet.Aid.SequenceEqual(aid));
        string choices = string.Join(", ", cap.Applets.Select(applet => Convert.ToHexString(applet.Aid)));
        IEnumerable<AppletClass> chosen = appletAid is not null ? [Named(appletAid) ?? throw cap.Refusal($"it has no applet {Convert.ToHexString(appletAid)}, only {choices}")]
            : instanceAid is null || cap.Applets.Count == 1 ? cap.Applets
            : [Named(instanceAid) ?? throw cap.Refusal($"say with --applet which of its applets --aid is for: {choices}")];
        foreach (AppletClass applet in chosen)
        {
            // Three length bytes and the privileges come with them.
            int room = Installer.MaxParameterBytes - 3 - (privileges?.Length ?? 1) - (instanceAid ?? applet.Aid).Length;
            yield return parameters?.Length > room
                ? throw new InputException($"--params: {parameters.Length} bytes are too many; with this AID, install takes {room}")
                : new AppletInstance(cap, applet.Aid, instanceAid ?? applet.Aid, parameters ?? [], instanceAid is not null, privileges);
        }
    }
}
