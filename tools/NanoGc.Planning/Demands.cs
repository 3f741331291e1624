using NanoGc.Host;
using NanoGc.Simulation;

namespace NanoGc.Planning;

/// <summary>The limits that a program promises to keep. Sizes are as <see cref="Heap.SizeOf"/> counts them.</summary>
/// <param name="LiveBytes">The most that is reachable at once, with what an abort would bring back.</param>
/// <param name="BytesPerSecond">The rate of allocation.</param>
/// <param name="PeriodMicroseconds">The program donates one slice in each period, and has no other pause.</param>
/// <param name="BudgetMicroseconds">The longest that slice may take.</param>
internal sealed record Demands(int LiveBytes, int BytesPerSecond, double PeriodMicroseconds, double BudgetMicroseconds)
{
    public const int WordBytes = ObjectShapes.WordBytes;
    public const int MixedFragmentationPercent = 25;
    public const int DefaultHandles = 16;

    public int SmallestBytes { get; init; } = WordBytes;

    public int LargestBytes { get; init; } = ObjectShapes.DefaultLargestBytes;

    /// <summary>The most slots in one object; null for as many as fit.</summary>
    public int? Slots { get; init; }

    /// <summary>How far allocation may run ahead of its rate, where that is more than one object.</summary>
    public int BurstBytes { get => Math.Max(field, LargestBytes); init; }

    /// <summary>Free bytes that may lie in holes too small to use, as a percentage of the live size; null to plan for a steady mix of sizes.</summary>
    public int? FragmentationPercent { get; init; }

    /// <summary>The most passes over the black nodes in one of Ben-Ari's cycles; null for as many as any data can need.</summary>
    public int? Passes { get; init; }

    /// <summary>The most references to arena objects that locals and ordinary objects hold, beside the temps.</summary>
    public int Handles { get; init; } = DefaultHandles;

    /// <summary>How much sooner than it must a cycle starts. That spares the largest holes, at the cost of a longer sweep alone.</summary>
    public double HeadStartBytes { get; private init; }

    public OpenTransactions OpenTransactions { get; init; }

    public double BytesPerPeriod => BytesPerSecond * PeriodMicroseconds / 1e6;

    /// <summary>Whether every hole fits every object.</summary>
    public bool CannotFragment => SmallestBytes == LargestBytes;

    /// <summary>The free bytes that a collector which moves nothing does not count on. The arena's end can always waste one object.</summary>
    public double UnusableBytes => LargestBytes + (LiveBytes / 100.0 * (FragmentationPercent ?? 0));

    /// <summary>Each pass but the last finds an object.</summary>
    public int PassesForAnyData => (LiveBytes / SmallestBytes) + 1;

    /// <summary>
    /// The heaps that a sweeping collector must cope with. One of smallest objects costs most to collect, but any hole fits them.
    /// A mixed one has holes, but fewer objects: their mean size is taken as at least the geometric mean of the two limits.
    /// </summary>
    public IReadOnlyList<Demands> SweptCases => CannotFragment || FragmentationPercent is not null ? [this] :
    [
        this,
        this with
        {
            SmallestBytes = (int)Math.Sqrt((double)SmallestBytes * LargestBytes) & -WordBytes,
            FragmentationPercent = MixedFragmentationPercent,
            HeadStartBytes = LargestBytes + (LiveBytes / 100.0 * MixedFragmentationPercent),
            Passes = Passes ?? PassesForAnyData,
        },
    ];

    /// <summary>The most that is allocated in so many periods running.</summary>
    public double Allocated(double periods) => (periods * BytesPerPeriod) + BurstBytes;

    /// <summary>The units for each byte of the costliest shape, where an object costs so many and each slot one.</summary>
    public double UnitsPerByte(double unitsPerObject)
    {
        double most = 0;
        for (int size = SmallestBytes; size <= LargestBytes; size += WordBytes)
        {
            // The header and each slot take two bytes.
            most = Math.Max(most, (unitsPerObject + Math.Min(Slots ?? size, (size / 2) - 1)) / (double)size);
        }

        return most;
    }

    /// <exception cref="InputException">The demands contradict each other.</exception>
    public void Check()
    {
        Require(
            BudgetMicroseconds < PeriodMicroseconds,
            $"a --budget of {Quantity.FormatMicroseconds(BudgetMicroseconds)} leaves the program no time in a --period of {Quantity.FormatMicroseconds(PeriodMicroseconds)}");
        Require(Passes is not < 1, "--passes must be at least 1");
    }

    private static void Require(bool holds, string fault)
    {
        if (!holds)
        {
            throw new InputException(fault);
        }
    }
}
