using System.Diagnostics;
using NanoGc.Card;
using NanoGc.Card.Memory;
using NanoGc.CardTools.Readers;

namespace NanoGc.CardTools.Running;

/// <summary>What one command cost. The collection between it and the next command counts as its own.</summary>
/// <param name="Retained">
/// The change in memory that the card cannot reuse: reachable objects, and without automatic collection garbage too.
/// </param>
/// <param name="Garbage">The bytes that it made unreachable, if it did not ask for object deletion.</param>
/// <param name="RamRetained">The same change in RAM, and <paramref name="ReferencesRetained"/> in the elements of transient arrays of objects.</param>
internal sealed record CommandFigures(
    int Line, string Command, string Response, double Microseconds, int Bytecodes, long BytesWritten, long Allocated, long Freed, int Retained, long Garbage,
    long RamRetained = 0, long RamGarbage = 0, long ReferencesRetained = 0);

/// <summary>Measures each command that it sends to a simulated card.</summary>
internal sealed class MeteredCard(SimulatedCard card)
{
    private Amounts _reachable = new Reachable(card.Card.Machine).Amounts;

    public List<CommandFigures> Commands { get; } = [];

    /// <summary>What applets can still take, once the card has freed what it frees by itself.</summary>
    public Amounts Free => new(card.Card.Heap.FreeBytes, Machine.Transient.Ram.Length - Held.Ram, Temps.TransientCount - Held.References);

    private JavaCardMachine Machine => card.Card.Machine;

    // What the card cannot reuse.
    private Amounts Held => Machine.Memory.CollectsAutomatically
        ? _reachable
        : new Amounts(card.Card.Heap.CapacityBytes - card.Card.Heap.FreeBytes, Total(Machine.Transient.Numbers), Total(Machine.Transient.References));

    public byte[] Transmit(ScriptStep step)
    {
        Heap heap = card.Card.Heap;
        (long written, long allocated, long freed, long claimed) = (card.BytesWritten, heap.Statistics.BytesAllocated, heap.Statistics.BytesFreed, Machine.Transient.ClaimedBytes);
        (Amounts reachable, Amounts held) = (_reachable, Held);
        long start = Stopwatch.GetTimestamp();
        byte[] response = card.Transmit(step.Apdu!);
        TimeSpan time = Stopwatch.GetElapsedTime(start);
        bool deletes = card.Card.Machine.Label.DeletionRequested;
        card.Rest();

        _reachable = new Reachable(Machine).Amounts;
        allocated = heap.Statistics.BytesAllocated - allocated;
        Commands.Add(new CommandFigures(
            step.Line,
            Convert.ToHexString(step.Apdu!),
            Convert.ToHexString(response),
            time.TotalMicroseconds,
            card.Card.Machine.Interpreter.Bytecodes,
            card.BytesWritten - written,
            allocated,
            heap.Statistics.BytesFreed - freed,
            (int)(Held.Arena - held.Arena),
            deletes ? 0 : allocated - (_reachable.Arena - reachable.Arena),
            Held.Ram - held.Ram,
            deletes ? 0 : Machine.Transient.ClaimedBytes - claimed - (_reachable.Ram - reachable.Ram),
            Held.References - held.References));
        return response;
    }

    private static long Total(Extents extents) => Enumerable.Range(0, extents.Count).Sum(extents.Size);

    private sealed class Reachable : IObjectVisitor
    {
        private readonly CardHeap _memory;
        private readonly int _arena;
        private int _ram;
        private int _references;

        public Reachable(JavaCardMachine machine)
        {
            _memory = machine.Memory;
            _arena = new Census(machine.Memory, machine.Stack).Visit(this);
        }

        public Amounts Amounts => new(_arena, _ram, _references);

        public void Visit(Ref found, int kind)
        {
            int type = kind & Layout.TypeMask;
            int size = (kind & Layout.Transient) == 0 ? 0 : TransientMemory.SizeOf(type, _memory.GetU16(found, Layout.LengthAt));
            (type == Layout.References ? ref _references : ref _ram) += size;
        }
    }
}
