using System.IO.Hashing;
using System.Text.RegularExpressions;
using NanoGc.Board;
using NanoGc.Devices.Profiles;
using NanoGc.Persistence;
using NanoGc.Samples.Board;
using NanoGc.Testing;

namespace NanoGc.Tests.Devices;

/// <summary>A board for tests. Its storage outlasts reboots, and time passes only when the firmware looks at the clock or moves a pin.</summary>
internal sealed class TestBoard : IHardware, IClock, IChecksum
{
    public const long EdgeNanoseconds = 7_000;
    public const long ClockNanoseconds = 100_000;
    public const string Finished = "nanoGc finished";

    private readonly PriorityQueue<Action, long> _events = new();

    public TestBoard(params string[] settings)
        : this(Boards.Load("esp32-devkitc", settings.Prepend("budget=2ms").Prepend("period=20ms").Select(text => new Setting(text.Split('=')[0], text.Split('=')[1], "test"))))
    {
    }

    public TestBoard(BoardProfile profile)
    {
        Profile = profile;
        Drive = new SimulatedDrive(profile.DriveBytes, Power);
    }

    public BoardProfile Profile { get; }

    public PowerSupply Power { get; } = new();

    public SimulatedDrive Drive { get; }

    public FramChip Fram { get; } = FramChip.Mb85rs2mta();

    public List<string> Console { get; } = [];

    /// <summary>The pin of each edge since the last boot.</summary>
    public List<int> Edges { get; } = [];

    public long Now { get; set; }

    public IClock Clock => this;

    public IChecksum Checksum { get => field ?? this; set; }

    public long ClockStep { get; init; } = ClockNanoseconds;

    public long Nanoseconds
    {
        get
        {
            while (_events.TryPeek(out _, out long due) && due <= Now)
            {
                _events.Dequeue()();
            }

            return Now += ClockStep;
        }
    }

    /// <summary>The number that stands in a line where the pattern has a #.</summary>
    public static int Number(string line, string pattern) => int.Parse(Regex.Match(line, pattern.Replace("#", @"(\d+)")).Groups[1].Value);

    /// <summary>Has something happen to the board, so many seconds from now.</summary>
    public void At(int seconds, Action happening) => _events.Enqueue(happening, Now + (seconds * 1_000_000_000L));

    public string Boot(FirmwareProgram program)
    {
        Console.Clear();
        Edges.Clear();
        return Startup.Run(Profile, this, program);
    }

    public string RunQueue(double seconds) => Boot(startup => ReadingsTask.Start(startup, (long)(seconds * 1e9)));

    public string Last(string heading) => Console.LastOrDefault(line => line.StartsWith(heading, StringComparison.Ordinal));

    // As on an ESP32, the offset has 16 bits and a sign.
    public int Compute(byte[] buffer, int offset, int count) => (int)Crc32.HashToUInt32(buffer.AsSpan((short)offset, (short)count));

    public IPin OpenPin(int number) => new Pin(this, number);

    public IFileStorage OpenDrive() => Drive;

    public ISpiChip OpenFram(BoardProfile profile) => Fram;

    public int CollectPlatformHeap() => 0;

    public void Print(string line) => Console.Add(line);

    private sealed class Pin(TestBoard board, int number) : IPin
    {
        public void Toggle()
        {
            board.Edges.Add(number);
            board.Now += EdgeNanoseconds;
        }
    }
}
