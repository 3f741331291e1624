using NanoGc.Cli.Common;

namespace NanoGc.Cli.Bench;

/// <summary>Turns one platform's measurements into tables. Each ratio is to the platform's heap, on the same workload in the same run.</summary>
internal sealed class BenchReport(IReadOnlyList<Measurement> measurements)
{
    private const string Platform = "platform";
    private const string Stored = "+fram";
    private const string Classes = "+classes";

    public void Write(TextWriter writer)
    {
        void Table(string caption, string[] headings, IEnumerable<string[]> rows)
        {
            if (rows.Any())
            {
                writer.WriteLine($"\n{caption}\n");
                Terminal.WriteTable(writer, ["workload", "live", "heap", .. headings], rows);
            }
        }

        Table(
            "Measurements",
            ["p50 µs", "p99 µs", "worst µs", "quiet p99", "quiet worst", "MMU 1 ms", "overruns", "ns/alloc", "tracked", "B/object", "B/commit", "recovery µs"],
            measurements.Where(row => row["p50Ns"] is not null).Select(Figures));
        Table(
            "As multiples of the platform's figures; a slice is set against its median pause",
            ["p99", "quiet p99", "time", "tracked", "space"],
            measurements.Where(row => row["quietP99Ns"] is not null && Find(Platform, row) is not null).Select(Ratios));
        Table(
            "Written with classes",
            ["ns", "platform's ns", "ratio"],
            measurements.Where(row => row.Heap.EndsWith(Classes, StringComparison.Ordinal) && row.Heap != Platform + Classes).Select(WithClasses));
        if (measurements.Max(row => row["platformBytes"]) is { } bytes)
        {
            writer.WriteLine($"\nA million steps of a table, with their commits, took {bytes:N0} bytes from the platform's heap.");
        }
    }

    private static string Number(double? value, string format) => value?.ToString(format, System.Globalization.CultureInfo.InvariantCulture) ?? "";

    private static string Ratio(double? value) => value is > 0 and < 0.5 ? $"1/{Number(1 / value, "0.#")}" : Number(value, "0.0#");

    private static string[] Names(Measurement row) => [row.Workload, Number(row.Live, "N0"), row.Heap.Split('+')[0]];

    private Measurement? Find(string heap, Measurement like) => measurements.FirstOrDefault(row => (row.Heap, row.Workload, row.Live) == (heap, like.Workload, like.Live));

    private string[] Figures(Measurement row)
    {
        Measurement? stored = Find(row.Heap + Stored, row);
        return
        [
            .. Names(row),
            Number(row["p50Ns"] / 1000, "N1"), Number(row["p99Ns"] / 1000, "N1"), Number(row["worstNs"] / 1000, "N1"),
            Number(row["quietP99Ns"] / 1000, "N1"), Number(row["quietWorstNs"] / 1000, "N1"), $"{row["mmuPercent"]}%", Number(row["overruns"], "N0"),
            Number(row["allocationPs"] / 1000, "N0"), Number(stored?["allocationPs"] / 1000, "N0"), Number(row["objectMillibytes"] / 1000, "0.#"),
            Number(stored?["commitBytes"], "N0"), Number(stored?["recoveryNs"] / 1000, "N0"),
        ];
    }

    private string[] Ratios(Measurement row)
    {
        Measurement platform = Find(Platform, row)!;
        return
        [
            .. Names(row),
            Ratio(row["p99Ns"] / platform["p50Ns"]), Ratio(row["quietP99Ns"] / platform["p50Ns"]),
            Ratio(row["allocationPs"] / platform["allocationPs"]), Ratio(Find(row.Heap + Stored, row)?["allocationPs"] / platform["allocationPs"]),
            Ratio(row["objectMillibytes"] / platform["objectMillibytes"]),
        ];
    }

    private string[] WithClasses(Measurement row)
    {
        double? platform = Find(Platform + Classes, row)?["allocationPs"];
        return [.. Names(row), Number(row["allocationPs"] / 1000, "N1"), Number(platform / 1000, "N1"), Ratio(row["allocationPs"] / platform)];
    }
}
