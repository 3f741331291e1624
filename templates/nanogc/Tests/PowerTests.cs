using Device;
using NanoGc.Persistence;
using NanoGc.Testing;
using Xunit;

// A process has one object heap at a time.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

public class PowerTests
{
    [Fact]
    public void NoCutLosesOrRepeatsAReading() => PowerCutTest.AtEveryByte(Logger.Options, run: TakeThreeReadings, check: CheckNumbers);

    private static void TakeThreeReadings(Store store)
    {
        var logger = new Logger(store);
        for (int count = 0; count < 3; count++)
        {
            logger.Record(20 + count);
        }
    }

    private static void CheckNumbers(Store store)
    {
        Log log = new Logger(store).Log;
        int expected = 0;
        foreach (Reading reading in log.Latest)
        {
            Assert.Equal(++expected, reading.Number);
        }

        Assert.Equal(log.Taken, expected);
    }
}
