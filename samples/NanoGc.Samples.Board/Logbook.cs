using System;
using NanoGc.Objects;

namespace NanoGc.Samples.Board;

/// <summary>The readings that have not been sent, oldest first.</summary>
[InArena]
internal sealed class Logbook
{
    public int Boots;
    public int Sent;
    public int Unsent;

    private Reading? _oldest;
    private Reading? _newest;

    public int Total => Sent + Unsent;

    public void Add()
    {
        var reading = new Reading(Total);
        if (_newest == null)
        {
            _oldest = reading;
        }
        else
        {
            _newest.Next = reading;
        }

        _newest = reading;
        Unsent++;
    }

    public void SendOldest()
    {
        Reading reading = Checked(_oldest, Sent);
        _oldest = reading.Next;
        if (_oldest == null)
        {
            _newest = null;
        }

        // The last commit keeps its readings alive, and would keep all that they lead to.
        reading.Next = null;
        Sent++;
        Unsent--;
    }

    public void CheckAll()
    {
        Reading? reading = _oldest;
        for (int number = Sent; number < Total; number++)
        {
            reading = Checked(reading, number).Next;
        }
    }

    private static Reading Checked(Reading? reading, int number) =>
        reading != null && reading.IsIntact(number) ? reading : throw new InvalidOperationException("reading " + number + " is CORRUPT");
}
