using NanoGc.Benchmarks;
using NanoGc.Cli.Common;

namespace NanoGc.Cli.Bench;

/// <summary>Turns one platform's measurements into tables.</summary>
internal sealed class BenchReport(IReadOnlyList<Measurement> measurements)
{
    private const string Platform = "platform";

    public void WriteFigures(TextWriter writer)
    {
        string[] headings = ["workload", "live", "heap", "p50 µs", "p99 µs", "worst µs", "quiet p99", "quiet worst", "MMU 1 ms", "overruns", "ns/alloc", "tracked", "classes", "B/object", "B/commit", "recovery µs"];
        Terminal.WriteTable(writer, headings, measurements.Where(IsPlain).Select(row =>
        {
            Measurement? stored = Variant(row, "fram");
            return new[]
            {
                row.Workload, Number(row.Live, "N0"), row.Heap,
                Number(row["p50Ns"] / 1000, "N1"), Number(row["p99Ns"] / 1000, "N1"), Number(row["worstNs"] / 1000, "N1"),
                Number(row["quietP99Ns"] / 1000, "N1"), Number(row["quietWorstNs"] / 1000, "N1"), $"{row["mmuPercent"]}%", Number(row["overruns"], "N0"),
                Number(row["allocationPs"] / 1000, "N0"), Number(stored?["allocationPs"] / 1000, "N0"), Number(Variant(row, "classes")?["allocationPs"] / 1000, "N0"),
                Number(row["objectMillibytes"] / 1000, "0.#"), Number(stored?["commitBytes"], "N0"), Number(stored?["recoveryNs"] / 1000, "N0"),
            };
        }));
    }

    /// <summary>Writes each arena's figures as multiples of the platform's, on the same workload in the same run.</summary>
    public void WriteRatios(TextWriter writer)
    {
        IEnumerable<string[]> rows =
            from row in measurements
            let platform = Find(Platform, row.Workload, row.Live)
            where IsPlain(row) && platform is not null && row != platform
            select new[]
            {
                row.Workload, Number(row.Live, "N0"), row.Heap,
                Ratio(row["p99Ns"] / platform["p50Ns"]), Ratio(row["quietP99Ns"] / platform["p50Ns"]),
                Ratio(row["allocationPs"] / platform["allocationPs"]), Ratio(Variant(row, "fram")?["allocationPs"] / platform["allocationPs"]),
                Ratio(Variant(row, "classes")?["allocationPs"] / platform["allocationPs"]), Ratio(row["objectMillibytes"] / platform["objectMillibytes"]),
            };
        writer.WriteLine("\nAs multiples of the platform's figures. A slice is set against the platform's median pause.\n");
        Terminal.WriteTable(writer, ["workload", "live", "heap", "p99", "quiet p99", "time", "tracked", "classes", "space"], rows);
        if (measurements.Max(row => row["platformBytes"]) is { } bytes)
        {
            writer.WriteLine($"\nA million steps of a table, with their commits, took {bytes:N0} bytes from the platform's heap.");
        }
    }

    private static bool IsPlain(Measurement row) => !row.Heap.Contains('+', StringComparison.Ordinal);

    private static string Number(double? value, string format) => value?.ToString(format, System.Globalization.CultureInfo.InvariantCulture) ?? "";

    private static string Ratio(double? value) => value is > 0 and < 0.5 ? $"1/{Number(1 / value, "0.#")}" : Number(value, "0.0#");

    private Measurement? Find(string heap, string workload, int live) => measurements.FirstOrDefault(row => (row.Heap, row.Workload, row.Live) == (heap, workload, live));

    private Measurement? Variant(Measurement row, string name) => Find($"{row.Heap}+{name}", row.Workload, row.Live);
}
