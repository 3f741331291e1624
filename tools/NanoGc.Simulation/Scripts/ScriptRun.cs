using NanoGc.Host;
using NanoGc.Persistence;

namespace NanoGc.Simulation.Scripts;

/// <summary>Runs a heap script on the simulated board.</summary>
internal sealed class ScriptRun(string file, TextWriter output) : IWorkload
{
    // The cycle under way, a minor one and a full one: with the program still, more can change nothing.
    private const int CyclesUntilSettled = 3;

    private readonly IEnumerable<ScriptLine> _script = ScriptReader.Read(file);
    private int _line;

    public string Name => Path.GetFileName(file);

    public string Progress => $"line {_line:N0}";

    public void Run(SimulatedMachine machine)
    {
        PersistentHeap heap = machine.Boot();
        foreach (ScriptLine line in _script)
        {
            _line = line.Number;
            try
            {
                if (line.Verb == Verb.Cut)
                {
                    machine.LosePower();
                    heap = machine.Boot();
                }
                else
                {
                    Execute(heap, line);
                }
            }
            catch (ArgumentException error)
            {
                throw InputException.At(file, _line, error.Message);
            }
            catch (ArenaFullException error)
            {
                throw new ArenaFullException($"{file}, line {_line}: {error.Message}");
            }
        }
    }

    private static void Step(PersistentHeap heap, int units)
    {
        for (int last = heap.Statistics.Cycles + CyclesUntilSettled; units > 0 && heap.Statistics.Cycles < last;)
        {
            units -= heap.Step(Math.Min(units, heap.SliceUnits));
        }
    }

    private static Ref Find(Heap heap, ReadOnlySpan<int> path)
    {
        Ref found = path.IsEmpty ? Ref.Null : heap.GetRoot(path[0]);
        for (int index = 1; index < path.Length; index++)
        {
            found = heap.GetRef(NotNull(found, path[..index]), path[index]);
        }

        return found;
    }

    private static Ref FindObject(Heap heap, ReadOnlySpan<int> path) => NotNull(Find(heap, path), path);

    private static Ref NotNull(Ref found, ReadOnlySpan<int> path) =>
        found != Ref.Null ? found : throw new ArgumentException($"{string.Join('.', path.ToArray())} is null, not an object");

    private static void Store(Heap heap, ReadOnlySpan<int> path, Ref value)
    {
        if (path.Length == 1)
        {
            heap.SetRoot(path[0], value);
        }
        else
        {
            heap.SetRef(FindObject(heap, path[..^1]), path[^1], value);
        }
    }

    private void Execute(PersistentHeap heap, ScriptLine line)
    {
        switch (line.Verb)
        {
            case Verb.New:
                // A wrong path is reported even where the arena is full too.
                Find(heap, line.Paths[0]);
                Store(heap, line.Paths[0], heap.Allocate(line.Numbers[0], line.Numbers[1]));
                break;
            case Verb.Link:
                Store(heap, line.Paths[0], Find(heap, line.Paths[1]));
                break;
            case Verb.Put:
                heap.Write(FindObject(heap, line.Paths[0]), line.Numbers[0], line.Bytes, 0, line.Bytes.Length);
                break;
            case Verb.Get:
                output.WriteLine(Get(heap, FindObject(heap, line.Paths[0]), line.Numbers[0], line.Numbers[1]));
                break;
            case Verb.Same:
                output.WriteLine(Find(heap, line.Paths[0]) == Find(heap, line.Paths[1]) ? "true" : "false");
                break;
            case Verb.Step:
                Step(heap, line.Numbers[0]);
                heap.Checkpoint();
                break;
            case Verb.Collect:
                heap.Collect();
                if (DroppedObjects.UnlinkNewObjects(heap))
                {
                    heap.Collect();
                }

                heap.Checkpoint();
                break;
            case Verb.Live:
                output.WriteLine(heap.CountObjects());
                break;
            case Verb.Commit:
                heap.Commit();
                break;
            case Verb.Abort:
                heap.Abort();
                break;
        }
    }

    private static string Get(Heap heap, Ref holder, int offset, int length)
    {
        if (length > heap.ByteCount(holder))
        {
            throw new ArgumentException($"There are not {length} bytes at offset {offset}; the object has {heap.ByteCount(holder)}.");
        }

        byte[] bytes = new byte[length];
        heap.Read(holder, offset, bytes, 0, length);
        return Convert.ToHexString(bytes);
    }
}
