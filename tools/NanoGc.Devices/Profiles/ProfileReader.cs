using System.Text.RegularExpressions;
using NanoGc.Board;
using NanoGc.Host;

namespace NanoGc.Devices.Profiles;

/// <summary>Turns settings into a profile that the board can run, or says why it cannot.</summary>
internal static partial class ProfileReader
{
    private const int FramCommitMicroseconds = 200_000;
    private const int LongestMicroseconds = 1_800_000_000;

    private static readonly string[] Keys =
    [
        "extends", "target", "mode", "arena", "cardArena", "reserve", "collector", "store", "budget", "period", "commitEvery", "fram.size",
        .. PinRole.All.Select(role => role.Key),
        "hardware.managedHeap", "hardware.drive", "hardware.gpio", "hardware.inputOnly",
    ];

    public static BoardProfile Read(string name, ProfileSettings settings)
    {
        settings.RefuseUnknown(Keys, PinPlan.ReservedPrefix);
        string target = settings.Require("target").Parse(ParseTarget);
        FirmwareMode mode = settings.Find("mode")?.Parse(ProfileSettings.ParseChoice<FirmwareMode>) ?? FirmwareMode.Queue;
        Setting arena = mode == FirmwareMode.Card && settings.Find("cardArena") is not null && settings.Latest("arena", "cardArena") is { Text: not null } later ? later : settings.Require("arena");
        var profile = new BoardProfile
        {
            Name = name,
            Target = target,
            Mode = mode,
            ArenaBytes = arena.Parse(Quantity.ParseSize),
            ReserveBytes = settings.Find("reserve")?.Parse(Quantity.ParseSize) ?? 0,
            Collector = settings.Find("collector")?.Parse(ProfileSettings.ParseChoice<CollectorKind>) ?? CollectorKind.MarkSweep,
            Store = settings.Find("store")?.Parse(ProfileSettings.ParseChoice<BoardStore>) ?? BoardStore.Flash,
            BudgetMicroseconds = settings.Require("budget").Parse(ParseTime),
            PeriodMicroseconds = settings.Require("period").Parse(ParseTime),
        };
        bool onFram = profile.Store == BoardStore.Fram;
        profile.FramBytes = (onFram ? settings.Require("fram.size", ", and the FRAM store needs it") : settings.Find("fram.size"))?.Parse(ParseFramSize) ?? 0;
        profile.DriveBytes = settings.Find("hardware.drive")?.Parse(Quantity.ParseSize) ?? profile.DriveBytes;
        if (profile.BudgetMicroseconds >= profile.PeriodMicroseconds)
        {
            throw settings.Latest("budget", "period").Refuse(
                $"a budget of {Quantity.FormatMicroseconds(profile.BudgetMicroseconds)} leaves the task no time in a period of {Quantity.FormatMicroseconds(profile.PeriodMicroseconds)}");
        }

        PinPlan.Assign(settings, profile);
        Footprint.Check(settings, profile, arena);
        profile.CommitMicroseconds = settings.Find("commitEvery")?.Parse(ParseTime)
            ?? (onFram ? FramCommitMicroseconds : (int)Math.Min(DriveLife.DefaultCommitMinutes(profile) * 60_000_000L, LongestMicroseconds));
        return profile;
    }

    private static string ParseTarget(string text) =>
        TargetName().IsMatch(text) ? text : throw new InputException($"'{text}' is not a target's name, such as ESP32_REV0");

    private static int ParseTime(string text) => Quantity.ParseMicroseconds(text) is >= 1 and <= LongestMicroseconds and double time
        ? (int)time
        : throw new InputException($"'{text}' is not between 1us and {LongestMicroseconds / 1_000_000}s");

    private static int ParseFramSize(string text) => Quantity.ParseSize(text) is int bytes && SpiFram.IsChipSize(bytes)
        ? bytes
        : throw new InputException($"no FRAM chip holds '{text}'; give its bytes, a power of two such as 8k (64 Kbit) or 256k (2 Mbit)");

    [GeneratedRegex(@"\A[A-Za-z][A-Za-z0-9_.]{0,63}\z")]
    private static partial Regex TargetName();
}
