using NanoGc.Cli.Bench;
using NanoGc.Tests.Devices;

namespace NanoGc.Tests.Heaps;

public class InterpreterTests
{
    [SkippableFact]
    public void Operations_and_commits_allocate_nothing_on_the_interpreters_heap() =>
        Assert.Equal(0, Measurement.Parse(RealInterpreter.Run("NanoGc.Benchmarks", "NanoGc.Benchmarks.Suite.CountPlatformBytes", 30_000).Single())["platformBytes"]);
}
