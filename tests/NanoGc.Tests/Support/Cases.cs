namespace NanoGc.Tests.Support;

/// <summary>Rows for theories that hold for every collector.</summary>
public static class Cases
{
    public static IEnumerable<object[]> Collectors => Enum.GetValues<CollectorKind>().Select(collector => new object[] { collector });

    public static IEnumerable<object[]> IncrementalCollectors => Collectors.Where(row => !row[0].Equals(CollectorKind.Cheney));

    public static IEnumerable<object[]> SweepingCollectors => IncrementalCollectors.Where(row => !row[0].Equals(CollectorKind.Copying));

    public static IEnumerable<object[]> CollectorsAndStores => Collectors.SelectMany(row => new object[][] { [row[0], false], [row[0], true] });
}
