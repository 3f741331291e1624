using System.Numerics;

namespace NanoGc.Captures.Analysis;

/// <summary>Measures the pulses in a stream of pin levels, in bounded memory.</summary>
internal sealed class PauseAnalyzer(Criteria criteria)
{
    private const int SliceBit = 1 << (int)Wire.Slice;

    private readonly Lane[] _lanes = [.. Wires.All.Select(wire => wire == Wire.Slice ? new Lane(50_000) : new Lane())];
    private readonly long[] _highSince = new long[Wires.All.Count];
    private readonly GlitchJoiner _joiner = new(criteria);
    private readonly UtilisationMeter _meter = new([.. StandardWindows(), .. criteria.Windows]);
    private bool _hasStarted;
    private int _high;
    private int _low;

    // The wires whose present pulse began with a rise that the capture shows.
    private int _seenRising;
    private long? _lastTaskStart;
    private long _mark;
    private long _sweep;
    private long _storage;
    private bool _overrun;

    public Criteria Criteria => criteria;

    public long? Budget => criteria.Budget;

    /// <summary>The wires that are low when they are on.</summary>
    public int InvertedWires { get; init; }

    public long Start { get; private set; }

    public long End { get; private set; }

    public long Duration => End - Start;

    /// <summary>The lengths of the complete pulses.</summary>
    public Distribution Lengths { get; } = new();

    /// <summary>The longest complete pulse.</summary>
    public Pause? Worst { get; private set; }

    /// <summary>All the time that the pause channel was high, in unfinished pulses too.</summary>
    public long Paused { get; private set; }

    /// <summary>The share of the whole capture that is outside pauses.</summary>
    public double FreeShare => Duration == 0 ? 1 : (double)(Duration - Paused) / Duration;

    /// <summary>The pulses over the budget, finished or not.</summary>
    public MissList Misses { get; } = new();

    /// <summary>The pauses over the budget that glitches cut into several pulses.</summary>
    public MissList JoinedMisses => _joiner.Misses;

    /// <summary>The least and greatest time from one start of the periodic task to the next.</summary>
    public (long Shortest, long Longest)? TaskPeriod { get; private set; }

    /// <summary>How long the pause channel stayed high from the start of the capture, if it began so and then fell.</summary>
    public long? OpeningPulse { get; private set; }

    /// <summary>How long the pause channel had been high when the capture ended, if it was.</summary>
    public long? ClosingPulse { get; private set; }

    public bool StartsInPause => OpeningPulse is not null || ClosingPulse == Duration;

    /// <summary>How often the pause channel went from a known level to an unknown one.</summary>
    public long Gaps { get; private set; }

    /// <summary>The greatest common divisor of the times between the pause channel's edges.</summary>
    public long EdgeGrid { get; private set; }

    public IReadOnlyList<Utilisation> Utilisations => _meter.Results(Start, End);

    public Lane LaneOf(Wire wire) => _lanes[(int)wire];

    /// <summary>Gives the wires' levels from a time on, which must not be earlier than the last.</summary>
    public void Change(long time, int high, int unknown)
    {
        if (!_hasStarted)
        {
            _hasStarted = true;
            Start = End = time;
        }

        ArgumentOutOfRangeException.ThrowIfLessThan(time, End);
        if ((_high & SliceBit) != 0)
        {
            CountPhases(time - End);
        }

        End = time;
        high ^= InvertedWires & ~unknown;
        int low = ~(high | unknown);
        if ((unknown & (_high | _low) & SliceBit) != 0)
        {
            Gaps++;
        }

        _lastTaskStart = (unknown & Wire.Task.Bit()) == 0 ? _lastTaskStart : null;
        for (int changed = high ^ _high; changed != 0; changed &= changed - 1)
        {
            var wire = (Wire)BitOperations.TrailingZeroCount(changed);
            if ((high & wire.Bit()) != 0)
            {
                BeginPulse(wire);
            }
            else
            {
                EndPulse(wire, hasFallen: (low & wire.Bit()) != 0);
            }
        }

        _high = high;
        _low = low;
    }

    /// <summary>Ends the capture at the time of the last change.</summary>
    public void Finish()
    {
        if ((_high & SliceBit) != 0)
        {
            ClosingPulse = End - _highSince[(int)Wire.Slice];
            EndPulse(Wire.Slice, hasFallen: false);
        }

        _joiner.Close();
    }

    // 10 µs, 20 µs, 50 µs and so on to 500 s.
    private static IEnumerable<long> StandardWindows() =>
        from power in Enumerable.Range(4, 8) from step in (long[])[1, 2, 5] select step * (long)Math.Pow(10, power);

    private void CountPhases(long elapsed)
    {
        _mark += (_high & Wire.Mark.Bit()) != 0 ? elapsed : 0;
        _sweep += (_high & Wire.Sweep.Bit()) != 0 ? elapsed : 0;
        _storage += (_high & Wire.Storage.Bit()) != 0 ? elapsed : 0;
        _overrun |= (_high & Wire.Overrun.Bit()) != 0;
    }

    private void BeginPulse(Wire wire)
    {
        bool rose = (_low & wire.Bit()) != 0;
        _seenRising = rose ? _seenRising | wire.Bit() : _seenRising & ~wire.Bit();
        if (wire == Wire.Slice)
        {
            (_mark, _sweep, _storage, _overrun) = (0, 0, 0, false);
            NoteGrid(Lengths.Count > 0 ? End - _highSince[(int)wire] : 0);
        }
        else if (wire == Wire.Task && rose)
        {
            if (End - _lastTaskStart is { } period)
            {
                TaskPeriod = (Math.Min(period, TaskPeriod?.Shortest ?? period), Math.Max(period, TaskPeriod?.Longest ?? period));
            }

            _lastTaskStart = End;
        }

        _highSince[(int)wire] = End;
    }

    private void EndPulse(Wire wire, bool hasFallen)
    {
        long start = _highSince[(int)wire];
        long length = End - start;
        bool hasRisen = (_seenRising & wire.Bit()) != 0;
        if (wire == Wire.Slice)
        {
            OpeningPulse = !hasRisen && hasFallen && start == Start ? length : OpeningPulse;
            Record(new Pause(start, length, _mark, _sweep, _storage, _overrun) { IsComplete = hasRisen && hasFallen });
        }
        else if (hasRisen && hasFallen)
        {
            LaneOf(wire).Add(start, End, length);
        }
    }

    private void Record(Pause pause)
    {
        if (pause.IsComplete)
        {
            Worst = Lengths.Count == 0 || pause.Length > Lengths.Max ? pause : Worst;
            Lengths.Add(pause.Length);
            NoteGrid(pause.Length);
        }

        Paused += pause.Length;
        LaneOf(Wire.Slice).Add(pause.Start, End, pause.Length);
        _meter.Add(pause.Start, End);
        _joiner.Add(pause);
        if (pause.Length > criteria.Budget)
        {
            Misses.Add(pause);
        }
    }

    private void NoteGrid(long interval)
    {
        if (EdgeGrid != 1 && (EdgeGrid == 0 || interval % EdgeGrid != 0))
        {
            EdgeGrid = (long)BigInteger.GreatestCommonDivisor(EdgeGrid, interval);
        }
    }
}
