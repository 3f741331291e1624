using nanoFramework.TestFramework;
using NanoGc.Scenarios;

namespace NanoGc.DeviceTests;

/// <summary>Each shared scenario, under every collector. The launcher calls these without an instance.</summary>
[TestClass]
public class ScenarioTests
{
    [TestMethod]
    public void Fields() => Run("fields");

    [TestMethod]
    public void Misuse() => Run("misuse");

    [TestMethod]
    public void FullArena() => Run("full-arena");

    [TestMethod]
    public void WideArray() => Run("wide-array");

    [TestMethod]
    public void BusyWriter() => Run("busy-writer");

    [TestMethod]
    public void Trees() => Run("trees");

    [TestMethod]
    public void QueueFram() => Run("queue-fram");

    [TestMethod]
    public void QueueFlash() => Run("queue-flash");

    [TestMethod]
    public void ShortPowerFram() => Run("short-power-fram");

    [TestMethod]
    public void ShortPowerFlash() => Run("short-power-flash");

    [TestMethod]
    public void FullCommitFram() => Run("full-commit-fram");

    [TestMethod]
    public void FullCommitFlash() => Run("full-commit-flash");

    [TestMethod]
    public void RandomFram() => Run("random-fram");

    [TestMethod]
    public void RandomFlash() => Run("random-flash");

    [TestMethod]
    public void TearFram() => Run("tear-fram");

    [TestMethod]
    public void TearFlash() => Run("tear-flash");

    [TestMethod]
    public void Certificate() => Run("certificate");

    [TestMethod]
    public void TearCompactionFram() => Run("tear-compaction-fram");

    [TestMethod]
    public void TearCompactionFlash() => Run("tear-compaction-flash");

    [TestMethod]
    public void UpgradeFram() => Run("upgrade-fram");

    [TestMethod]
    public void UpgradeFlash() => Run("upgrade-flash");

    [TestMethod]
    public void FaultsFram() => Run("faults-fram");

    [TestMethod]
    public void FaultsFlash() => Run("faults-flash");

    // A scenario throws when one of its expectations fails.
    private static void Run(string name)
    {
        for (var collector = CollectorKind.MarkSweep; collector <= CollectorKind.Generational; collector++)
        {
            OutputHelper.WriteLine(name + ", collector " + (int)collector + ": " + Catalogue.Run(name, collector));
        }
    }
}
