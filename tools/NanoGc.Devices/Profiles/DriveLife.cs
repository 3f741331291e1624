using System.Globalization;
using NanoGc.Board;
using NanoGc.Persistence;

namespace NanoGc.Devices.Profiles;

/// <summary>How long the internal drive lasts under the firmware's periodic commits.</summary>
internal static class DriveLife
{
    private const int BlockBytes = 4096;
    private const double SecondsInYear = 365.25 * 24 * 3600;

    // Ten years, with a margin for the model.
    private const double DefaultYears = 12;

    // What the firmware's task allocates in a period.
    private const int TaskBytes = 4 * 32;

    /// <summary>The fewest whole minutes between commits with which the drive lasts, even if each writes the whole arena.</summary>
    public static int DefaultCommitMinutes(BoardProfile profile) =>
        (int)Math.Ceiling(DefaultYears * SecondsInYear / 60 * ErasesFor(profile.ArenaBytes) / FileStore.ErasesInLife(profile.DriveBytes));

    /// <summary>The life in years; null where the firmware does not commit to the drive by the clock.</summary>
    public static double? YearsOf(BoardProfile profile)
    {
        if (profile.Store != BoardStore.Flash || profile.Mode != FirmwareMode.Queue)
        {
            return null;
        }

        // A record holds the changes, and twice as much of the arena. Once they are a quarter of it, it holds it all.
        double periods = Math.Ceiling((double)profile.CommitMicroseconds / profile.PeriodMicroseconds);
        double changed = periods * TaskBytes;
        double erases = ErasesFor(changed > profile.ArenaBytes / 4 ? profile.ArenaBytes : 3 * changed);
        return FileStore.ErasesInLife(profile.DriveBytes) / erases * periods * profile.PeriodMicroseconds / 1e6 / SecondsInYear;
    }

    /// <summary>A sentence for a profile that wears the drive out within a year; otherwise null.</summary>
    public static string? WarningFor(BoardProfile profile) => YearsOf(profile) is < 1 and double years
        ? string.Create(CultureInfo.InvariantCulture, $"Warning: left running, these commits wear the drive out in about {Math.Ceiling(years * 365):0} days. Keep such runs short, or use --store fram.")
        : null;

    // An append also copies the file's last block, and adds to the directory.
    private static double ErasesFor(double bytes) => 1.25 + (bytes / BlockBytes);
}
