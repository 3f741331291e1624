using NanoGc.Host;
using NanoGc.Persistence;
using NanoGc.Simulation.Images;
using NanoGc.Testing;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Persistence;

/// <summary>Simulated storage of either kind, with its bytes laid open.</summary>
internal sealed class Device
{
    public Device(bool onFlash, int arenaBytes)
    {
        Fram = onFlash ? null : new SimulatedFram(ByteStore.BytesNeeded(arenaBytes), Power);
        Drive = onFlash ? new SimulatedDrive(FileStore.BytesNeeded(arenaBytes), Power) : null;
    }

    public PowerSupply Power { get; } = new();

    public SimulatedFram Fram { get; }

    public SimulatedDrive Drive { get; }

    public StorageFaults Faults => Fram?.Faults ?? Drive.Faults;

    public byte[] Medium => Fram?.Medium ?? Drive.Medium;

    public int[] Lengths => Drive?.Lengths ?? new int[2];

    /// <summary>The stretches of the medium that hold a file, or all of a chip.</summary>
    public (int Start, int Length)[] Stretches =>
        Drive is null ? [(0, Medium.Length)] : [.. new[] { (0, Lengths[0]), (Medium.Length / 2, Lengths[1]) }.Where(file => file.Item2 > 0)];

    /// <summary>A device of exactly the size that a stored image's release asked for, or with room for a larger arena.</summary>
    public static Device WithFixture(int version, CollectorKind collector, bool onFlash, int arenaBytes = 2048)
    {
        byte[] file = File.ReadAllBytes(FixturePath(version, CollectorNames.Of(collector), onFlash));
        byte[] medium = file[ImageWrapper.HeaderBytes..];
        var device = new Device(onFlash, arenaBytes);
        Assert.True(arenaBytes != 2048 || medium.Length == device.Medium.Length);
        int split = onFlash ? medium.Length / 2 : medium.Length;
        medium[..split].CopyTo(device.Medium, 0);
        medium[split..].CopyTo(device.Medium, device.Medium.Length / 2);
        (device.Lengths[0], device.Lengths[1]) = (BitConverter.ToInt32(file, 20), BitConverter.ToInt32(file, 24));
        return device;
    }

    public static string FixturePath(int version, string name, bool onFlash) =>
        Repository.PathOf($"tests/NanoGc.Tests/Persistence/Images/v{version}-{name}-{(onFlash ? "flash" : "fram")}.img");

    /// <summary>Restores the power, and returns a store that remembers nothing.</summary>
    public Store Boot()
    {
        Power.Restore();
        return Fram is null ? new FileStore(Drive, HostChecksum.Instance) : new ByteStore(Fram, HostChecksum.Instance);
    }

    public PersistentHeap Open()
    {
        Store store = Boot();
        return PersistentHeap.Open(store, store.ReadOptions());
    }

    public (byte[] Medium, int[] Lengths) Save() => ([.. Medium], [.. Lengths]);

    public void Restore((byte[] Medium, int[] Lengths) saved)
    {
        saved.Medium.CopyTo(Medium, 0);
        saved.Lengths.CopyTo(Lengths, 0);
    }

    public void Flip(int bit) => Medium[bit >> 3] ^= (byte)(1 << (bit & 7));

    /// <summary>Runs something from the present contents with a cut after each count of bytes, until it finishes first. Returns the cuts.</summary>
    public int CutEverywhere(Action<Store> run, Action check, int stride = 1)
    {
        var before = Save();
        for (int cuts = 0; ; cuts++)
        {
            Restore(before);
            Store store = Boot();
            Power.CutAfter(cuts * stride);
            try
            {
                run(store);
                Power.Restore();
                return cuts;
            }
            catch (PowerCutException)
            {
                check();
            }
        }
    }
}
