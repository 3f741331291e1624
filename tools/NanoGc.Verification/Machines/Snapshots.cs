using System.IO.Hashing;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NanoGc.Checks;
using NanoGc.Collectors;
using NanoGc.Kernel;
using NanoGc.Memory;
using NanoGc.Persistence;
using NanoGc.Shell;

namespace NanoGc.Verification.Machines;

/// <summary>
/// Saves and restores a machine exactly, and gives each state an identity that leaves out what cannot affect what
/// happens next. Exploration goes on from the first state found with each identity, so every trace is a real run.
/// </summary>
internal sealed class Snapshots
{
    private const int IdentityBytes = 2048;
    private const int ChangesBytes = 2;

    private readonly CheckedMachine _machine;
    private readonly Bounds _bounds;
    private readonly FieldCopier _copier;
    private readonly byte[] _fields;
    private readonly byte[] _identity;
    private readonly AddressFreeForm? _addressFree;
    private readonly int _storedLength;

    public Snapshots(CheckedMachine machine, Bounds bounds)
    {
        _machine = machine;
        _bounds = bounds;
        _addressFree = bounds.IgnoresAddresses && machine.Heap.Collector is SemispaceCollector ? new AddressFreeForm() : null;
        _copier = new FieldCopier(machine.Heap, RoleOf);
        _fields = new byte[_copier.Length];
        _storedLength = ChangesBytes + (machine.Medium == null ? 0 : (2 * Graph.Length) + machine.Medium.Bytes.Length);
        _identity = new byte[Math.Max(_storedLength, IdentityBytes)];
    }

    /// <summary>The identity of a machine whose power is on. It must come before <see cref="Save"/>.</summary>
    public UInt128 Identify()
    {
        Heap heap = _machine.Heap;
        WorkAudit work = _machine.Work;
        if (heap.Phase == CollectorPhase.Idle || work.DoomedCycle != heap.Statistics.Cycles)
        {
            Array.Clear(work.Doomed);
        }

        _copier.Save(heap, _fields);
        Span<byte> rest = _identity;
        Append(ref rest, _fields.AsSpan(0, _copier.IdentityLength));
        Append(ref rest, _machine.Medium == null || _machine.HasOutgrownLog ? [] : _machine.Committed.Bytes);
        Append(ref rest, [heap.Arena.Roots.Held == null ? (byte)0 : (byte)1]);
        ulong fresh = heap is PersistentHeap persistent ? Words.In(Fresh(persistent.Transaction)) : 0;
        if (_addressFree != null)
        {
            Append(ref rest, _addressFree.Describe(heap.Arena, (SemispaceCollector)heap.Collector, fresh));
        }
        else
        {
            AppendWithAddresses(ref rest, heap, fresh);
            Append(ref rest, work.Doomed);
        }

        return XxHash128.HashToUInt128(_identity.AsSpan(0, _identity.Length - rest.Length));
    }

    /// <summary>The identity of a machine whose power is off: every byte of its storage, and what may be found there.</summary>
    public UInt128 IdentifyStorage()
    {
        Span<byte> rest = _identity;
        AppendStored(ref rest);
        return XxHash128.HashToUInt128(_identity.AsSpan(0, _identity.Length - rest.Length));
    }

    public byte[] Save()
    {
        byte[] state = new byte[_storedLength + (_machine.IsOff ? 0 : _fields.Length + Graph.Length + _machine.Work.Doomed.Length + 1)];
        Span<byte> rest = state;
        if (!_machine.IsOff)
        {
            Append(ref rest, _fields);
            Append(ref rest, _machine.Graph.Bytes);
            Append(ref rest, _machine.Work.Doomed);
            Append(ref rest, [_machine.Heap.Arena.Roots.Held == null ? (byte)0 : (byte)1]);
        }

        Append(ref rest, [_machine.Changes.Made, _machine.Changes.Saved]);
        AppendStored(ref rest);
        return state;
    }

    public void Load(byte[] state)
    {
        ReadOnlySpan<byte> rest = state;
        _machine.IsOff = state.Length == _storedLength;
        if (!_machine.IsOff)
        {
            Heap heap = _machine.Heap;
            WorkAudit work = _machine.Work;
            _copier.Load(heap, state);
            rest = rest[_fields.Length..];
            Take(ref rest, _machine.Graph.Bytes);
            Take(ref rest, work.Doomed);
            work.DoomedCycle = heap.Statistics.Cycles;
            heap.Arena.Roots.Held = rest[0] == 0 ? null : Held(((PersistentHeap)heap).Transaction);
            rest = rest[1..];
        }

        _machine.Changes = (rest[0], rest[1]);
        rest = rest[ChangesBytes..];
        if (_machine.Medium != null)
        {
            Take(ref rest, _machine.Committed.Bytes);
            Take(ref rest, _machine.InFlight.Bytes);
            Take(ref rest, _machine.Medium.Bytes);
        }
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_fresh")]
    private static extern ref byte[] Fresh(Transaction transaction);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_held")]
    private static extern ref byte[] Held(Transaction transaction);

    private static void Append(ref Span<byte> rest, scoped ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(rest);
        rest = rest[bytes.Length..];
    }

    private static void Take(ref ReadOnlySpan<byte> rest, byte[] bytes)
    {
        rest[..bytes.Length].CopyTo(bytes);
        rest = rest[bytes.Length..];
    }

    private static void AppendWithAddresses(ref Span<byte> rest, Heap heap, ulong fresh)
    {
        ulong objects = ArenaMask.Copy(heap, rest);
        rest = rest[heap.Arena.Layout.Size..];
        Append(ref rest, heap.Bytes.AsSpan(heap.Arena.Roots.Temps..heap.Arena.Roots.TempsEnd));
        (int slot, int end, bool willPassAgain) = heap.Collector switch
        {
            BenAriCollector collector => (collector.Son, collector.SonsEnd, collector.NewlyBlack > 0),
            MarkSweepCollector collector => (collector.ScanSlot, collector.ScanEnd, false),
            SemispaceCollector collector => (collector.ScanSlot, collector.ScanEnd, false),
            _ => throw new NotSupportedException(),
        };
        ReadOnlySpan<long> numbers = [slot < end ? (slot << 16) | end : 0, willPassAgain ? 1 : 0, (long)(fresh & objects)];
        Append(ref rest, MemoryMarshal.AsBytes(numbers));
    }

    private void AppendStored(ref Span<byte> rest)
    {
        if (_machine.Medium != null)
        {
            Append(ref rest, _machine.Committed.Bytes);
            Append(ref rest, _machine.InFlight.Bytes);
            Append(ref rest, _machine.Medium.Bytes);
        }
    }

    /// <summary>A field that is not named here is part of a state's identity.</summary>
    private FieldRole RoleOf(FieldInfo field)
    {
        Type type = field.FieldType;
        Type holder = field.DeclaringType!;
        bool isScratch = type == typeof(Frame) || type == typeof(StateBlock) || type == typeof(ProgramCensus) || (holder == typeof(Heap) && field.Name == nameof(Heap.Stamp));
        bool isKeptElsewhere = type == typeof(HeapChecker) || type == typeof(IByteStorage) || type == typeof(IFileStorage) || type == typeof(HeapOptions);
        if (isScratch || isKeptElsewhere)
        {
            return FieldRole.Ignored;
        }

        // Identify takes what matters of these.
        bool isSummarised = field.Name is nameof(Heap.Bytes) or "_fresh" or "_hasFresh" or nameof(MarkSweepCollector.ScanSlot) or nameof(MarkSweepCollector.ScanEnd)
            or nameof(BenAriCollector.Son) or nameof(BenAriCollector.SonsEnd) or nameof(BenAriCollector.NewlyBlack);
        isSummarised |= _addressFree != null
            && (holder == typeof(SemispaceCollector) || holder == typeof(ObjectSet) || field.Name is nameof(CopyingCollector.Copying) or "_held");
        bool isCounter = holder == typeof(Pacer) || (type.IsValueType && (holder == typeof(Pauses) || holder == typeof(Failures)))
            || (holder == typeof(Allocator) && type.IsValueType && field.Name is not (nameof(Allocator.Top) or nameof(Allocator.BufferEnd) or "_limit" or "_nextBufferBytes" or "_marksNewObjects"))
            || field.Name is "_unsavedUnits" or "_strideUnits" or "_hasSavedCycle"
            || field.Name is "_freeAfterFull" or "_freeAfterLast";
        bool isLastResult = field.Name is nameof(Collector.ReservedEnd) or nameof(Collector.MarksNewObjects) or $"<{nameof(PersistentHeap.ResumedCycle)}>k__BackingField"
            || (field.Name == "_marksNewObjects" && !_bounds.Buffers);
        bool isAboutStorage = type == typeof(ChangeSet) || holder.IsAssignableTo(typeof(Store)) || field.Name is "_storedReferenceBytes" or "_storedDataBytes";

        // Where writes are torn, it matters how far a file has got, and how much of a log the store holds.
        isAboutStorage &= !(_bounds.Tears && (holder == typeof(UndoLog) || field.Name == "_copiedBytes"));
        return isSummarised || isCounter || isLastResult || isAboutStorage ? FieldRole.Carried : FieldRole.Identity;
    }
}
