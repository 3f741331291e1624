using NanoGc.Persistence;

namespace NanoGc.Board;

/// <summary>The internal drive's life at the rate seen since the first status, which leaves the boot's own writes out.</summary>
internal sealed class DriveWear(FileStore store, BoardProfile profile)
{
    private const long NotStarted = -1;
    private const long SecondsInDay = 24 * 3600;

    private long _start = NotStarted;
    private long _erasesAtStart;
    private long _erases;
    private long _lastErase;

    public string Describe(long now)
    {
        if (_start == NotStarted)
        {
            _start = now;
            _erasesAtStart = store.EstimatedErases;
        }

        long erases = store.EstimatedErases - _erasesAtStart;
        _lastErase = erases > _erases ? now : _lastErase;
        _erases = erases;
        if (erases == 0)
        {
            return "no wear since the boot";
        }

        // The wait for the next periodic commit is not time without wear.
        long quietUntil = now - (profile.CommitMicroseconds * 1000L);
        long seconds = ((quietUntil > _lastErase ? quietUntil : _lastErase) - _start) / 1_000_000_000;
        long days = FileStore.ErasesInLife(profile.DriveBytes) * seconds / erases / SecondsInDay;
        return erases + " blocks erased, the drive lasts " + (days < 2 * 365 ? days + " days" : (days / 365) + " years") + " at this rate";
    }
}
