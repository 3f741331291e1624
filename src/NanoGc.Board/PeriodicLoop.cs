using NanoGc.Persistence;

namespace NanoGc.Board;

/// <summary>Work with a deadline: each run must end before the next is due.</summary>
public interface IPeriodicTask
{
    /// <summary>Does one period's work. It should allocate only in the arena, and leaves committing to the loop.</summary>
    void Run();

    /// <summary>Returns a line for the status. It is called straight after a commit, so what it reports is durable.</summary>
    string Describe();
}

/// <summary>
/// Runs a task once a period, and gives the time between to the collector, to commits and to the status. It is one thread that
/// watches the clock, because nanoCLR switches threads only every 20 ms.
/// </summary>
public sealed class PeriodicLoop
{
    private readonly Startup _startup;
    private readonly PersistentHeap _heap;
    private readonly IPeriodicTask _task;
    private readonly IClock _clock;
    private readonly long _period;
    private readonly long _budget;
    private long _due;
    private long _worstRun;
    private long _retryWait;
    private string _description = "";
    private string? _failure;

    /// <summary>Prepares the loop.</summary>
    /// <param name="startup">The board.</param>
    /// <param name="heap">Its heap.</param>
    /// <param name="task">The work.</param>
    public PeriodicLoop(Startup startup, PersistentHeap heap, IPeriodicTask task)
    {
        _startup = startup;
        _heap = heap;
        _task = task;
        _clock = startup.Hardware.Clock;
        _period = startup.Profile.PeriodMicroseconds * 1000L;
        _budget = startup.Profile.BudgetMicroseconds * 1000L;

        // A checkpoint would hold up the task and wear the flash, and each commit saves the collector's progress anyway.
        heap.CheckpointUnits = 0;

        // Reading the store allocates and has no bound, so it is scrubbed beside the status, not between runs.
        heap.IdleCallsPerScrub = 0;
    }

    /// <summary>
    /// Whether to commit early once a third of the arena has been allocated. What the last commit held stays until the next,
    /// with all that it leads to. A task that cuts the links of what it drops can turn this off, and spare the drive.
    /// </summary>
    public bool CommitsEarly { get; set; } = true;

    /// <summary>Times that the task has run.</summary>
    public long Runs { get; private set; }

    /// <summary>Runs that ended after the next was due.</summary>
    public int MissedDeadlines { get; private set; }

    /// <summary>Periods that passed during a commit or the status, with no run.</summary>
    public long SkippedPeriods { get; private set; }

    /// <summary>The longest that a run started after it was due.</summary>
    public long WorstDelayNanoseconds { get; private set; }

    /// <summary>Runs for a time, and ends with a commit and the status.</summary>
    /// <param name="nanoseconds">How long; <see cref="long.MaxValue"/> for ever.</param>
    public void Run(long nanoseconds)
    {
        long commitInterval = _startup.Profile.CommitMicroseconds * 1000L;
        long start = _due = _clock.Nanoseconds;
        long nextCommit = start;
        long nextStatus = start;
        long allocationLimit = 0;
        for (bool isLast = false; !isLast;)
        {
            RunPeriod();
            long now = _clock.Nanoseconds;
            isLast = now - start >= nanoseconds;
            bool isStatusDue = now >= nextStatus || isLast;
            if (now >= nextCommit || isLast || (CommitsEarly && _failure is null && _heap.Statistics.BytesAllocated >= allocationLimit))
            {
                bool isStored = TryCommit();
                allocationLimit = _heap.Statistics.BytesAllocated + (_heap.CapacityBytes / 3);

                // From the commit's end, so that one longer than the interval still leaves time for the task.
                nextCommit = _clock.Nanoseconds + (isStored ? commitInterval : _retryWait);
                if (isStored && (isStatusDue || nextCommit >= nextStatus))
                {
                    _description = _task.Describe();
                }
            }
            else if (!isStatusDue)
            {
                continue;
            }

            if (isStatusDue)
            {
                PrintStatus();
                nextStatus = now + Startup.StatusNanoseconds;
            }

            SkippedPeriods += SkipPeriodsBefore(_clock.Nanoseconds);
        }
    }

    /// <summary>A commit that finds no room leaves its changes in the arena, so the task goes on and a later one stores them.</summary>
    private bool TryCommit()
    {
        try
        {
            _heap.Commit();
            _failure = null;
            _retryWait = 0;
        }
        catch (StoreException error) when (error.Fault == StoreFault.NotStored)
        {
            _retryWait = Backoff.After(_retryWait);
            _failure = Startup.NotStored(error, _retryWait);
        }

        return _failure is null;
    }

    private static long WholeMilliseconds(long nanoseconds) => (nanoseconds / 1_000_000) + 1;

    private void RunPeriod()
    {
        bool wantsTime = true;
        long now;
        while ((now = _clock.Nanoseconds) < _due)
        {
            wantsTime = wantsTime && _due - now > _budget && _heap.Idle();
        }

        WorstDelayNanoseconds = now - _due > WorstDelayNanoseconds ? now - _due : WorstDelayNanoseconds;
        _startup.TaskPin?.Toggle();
        _task.Run();
        _startup.TaskPin?.Toggle();
        Runs++;
        _due += _period;
        long end = _clock.Nanoseconds;
        _worstRun = end - now > _worstRun ? end - now : _worstRun;
        MissedDeadlines += SkipPeriodsBefore(end) > 0 ? 1 : 0;
    }

    /// <summary>Moves on to the next period that has not begun, so that late runs never come in a burst.</summary>
    private long SkipPeriodsBefore(long now)
    {
        long late = now - _due;
        long passed = late > 0 ? (late / _period) + 1 : 0;
        _due += passed * _period;
        return passed;
    }

    private void PrintStatus()
    {
        _startup.Scrub(_heap, _clock.Nanoseconds);
        _startup.PrintStatus(_heap.Statistics);
        _startup.Hardware.Print("task: " + Runs + " runs, worst delay " + Startup.Micro(WorstDelayNanoseconds) + ", " + MissedDeadlines + " missed deadlines, "
            + SkippedPeriods + " periods skipped for commits and status");
        _startup.Hardware.Print(_description);
        if (_failure is not null)
        {
            _startup.Hardware.Print(_failure);
        }

        PrintSuggestion();

        // Text and storage drivers leave garbage. Collected now, it is unlikely to stretch a commit later.
        _startup.Hardware.CollectPlatformHeap();
    }

    private void PrintSuggestion()
    {
        // A period holds the run, a slice, and as much again for the collector to keep up. One that has served needs no lengthening.
        long budget = WholeMilliseconds(_startup.LeastBudgetNanoseconds);
        long period = 2 * (WholeMilliseconds(_worstRun) + budget);
        long served = WholeMilliseconds(_period - 1);
        period = period > served && MissedDeadlines == 0 && budget * 1_000_000 < _budget ? served : period;
        if (budget * 1_000_000 != _budget)
        {
            _startup.Hardware.Print("suggestion: the tightest that suits this board is about --budget " + budget + "ms --period " + period + "ms");
        }
    }
}
