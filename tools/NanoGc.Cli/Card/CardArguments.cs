using System.CommandLine;
using NanoGc.CardTools;
using NanoGc.CardTools.Caps;
using NanoGc.CardTools.GlobalPlatform;
using NanoGc.CardTools.Readers;
using NanoGc.CardTools.Running;
using NanoGc.Cli.Common;
using NanoGc.Host;

namespace NanoGc.Cli.Card;

/// <summary>The arguments that the card's commands share: what goes on the card, and how the card is built.</summary>
internal sealed class CardArguments
{
    private readonly Option<string[]> _load = new("--load") { Description = "Also load this CAP file, a library or another applet. It may be repeated.", HelpName = "CAP" };
    private readonly Option<Blob?> _aid = HexOption("--aid", "The instance's AID. The default is the applet's own.", Hex.ParseAid);
    private readonly Option<Blob?> _applet = HexOption("--applet", "Install only this applet of a CAP file that has several.", Hex.ParseAid);
    private readonly Option<Blob?> _parameters = HexOption("--params", "The applet's install data.", Hex.Parse);
    private readonly Option<Blob?> _privileges = HexOption("--privileges", "The applet's GlobalPlatform privileges, such as 02 for CVM Management.", text =>
        Hex.Parse(text) is { Length: 1 or DomainRecord.PrivilegeBytes } bytes ? bytes : throw new InputException("privileges have 1 or 3 bytes"));

    private readonly Option<int?> _arena = QuantityOptions.Size("--arena", $"The card's persistent memory. The default is {Quantity.FormatSize(CardSettings.DefaultArenaBytes)}.");
    private readonly Option<CollectorKind?> _collector = QuantityOptions.Collector("The collector. The default is mark-sweep.");
    private readonly Option<int?> _ram = QuantityOptions.Size("--ram", $"The card's transient memory. The default is {Quantity.FormatSize(CardSettings.Defaults.TransientBytes)}.");
    private readonly Option<int?> _commit = QuantityOptions.Size("--commit-buffer", "A transaction's capacity. The default is a 16th of the arena, within 512 bytes to 2 KiB.");
    private readonly Option<bool> _manual = new("--no-auto-gc") { Description = "Collect only on requestObjectDeletion and DELETE, as most real cards do." };
    private readonly Option<int?> _steps = QuantityOptions.Number("--step-limit", $"Abandon a command after N bytecodes. The default is {CardSettings.Defaults.StepLimit}.");
    private readonly Option<int?> _seed = QuantityOptions.Number("--seed", "Make the card's random data repeatable.", least: 0);
    private readonly Option<bool> _contactless = new("--contactless") { Description = "Tell applets that the medium is contactless." };
    private readonly Option<bool> _strict = new("--strict") { Description = "Fail what a real card may not allow, instead of warning of it." };
    private readonly Option<ScpVersion?> _protocol = QuantityOptions.Parsed<ScpVersion?>("--scp", "02|03", "The secure channel protocol of the test keys. The default is 03.", text =>
        text.ToUpperInvariant() switch
        {
            "2" or "02" or "SCP02" => ScpVersion.Scp02,
            "3" or "03" or "SCP03" => ScpVersion.Scp03,
            _ => throw new InputException($"'{text}' is not 02 or 03"),
        });

    public Argument<string> Cap { get; } = new("CAP") { Description = "The applet's CAP file." };

    public Argument<string> Script { get; } = new("SCRIPT") { Description = "The APDUs: one in hex on each line, or an apdutool script, or gp -a lines. - reads standard input." };

    public Option<string> Json { get; } = ResultFile.JsonOption("Write the results as JSON.");

    public Option<Blob?> Atr { get; } = HexOption("--atr", "The card's answer to reset. The default is 3B80800101.", Hex.ParseAtr);

    /// <summary>The options that only a simulated card has.</summary>
    public IReadOnlyList<Option> Simulation => [_arena, _collector, .. FineSettings];

    public IReadOnlyList<Option> FineSettings => [_ram, _commit, _manual, _steps, _seed, _contactless, _strict, _protocol];

    /// <summary>Refuses any of some options, which would have no effect beside another.</summary>
    public static void Refuse(ParseResult parsed, IEnumerable<Option> options, string reason)
    {
        if (options.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } given)
        {
            throw new InputException($"{given.Name} {reason}");
        }
    }

    public static ApduScript ReadScript(string path, Terminal terminal)
    {
        var script = ApduScript.Read(path, terminal.In);
        script.Notes.ToList().ForEach(terminal.Error.WriteLine);
        return script;
    }

    public Command AddTo(Command command, params IEnumerable<Option> own)
    {
        foreach (Option option in own.Concat([_aid, _parameters, _privileges, _applet, _load, .. Simulation]))
        {
            command.Options.Add(option);
        }

        return command;
    }

    public IEnumerable<string?> CapPaths(ParseResult parsed) => [parsed.GetValue(Cap), .. parsed.GetValue(_load) ?? []];

    public Deployment ReadDeployment(ParseResult parsed, bool replaces = false) => new(
        parsed.GetValue(Cap) is { } path ? CapFile.Read(path) : null,
        (parsed.GetValue(_load) ?? []).Select(CapFile.Read),
        parsed.GetValue(_applet)?.Bytes,
        parsed.GetValue(_aid)?.Bytes,
        parsed.GetValue(_parameters)?.Bytes,
        parsed.GetValue(_privileges)?.Bytes)
    {
        Replaces = replaces,
    };

    public CardSettings ReadSettings(ParseResult parsed) => new()
    {
        ArenaBytes = parsed.GetValue(_arena),
        Collector = parsed.GetValue(_collector),
        RamBytes = parsed.GetValue(_ram),
        CommitBytes = parsed.GetValue(_commit),
        CollectsAutomatically = !parsed.GetValue(_manual),
        StepLimit = parsed.GetValue(_steps),
        Seed = parsed.GetValue(_seed),
        IsContactless = parsed.GetValue(_contactless),
        IsStrict = parsed.GetValue(_strict),
        Protocol = parsed.GetValue(_protocol) ?? ScpVersion.Scp03,
    };

    private static Option<Blob?> HexOption(string name, string description, Func<string, byte[]> parse) =>
        QuantityOptions.Parsed(name, "HEX", description, text => new Blob(parse(text)));

    // The parser would take an option of an array type for a list of values.
    internal sealed record Blob(byte[] Bytes);
}
