using System.IO.Hashing;
using NanoGc.Benchmarks;
using NanoGc.Persistence;
using NanoGc.Scenarios;
using Xunit.Sdk;

namespace NanoGc.Tests.Native;

/// <summary>Seeded calls of the whole API, some with bad arguments. A hostile one also forges references and rewrites the arena.</summary>
internal sealed class RandomProgram(Heap heap, Random dice, bool isHostile)
{
    private static readonly int[] Extremes = [-1, int.MinValue, int.MaxValue, 0x7FFF, 0x10000, 128, int.MaxValue - 3];

    /// <summary>Returns a line for each step: its result or its exception, and a hash of the arena. An endless loop ends the list.</summary>
    public static List<string> Run(int collector, int seed, int steps, bool isHostile)
    {
        var dice = new Random(seed);
        var options = new HeapOptions { ArenaBytes = 2048, Collector = (CollectorKind)collector, SliceUnits = 1 + dice.Next(60), Temps = 4, ReserveBytes = seed % 4 == 3 ? 256 : 0 };

        // Without signals a slice is run natively if it is sure to leave room. A crafted free list can belie that, and the slice is then repeated.
        options.Signals = isHostile || seed % 2 == 1 ? new PauseLog(new DateClock(), 0) : null;
        options.AllocationsPerSlice = seed % 5 == 2 ? 4 : 1;
        Heap heap = seed % 3 == 0 ? new Heap(options) : new Rig(options, onFlash: false).Boot();
        var program = new RandomProgram(heap, dice, isHostile);
        List<string> trace = [];
        while (trace.Count < steps)
        {
            object outcome;
            try
            {
                outcome = program.Step(harms: isHostile && trace.Count > 60);
            }
            catch (TimeoutException)
            {
                break;
            }
            catch (Exception error) when (error is not XunitException)
            {
                outcome = NativeHost.KindOf(error);
            }

            trace.Add($"{trace.Count}: {outcome}, {heap.Phase}, {heap.Statistics.Units} units, arena {Crc32.HashToUInt32(heap.Bytes):X8}");
        }

        return trace;
    }

    private object Step(bool harms)
    {
        byte[] buffer = new byte[dice.Next(12)];
        dice.NextBytes(buffer);
        var stored = heap as PersistentHeap;
        switch (dice.Next(40))
        {
            case < 18:
                bool isLarge = dice.Next(30) == 0;
                (int refs, int bytes) = (Number(isLarge ? 140 : 4), Number(isLarge ? 200 : 20));
                Store(dice.Next(2) == 0 ? heap.Allocate(refs, bytes) : heap.TryAllocate(refs, bytes));
                return heap.FreeBytes;
            case < 23:
                Store(dice.Next(3) == 0 ? Ref.Null : Pick());
                return "link";
            case < 26:
                Action<Ref, int, int>[] setters = [heap.SetByte, heap.SetInt16, heap.SetInt32];
                setters[dice.Next(3)](Pick(), Number(8), dice.Next() - dice.Next());
                return "set";
            case < 29:
                Func<Ref, int, int>[] getters = [heap.GetByte, heap.GetInt16, heap.GetInt32];
                return getters[dice.Next(3)](Pick(), Number(8));
            case 29:
                heap.Write(Pick(), Number(4), buffer, Number(2), Number(8));
                return "write";
            case 30:
                heap.Read(Pick(), Number(4), dice.Next(20) == 0 ? null : buffer, Number(2), Number(8));
                return Convert.ToHexString(buffer);
            case 31 or 32:
                return heap.Step(Number(80));
            case 33:
                return heap.Idle();
            case 34 or 35 or 36:
                stored?.Commit();
                return heap.ByteCount(Pick());
            case 37:
                stored?.Abort();
                return "abort";
            case 38 when !harms:
                return stored?.Checkpoint();
            default:
                return harms ? Craft(stored) : heap.Statistics.Cycles;
        }
    }

    /// <summary>Leaves the heap as opening an image with right checksums and any contents would.</summary>
    private string Craft(PersistentHeap stored)
    {
        heap.ReleaseBuffer();
        stored?.ExchangeState(loading: false);
        for (int count = 1 + dice.Next(4); count > 0; count--)
        {
            heap.Bytes[dice.Next(dice.Next(2) == 0 ? heap.Arena.Layout.Objects : heap.Bytes.Length)] = (byte)(dice.Next(3) == 0 ? 0x80 + dice.Next(4) : dice.Next(256));
        }

        stored?.ExchangeState(loading: true);
        return "craft";
    }

    private int Number(int limit) => dice.Next(60) == 0 ? Extremes[dice.Next(Extremes.Length)] : dice.Next(limit);

    private Ref Pick()
    {
        Ref picked = dice.Next(5) == 0 ? heap.GetTemp(Number(4)) : heap.GetRoot(Number(6));
        for (Ref next; picked != Ref.Null && dice.Next(3) != 0 && (next = heap.RefCount(picked) == 0 ? Ref.Null : heap.GetRef(picked, dice.Next(heap.RefCount(picked)))) != Ref.Null;)
        {
            picked = next;
        }

        // The high half of a Ref is an address, and the low half is what makes it valid.
        return isHostile && picked != Ref.Null && dice.Next(100) == 0 ? picked + ((long)(dice.Next(2) == 0 ? dice.Next(4096) : dice.Next()) << 32) : picked;
    }

    private void Store(Ref value)
    {
        switch (dice.Next(6))
        {
            case 0:
                heap.SetTemp(Number(4), value);
                break;
            case 1:
                heap.SetRoot(Number(6), value);
                break;
            default:
                heap.SetRef(Pick(), Number(2), value);
                break;
        }
    }
}
