namespace NanoGc.Benchmarks;

/// <summary>One heap's figures on one workload. Each is the best of its rounds, which leaves out what other programs cost.</summary>
internal sealed class Figures(string heap, Workload workload)
{
    private int _median = int.MaxValue;
    private int _p99 = int.MaxValue;
    private int _worst = int.MaxValue;
    private int _utilisation;
    private long _picoseconds = long.MaxValue;
    private string _more = "";

    public void AddPauses(PauseLog pauses, long window)
    {
        _median = Least(_median, pauses.Percentile(50));
        _p99 = Least(_p99, pauses.Percentile(99));
        _worst = Least(_worst, pauses.Percentile(100));
        _utilisation = -Least(-_utilisation, -pauses.Utilisation(window));
    }

    public void AddTime(long nanoseconds, int steps)
    {
        long picoseconds = 1000 * nanoseconds / ((long)steps * workload.AllocationsInStep);
        _picoseconds = picoseconds < _picoseconds ? picoseconds : _picoseconds;
    }

    public void Add(string name, long value) => _more += " " + name + "=" + value;

    /// <summary>One line of name=value pairs, which a person can read off a board's console and nanogc bench parses.</summary>
    public override string ToString() =>
        "heap=" + heap + " workload=" + workload.Name + " live=" + workload.Live
        + (_median == int.MaxValue ? "" : " p50Ns=" + _median + " p99Ns=" + _p99 + " worstNs=" + _worst + " mmuPercent=" + _utilisation)
        + " allocationPs=" + _picoseconds + _more;

    private static int Least(int a, int b) => a < b ? a : b;
}
