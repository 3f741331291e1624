using System.CommandLine;
using NanoGc.Board;
using NanoGc.Cli.Common;
using NanoGc.Devices.Profiles;
using NanoGc.Host;

namespace NanoGc.Cli.Device;

/// <summary>The options that replace a profile's settings. The profile's own checks read them.</summary>
internal sealed class ProfileOptions
{
    private readonly Option<string>[] _options =
    [
        new("--mode") { HelpName = "queue|card|benchmark|dump|erase", Description = "What the firmware does. dump prints the store for `nanogc image`, and erase empties it." },
        new("--store") { HelpName = "flash|fram", Description = "The internal drive, or an SPI FRAM chip." },
        new("--arena") { HelpName = "SIZE", Description = "The arena's size." },
        new("--reserve") { HelpName = "SIZE", Description = "Start a collection when this much is free; `nanogc plan` gives the size." },
        new("--collector") { HelpName = "NAME", Description = "mark-sweep, copying, cheney, ben-ari or generational." },
        new("--budget") { HelpName = "TIME", Description = "The longest pause." },
        new("--period") { HelpName = "TIME", Description = "The periodic task's period." },
        new("--commit-every") { HelpName = "TIME", Description = "The time between commits. A short one wears the internal drive." },
        new("--target") { HelpName = "NAME", Description = "nanoff's target, such as ESP32_REV3." },
    ];

    public static string Summary(BoardProfile profile) =>
        $"{profile.Name} ({profile.Target}): {ProfileSettings.Spell(profile.Mode)} mode, {ProfileSettings.Spell(profile.Collector)} in {Quantity.FormatSize(profile.ArenaBytes)} "
        + $"on {ProfileSettings.Spell(profile.Store)}, budget {Quantity.FormatMicroseconds(profile.BudgetMicroseconds)}, period {Quantity.FormatMicroseconds(profile.PeriodMicroseconds)}"
        + (profile.ReserveBytes > 0 ? $", reserve {Quantity.FormatSize(profile.ReserveBytes)}" : "");

    public static void Warn(BoardProfile profile, Terminal terminal)
    {
        if (DriveLife.WarningFor(profile) is { } warning)
        {
            terminal.Error.WriteLine(warning);
        }
    }

    public void AddTo(Command command) => Array.ForEach(_options, command.Options.Add);

    public bool AnyIsGiven(ParseResult parsed) => _options.Any(option => parsed.GetValue(option) is not null);

    public BoardProfile Load(string board, ParseResult parsed) =>
        Boards.Load(board, _options.Select(option => new Setting(option.Name[2..].Replace("-", "", StringComparison.Ordinal), parsed.GetValue(option), option.Name)));
}
