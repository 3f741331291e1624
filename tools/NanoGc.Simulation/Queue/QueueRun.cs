using NanoGc.Host;
using NanoGc.Persistence;
using NanoGc.Samples;
using NanoGc.Testing;

namespace NanoGc.Simulation.Queue;

/// <summary>Passes a file's lines through the queue sample, rebooting the board after each power cut.</summary>
internal sealed class QueueRun(LineSensor input, int? cutEvery, int seed, Stream output, TextWriter notes) : IWorkload
{
    // Intervals vary, so a write that failed in one may fit a later one; after this many, none will.
    private const int MostIdleReboots = 200;
    private const int MostIdleCycles = 8;

    private readonly Random _random = new(seed);
    private Receiver? _receiver;
    private bool _isJobChosen;
    private bool _isNewJob;

    // The board's state at the last boot that showed the queue moving.
    private (int Position, int Sequence) _progress = (-1, -1);
    private int _cyclesAtProgress;
    private long _writesAtLastBoot;
    private int _idleReboots;

    public string Name => "queue";

    public string Progress => $"{_receiver?.Messages:N0} of {input.Lines:N0} lines";

    public void Run(SimulatedMachine machine)
    {
        _receiver = new Receiver(machine.Storage, output, _random);
        machine.Options.OnOverrun = OverrunPolicy.Fail;
        while (!TryFinish(machine, _receiver))
        {
            machine.LosePower();
            if (++_idleReboots > MostIdleReboots)
            {
                throw new InputException(
                    $"--cut-every {cutEvery} is too small for any progress: in {MostIdleReboots} reboots the power never lasted for the next commit. Raise it.");
            }
        }
    }

    public RunFigures AddTo(RunFigures figures) => figures with { Messages = _receiver?.Messages ?? 0, RepeatsDropped = _receiver?.RepeatsDropped ?? 0 };

    public void Dispose() => input.Dispose();

    private bool TryFinish(SimulatedMachine machine, Receiver receiver)
    {
        StoreAndForward? board = null;
        try
        {
            PersistentHeap heap = machine.Boot(cutEvery is { } bytes ? _random.NextInt64((bytes + 1L) / 2, bytes + (bytes / 2L) + 1) : long.MaxValue);
            PrepareRoot(machine.Storage, heap);
            board = new StoreAndForward(heap, input, receiver);
            ChooseJob(heap, board.Queue);
            NoteProgress(machine, heap, board.Queue);
            while (board.RunOnce())
            {
            }

            return true;
        }
        catch (PowerCutException)
        {
            return false;
        }
        catch (ArenaFullException) when (board is not null)
        {
            throw new ArenaFullException(
                $"{input.Path}, line {input.LineAt(board.Queue.Position)}: the arena is full; the line does not fit in {Quantity.FormatSize(machine.Storage.ArenaBytes)}");
        }
    }

    private static void PrepareRoot(SimulatedStorage storage, Heap heap)
    {
        if (heap.GetRoot(0) == Ref.Null)
        {
            storage.ReceivedMessages = 0;
        }
        else if (!MessageQueue.IsIn(heap, 0))
        {
            throw new InputException($"{storage.ImagePath}: root 0 of the image holds another program's data, not a queue. It has been left as it is.");
        }
    }

    /// <summary>An image with this same input unfinished is resumed. Otherwise the input starts from its first line.</summary>
    private void ChooseJob(PersistentHeap heap, MessageQueue queue)
    {
        bool isThisInput = queue.Source == input.Fingerprint;
        if (!_isJobChosen)
        {
            _isJobChosen = true;
            _isNewJob = !isThisInput || (queue.Position == input.Length && queue.Count == 0);
            if (!_isNewJob && queue.Position > 0)
            {
                notes.WriteLine($"Resuming the unfinished run in the image, which had stored {queue.Position:N0} of {input.Length:N0} bytes.");
            }
            else if (queue.Count > 0)
            {
                notes.WriteLine($"The image holds {queue.Count:N0} messages of another input; those not yet delivered come first.");
            }
        }

        if (_isNewJob)
        {
            // Until this commit has returned nothing else happens, so after a cut it is safe to repeat.
            queue.SetSource(input.Fingerprint);
            heap.Commit();
            _isNewJob = false;
        }
    }

    /// <summary>Called on what a boot recovered. A finished checkpoint counts as progress, for as long as collecting can help.</summary>
    private void NoteProgress(SimulatedMachine machine, Heap heap, MessageQueue queue)
    {
        long writes = machine.Pins.FinishedWrites;
        if ((queue.Position, queue.FirstSequence) != _progress)
        {
            _progress = (queue.Position, queue.FirstSequence);
            _cyclesAtProgress = heap.Statistics.Cycles;
            _idleReboots = 0;
        }
        else if (heap.Statistics.Cycles - _cyclesAtProgress > MostIdleCycles && queue.Count == 0)
        {
            throw new ArenaFullException("No cycle makes room for the next part.");
        }
        else if (writes != _writesAtLastBoot && heap.Statistics.Cycles - _cyclesAtProgress <= MostIdleCycles)
        {
            _idleReboots = 0;
        }

        _writesAtLastBoot = writes;
    }
}
