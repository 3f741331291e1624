using System;
using NanoGc.Persistence;

namespace NanoGc.Board;

/// <summary>One of the firmware's modes.</summary>
/// <param name="startup">Has the board ready for it.</param>
public delegate void FirmwareProgram(Startup startup);

/// <summary>A way to get a heap from a store, such as <see cref="PersistentHeap.OpenOrUpgrade"/>.</summary>
/// <param name="store">The profile's store.</param>
/// <param name="options">The profile's settings, calibrated.</param>
public delegate PersistentHeap HeapOpener(Store store, HeapOptions options);

/// <summary>Throws <see cref="ForeignHeapException"/> if a heap is another program's.</summary>
/// <param name="heap">The store's last commit.</param>
public delegate void HeapInspector(Heap heap);

/// <summary>A board's boot: its pins, the calibration of its budget, and the recovery of its heap.</summary>
public sealed class Startup
{
    internal const long StatusNanoseconds = 5_000_000_000;

    private const int EdgesTimed = 32;
    private const int Rounds = 5;

    // With fewer, most of a slice is its own overhead.
    private const int LeastUsefulUnits = 12;

    // Even reading wears the drive: the ESP32's driver opens every file for writing, and stamps it with the time.
    private const long DriveScrubNanoseconds = 300_000_000_000;

    private DriveWear? _wear;
    private long _nextScrub;
    private string _calibration = "";
    private string _recovery = "";
    private string _ending = "finished";

    private Startup(BoardProfile profile, IHardware hardware)
    {
        Profile = profile;
        Hardware = hardware;
        TaskPin = Open(profile.TaskPin);
        IPin?[] pins = { Open(profile.SlicePin), Open(profile.MarkPin), Open(profile.SweepPin), Open(profile.StoragePin), Open(profile.OverrunPin) };
        Signals = new PinSignals(pins, hardware.Clock, profile.BudgetMicroseconds);
    }

    /// <summary>The board's settings.</summary>
    public BoardProfile Profile { get; }

    /// <summary>The board's devices.</summary>
    public IHardware Hardware { get; }

    /// <summary>The pin for the program's own work, or null. It starts low.</summary>
    public IPin? TaskPin { get; }

    /// <summary>The heap's pins, and the times of its pauses.</summary>
    internal PinSignals Signals { get; }

    /// <summary>The shortest budget that is worth having, once calibrated.</summary>
    internal long LeastBudgetNanoseconds { get; private set; }

    /// <summary>Runs a mode. nanoCLR drops an unhandled exception in silence, so this returns a line that says how it ended.</summary>
    /// <param name="profile">The board's settings.</param>
    /// <param name="hardware">The board's devices.</param>
    /// <param name="program">The mode.</param>
    public static string Run(BoardProfile profile, IHardware hardware, FirmwareProgram program)
    {
        try
        {
            var startup = new Startup(profile, hardware);
            program(startup);
            return "nanoGc " + startup._ending;
        }
        catch (StoreException error)
        {
            return error.Fault == StoreFault.TooSmall || error.Fault == StoreFault.NotStored ? "nanoGc stopped: " + error.Message : Refusal(error.Message);
        }
        catch (ForeignHeapException error)
        {
            return Refusal(error.Message);
        }
        catch (OutOfMemoryException)
        {
            return "nanoGc stopped: the board's managed heap is full." + (profile.Mode == FirmwareMode.Benchmark ? "" : " Flash with a smaller --arena.");
        }
        catch (Exception error)
        {
            return "nanoGc stopped: " + error.GetType().FullName + ": " + error.Message;
        }
    }

    /// <summary>Measures the collector and the pins on this board, and returns heap options whose slices fit the budget.</summary>
    public HeapOptions Calibrate()
    {
        // These slices have no budget, so the task's pin stands in for the rest: it costs the same, and a capture shows no false pause.
        IPin?[] standIns = new IPin?[PinSignals.Count];
        for (int i = 0; i < standIns.Length; i++)
        {
            standIns[i] = TaskPin ?? Signals.PinOf(Signal.StorageWrite);
        }

        var rehearsal = new PinSignals(standIns, Hardware.Clock, Profile.BudgetMicroseconds);
        var options = new HeapOptions { ArenaBytes = Profile.ArenaBytes, Collector = Profile.Collector, Signals = rehearsal };
        var calibration = Calibration.Measure(options, Hardware.Clock);
        options.SliceUnits = calibration.UnitsFor(Profile.BudgetMicroseconds);
        options.ReserveBytes = Profile.ReserveBytes;
        options.Signals = Signals;

        LeastBudgetNanoseconds = (calibration.SliceNanoseconds + (LeastUsefulUnits * (long)calibration.UnitNanoseconds)) * 10 / 9;
        bool fits = calibration.SliceNanoseconds <= Profile.BudgetMicroseconds * 1000L;
        _calibration = "calibration: unit " + Micro(calibration.UnitNanoseconds) + ", shortest slice " + Micro(calibration.SliceNanoseconds)
            + ", pin edge " + Micro(EdgeNanoseconds(rehearsal)) + "; " + options.SliceUnits + " units a slice"
            + (fits ? "" : "; NO SLICE FITS THE BUDGET");

        // Calibration's heaps lie scattered where the arena needs one block.
        Hardware.CollectPlatformHeap();
        return options;
    }

    /// <summary>Returns the interpreter's native checksum for a store; null, for the managed loop, where that is absent or wrong.</summary>
    /// <param name="arenaBytes">The size of the largest arena that it will serve.</param>
    public IChecksum? CreateChecksum(int arenaBytes) => NativeChecksum.IfSound(Hardware.Checksum, arenaBytes);

    /// <summary>Opens the profile's store, with the interpreter's native checksum where that is sound.</summary>
    public Store OpenStore()
    {
        IChecksum? checksum = NativeChecksum.IfSound(Hardware.Checksum);
        _recovery = (Profile.Store == BoardStore.Fram ? "FRAM, " : "flash, ") + (checksum is null ? "managed CRC" : "native CRC");
        if (Profile.Store == BoardStore.Fram)
        {
            return new ByteStore(new SpiFram(Hardware.OpenFram(Profile), Profile.FramBytes), checksum);
        }

        var store = new FileStore(Hardware.OpenDrive(), checksum);
        _wear = new DriveWear(store, Profile);
        return store;
    }

    /// <summary>Calibrates, then recovers the store's heap, and moves it to the profile's arena and collector. Only a blank store is formatted.</summary>
    /// <exception cref="StoreException">The store holds something else, and is left as it is.</exception>
    public PersistentHeap Recover() => Recover(PersistentHeap.OpenOrUpgrade, null);

    /// <summary>Calibrates, then opens the store's heap in the program's own way. While the drive is too full for that, it says so and waits.</summary>
    /// <param name="open">Opens it.</param>
    /// <param name="inspect">If not null, it is first shown a copy of the stored heap, since opening may rewrite the image.</param>
    public PersistentHeap Recover(HeapOpener open, HeapInspector? inspect)
    {
        HeapOptions options = Calibrate();
        Store store = OpenStore();
        if (inspect is not null && !store.IsBlank)
        {
            inspect(PersistentHeap.Snapshot(store));
        }

        for (long wait = Backoff.After(0); ; wait = Backoff.After(wait))
        {
            // The arena needs the room of that copy, or of the last try.
            Hardware.CollectPlatformHeap();
            try
            {
                bool wasBlank = store.IsBlank;
                long start = Hardware.Clock.Nanoseconds;
                PersistentHeap heap = open(store, options);
                NoteRecovery(wasBlank, Hardware.Clock.Nanoseconds - start, heap.ResumedCycle);
                return heap;
            }
            catch (StoreException error) when (error.Fault == StoreFault.NotStored)
            {
                Repeat(NotStored(error, wait), wait);
            }
        }
    }

    /// <summary>Records for the status how the heap was opened, where a mode does that itself.</summary>
    /// <param name="wasBlank">Whether the store was formatted.</param>
    /// <param name="nanoseconds">How long it took.</param>
    /// <param name="resumedCycle">Whether a collection was under way.</param>
    internal void NoteRecovery(bool wasBlank, long nanoseconds, bool resumedCycle) =>
        _recovery = "recovery: " + (wasBlank ? "formatted a blank store" : "read the heap") + " in " + Micro(nanoseconds) + " (" + _recovery + ")"
            + (resumedCycle ? ", resumed a collection" : "") + "; platform heap has " + Hardware.CollectPlatformHeap() + " bytes free";

    /// <summary>Replaces whatever the store holds with an empty heap.</summary>
    public void Erase()
    {
        PersistentHeap.Format(OpenStore(), new HeapOptions { ArenaBytes = Profile.ArenaBytes, Collector = Profile.Collector });
        _ending = "erased the store. Flash again without --mode erase.";
    }

    /// <summary>Prints what the boot found and the pauses so far. It allocates, so call it outside deadlines.</summary>
    /// <param name="statistics">The heap's counters.</param>
    public void PrintStatus(HeapStatistics statistics)
    {
        Hardware.Print("nanoGc on " + Profile.Name + ": arena " + Profile.ArenaBytes + " bytes, budget " + Profile.BudgetMicroseconds + " us, " + NameOf(statistics.Kernel));
        Hardware.Print(_recovery);
        Hardware.Print(_calibration);
        Hardware.Print("pauses: worst slice " + Micro(Signals.WorstSliceNanoseconds) + ", " + Signals.SlicesOverBudget + " of " + statistics.Slices + " over budget, "
            + statistics.Overruns + " overruns, " + statistics.Cycles + " cycles; worst write " + Micro(Signals.WorstWriteNanoseconds));
        Hardware.Print("store: " + statistics.Repairs + " repairs" + (_wear is null ? "" : "; " + _wear.Describe(Hardware.Clock.Nanoseconds)));
    }

    internal static string Micro(long nanoseconds) => (nanoseconds / 1000) + "." + (nanoseconds / 100 % 10) + " us";

    /// <summary>Checks the next piece of the store, and repairs it.</summary>
    internal void Scrub(PersistentHeap heap, long now)
    {
        if (now < _nextScrub)
        {
            return;
        }

        _nextScrub = Profile.Store == BoardStore.Flash ? now + DriveScrubNanoseconds : 0;
        try
        {
            heap.Scrub();
        }
        catch (StoreException error) when (error.Fault == StoreFault.NotStored)
        {
            // The next commit makes the repair, or reports the failure.
        }
    }

    internal static string NotStored(StoreException error, long wait) => "NOT STORED, and tried again within " + (wait / 1_000_000_000) + " s: " + error.Message;

    private static string NameOf(KernelState kernel) => kernel switch
    {
        KernelState.Native => "native kernel",
        KernelState.OtherBuild => "interpreted (THE INTERPRETER'S KERNEL IS FROM ANOTHER BUILD)",
        _ => "interpreted",
    };

    private static string Refusal(string cause) => "nanoGc stopped, and left the store as it is: " + cause + " To lose its contents, flash with --mode erase.";

    /// <summary>Prints a line as often as the status, for a time.</summary>
    private void Repeat(string line, long nanoseconds)
    {
        for (long start = Hardware.Clock.Nanoseconds, now = start, next = start; now - start < nanoseconds; now = Hardware.Clock.Nanoseconds)
        {
            if (now >= next)
            {
                Hardware.Print(line);
                next = now + StatusNanoseconds;
            }
        }
    }

    private IPin? Open(int number) => number == BoardProfile.NoPin ? null : Hardware.OpenPin(number);

    /// <summary>What one signal costs, with its pin and its reading of the clock. The best round has no interruption in it.</summary>
    private long EdgeNanoseconds(PinSignals signals)
    {
        long best = long.MaxValue;
        for (int round = 0; round < Rounds; round++)
        {
            long start = Hardware.Clock.Nanoseconds;
            for (int edges = 0; edges < EdgesTimed; edges += 2)
            {
                signals.Raise(Signal.Slice);
                signals.Lower(Signal.Slice, 0);
            }

            long time = Hardware.Clock.Nanoseconds - start;
            best = time < best ? time : best;
        }

        return best / EdgesTimed;
    }
}
