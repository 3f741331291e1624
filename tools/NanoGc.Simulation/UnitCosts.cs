namespace NanoGc.Simulation;

/// <summary>What collector work takes, as <see cref="Calibration"/> reports it.</summary>
/// <param name="UnitNanoseconds">What one more unit adds to a slice.</param>
/// <param name="SliceNanoseconds">What a slice of one unit takes.</param>
internal sealed record UnitCosts(double UnitNanoseconds, double SliceNanoseconds)
{
    private const int MostUnits = 1 << 24;

    public static UnitCosts Simulated { get; } = new(SimulatedClock.UnitNanoseconds, SimulatedClock.SliceNanoseconds + SimulatedClock.UnitNanoseconds);

    /// <summary>As <see cref="Calibration.UnitsFor"/>, so that firmware which calibrates itself gets the plan's slice.</summary>
    public int UnitsFor(double microseconds) => (int)Math.Clamp(1 + Math.Floor(((microseconds * 900) - SliceNanoseconds) / UnitNanoseconds), 1, MostUnits);

    public double MicrosecondsFor(double units) => (SliceNanoseconds + ((units - 1) * UnitNanoseconds)) / 1000;
}
