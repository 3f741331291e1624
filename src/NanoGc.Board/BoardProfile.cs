namespace NanoGc.Board;

/// <summary>What the firmware does after it boots.</summary>
public enum FirmwareMode
{
    /// <summary>Runs the queue sample beside a periodic task.</summary>
    Queue,

    /// <summary>Answers a smart card's commands on COM2.</summary>
    Card,

    /// <summary>Prints the board's speed figures, and leaves the store alone.</summary>
    Benchmark,

    /// <summary>Replaces whatever the store holds with an empty heap, and stops.</summary>
    Erase,

    /// <summary>Prints the store as text that <c>nanogc image</c> reads, and leaves it alone.</summary>
    Dump,
}

/// <summary>Where a board keeps its heap while the power is off.</summary>
public enum BoardStore
{
    /// <summary>Two files on the internal drive.</summary>
    Flash,

    /// <summary>An SPI FRAM chip.</summary>
    Fram,
}

/// <summary>One board's settings. The PC reads them from a profile, checks them and compiles them into the firmware.</summary>
public sealed class BoardProfile
{
    /// <summary>In place of a GPIO number: not connected.</summary>
    public const int NoPin = -1;

    /// <summary>The profile's name.</summary>
    public string Name { get; set; } = "";

    /// <summary>The interpreter build that nanoff installs, such as ESP32_C3.</summary>
    public string Target { get; set; } = "";

    /// <summary>What the firmware does.</summary>
    public FirmwareMode Mode { get; set; }

    /// <summary>The arena's size in bytes.</summary>
    public int ArenaBytes { get; set; }

    /// <summary>The heap's <see cref="HeapOptions.ReserveBytes"/>; 0 to let the heap pace itself.</summary>
    public int ReserveBytes { get; set; }

    /// <summary>The heap's collector.</summary>
    public CollectorKind Collector { get; set; }

    /// <summary>Where commits go.</summary>
    public BoardStore Store { get; set; }

    /// <summary>The internal drive's size in bytes, over which its wear is spread.</summary>
    public int DriveBytes { get; set; } = 256 * 1024;

    /// <summary>The FRAM chip's size in bytes; 0 where none is wired.</summary>
    public int FramBytes { get; set; }

    /// <summary>The longest pause that the collector may take.</summary>
    public int BudgetMicroseconds { get; set; }

    /// <summary>The time from one run of the periodic task to the next.</summary>
    public int PeriodMicroseconds { get; set; }

    /// <summary>The longest time from one commit of the periodic task's changes to the next.</summary>
    public int CommitMicroseconds { get; set; }

    /// <summary>High for each pause.</summary>
    public int SlicePin { get; set; } = NoPin;

    /// <summary>High while the collector traces.</summary>
    public int MarkPin { get; set; } = NoPin;

    /// <summary>High while the collector sweeps.</summary>
    public int SweepPin { get; set; } = NoPin;

    /// <summary>High while a commit or a checkpoint is written.</summary>
    public int StoragePin { get; set; } = NoPin;

    /// <summary>High while a pause is past its budget of work.</summary>
    public int OverrunPin { get; set; } = NoPin;

    /// <summary>High while the periodic task runs, or the card works on a command.</summary>
    public int TaskPin { get; set; } = NoPin;

    /// <summary>The FRAM chip's SCK.</summary>
    public int FramClockPin { get; set; } = NoPin;

    /// <summary>The FRAM chip's SI.</summary>
    public int FramMosiPin { get; set; } = NoPin;

    /// <summary>The FRAM chip's SO.</summary>
    public int FramMisoPin { get; set; } = NoPin;

    /// <summary>The FRAM chip's CS.</summary>
    public int FramSelectPin { get; set; } = NoPin;

    /// <summary>The card's responses leave here.</summary>
    public int SerialTxPin { get; set; } = NoPin;

    /// <summary>The card's commands arrive here.</summary>
    public int SerialRxPin { get; set; } = NoPin;
}
