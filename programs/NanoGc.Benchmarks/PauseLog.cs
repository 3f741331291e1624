namespace NanoGc.Benchmarks;

/// <summary>Records pauses until it is full, and gives their percentiles and the minimum mutator utilisation.</summary>
public sealed class PauseLog(IClock clock, int capacity) : ISignals
{
    private readonly long[] _starts = new long[capacity];
    private readonly int[] _lengths = new int[capacity];
    private long _start;

    public int Count { get; private set; }

    public bool IsFull => Count == _starts.Length;

    public void Clear() => Count = 0;

    public void Add(long start, long nanoseconds)
    {
        if (!IsFull)
        {
            _starts[Count] = start;
            _lengths[Count++] = nanoseconds < 0 ? 0 : nanoseconds < int.MaxValue ? (int)nanoseconds : int.MaxValue;
        }
    }

    /// <summary>Takes in a repeat of the same pauses. Each keeps its shorter time, which leaves out interruptions.</summary>
    public void KeepShorter(PauseLog repeat)
    {
        for (int index = 0; index < repeat.Count; index++)
        {
            _lengths[index] = index >= Count || repeat._lengths[index] < _lengths[index] ? repeat._lengths[index] : _lengths[index];
        }

        Count = repeat.Count;
    }

    public void Raise(Signal signal)
    {
        if (signal == Signal.Slice)
        {
            _start = clock.Nanoseconds;
        }
    }

    public void Lower(Signal signal, int units)
    {
        if (signal == Signal.Slice)
        {
            Add(_start, clock.Nanoseconds - _start);
        }
    }

    /// <summary>The shortest length that so many percent of the pauses do not exceed. It bisects, so it needs no sorted copy.</summary>
    public int Percentile(int percent)
    {
        int rank = ((Count * percent) + 99) / 100;
        int low = 0;
        for (int high = int.MaxValue; low < high;)
        {
            int middle = low + ((high - low) >> 1);
            int within = 0;
            for (int index = Count - 1; index >= 0; index--)
            {
                within += _lengths[index] <= middle ? 1 : 0;
            }

            high = within >= rank ? middle : high;
            low = within >= rank ? low : middle + 1;
        }

        return low;
    }

    /// <summary>The program's share, in percent, of the worst window of this length. Some worst window starts with a pause.</summary>
    public int Utilisation(long window)
    {
        long worst = 0;
        long whole = 0;
        for (int first = 0, next = 0; first < Count; whole -= _lengths[first++])
        {
            long end = _starts[first] + window;
            for (; next < Count && _starts[next] < end; next++)
            {
                whole += _lengths[next];
            }

            long beyond = _starts[next - 1] + _lengths[next - 1] - end;
            long paused = beyond > 0 ? whole - beyond : whole;
            worst = paused > worst ? paused : worst;
        }

        return (int)(100 * (window - worst) / window);
    }
}
