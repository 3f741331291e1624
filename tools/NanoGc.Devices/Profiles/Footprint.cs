using NanoGc.Board;
using NanoGc.Host;
using NanoGc.Persistence;

namespace NanoGc.Devices.Profiles;

/// <summary>Whether a board's memory and store can hold an arena.</summary>
internal static class Footprint
{
    // The most that the firmware takes beside its arena, measured on a 32-bit nanoCLR, and rounded up. A card's includes the purse sample.
    private const int QueueFirmwareBytes = 42 * 1024;
    private const int CardFirmwareBytes = 70 * 1024;

    // FRAM needs neither the file system's libraries nor its garbage. A card was measured to gain nothing by that.
    private const int FramSavingBytes = 4 * 1024;

    // The card's own tables and its commit buffer, with a little room for an applet.
    private const int LeastCardBytes = 2 * 1024;

    // littlefs keeps directories and a copy of the block being appended to, and the interpreter its configuration: eight blocks.
    private const int DriveOverheadBytes = 8 * 4096;

    public static void Check(ProfileSettings settings, BoardProfile profile, Setting arenaSetting)
    {
        if (profile.ArenaBytes is < HeapOptions.MinArenaBytes or > HeapOptions.MaxArenaBytes)
        {
            throw arenaSetting.Refuse($"an arena is from {Quantity.FormatSize(HeapOptions.MinArenaBytes)} to {Quantity.FormatSize(HeapOptions.MaxArenaBytes)}");
        }

        if (profile.ReserveBytes >= profile.ArenaBytes)
        {
            throw settings.Latest("reserve", arenaSetting.Key).Refuse(
                $"a reserve of {Quantity.FormatSize(profile.ReserveBytes)} must be less than the arena, which has {Quantity.FormatSize(profile.ArenaBytes)}");
        }

        bool isCard = profile.Mode == FirmwareMode.Card;
        int least = LeastCardBytes * (profile.Collector is CollectorKind.Copying or CollectorKind.Cheney ? 2 : 1);
        if (isCard && profile.ArenaBytes < least)
        {
            throw settings.Latest(arenaSetting.Key, "mode", "collector").Refuse($"with this collector a card needs an arena of {Quantity.FormatSize(least)} or more");
        }

        // The fourteenth is the heap's maps of changes.
        int firmware = isCard ? CardFirmwareBytes : QueueFirmwareBytes - (profile.Store == BoardStore.Fram ? FramSavingBytes : 0);
        Fit("hardware.managedHeap", $"the board's managed heap{(isCard ? " in card mode" : "")}", arena => firmware + arena + (arena / 14));
        if (profile.Store == BoardStore.Fram)
        {
            Fit("fram.size", "the FRAM chip", ByteStore.BytesNeeded);
        }
        else
        {
            Fit("hardware.drive", "the internal drive", arena => FileStore.BytesNeeded(arena) + DriveOverheadBytes);
        }

        void Fit(string key, string place, Func<int, int> needed)
        {
            int available = settings.Require(key).Parse(Quantity.ParseSize);
            if (needed(profile.ArenaBytes) > available)
            {
                int largest = Enumerable.Range(1, profile.ArenaBytes / 1024).LastOrDefault(kibibytes => needed(kibibytes * 1024) <= available);
                throw settings.Latest(arenaSetting.Key, "store", "mode", key).Refuse(
                    $"an arena of {Quantity.FormatSize(profile.ArenaBytes)} needs {Quantity.FormatSize(needed(profile.ArenaBytes))} of {place}, which has "
                    + $"{Quantity.FormatSize(available)}; {(largest > 0 ? $"the largest that fits is {largest}k" : "no arena fits")}");
            }
        }
    }
}
