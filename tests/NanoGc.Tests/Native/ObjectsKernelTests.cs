using System.IO.Hashing;
using NanoGc.Objects.CompilerServices;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Native;

/// <summary>The translated helpers of arena classes against the C#. Each run has the copy's static fields to itself.</summary>
public class ObjectsKernelTests(ObjectsKernelTests.Mixed runtime) : IClassFixture<ObjectsKernelTests.Mixed>
{
    public sealed class Mixed() : MixedRuntime("NanoGc.Objects");

    [SkippableTheory]
    [MemberData(nameof(Cases.Collectors), MemberType = typeof(Cases))]
    public void Random_calls_leave_the_same_arena_after_every_step(CollectorKind collector)
    {
        Assert.Equal(runtime.Run(Play, natively: false, (int)collector), runtime.Run(Play, natively: true, (int)collector));
        Assert.Equal([Stop.None, Stop.Interpret], runtime.Stops.Keys.Order());
    }

    private static List<string> Play(int collector)
    {
        var dice = new Random(collector);
        var heap = new Heap(new HeapOptions { ArenaBytes = 8192, Collector = (CollectorKind)collector, SliceUnits = 9 });
        Runtime.Attach(heap);
        int claim = Runtime.Enter();

        // An array of references, and three of two-byte numbers.
        int first = Frames.Open(4);
        int At(int place) => Values.LoadThrough(0, ~((first + place) << 1));
        List<string> trace = [];
        for (int step = 0; step < Depth.Times(400); step++)
        {
            (int place, int other, int index) = (step < 4 ? step : dice.Next(4), 1 + dice.Next(3), dice.Next(-1, 12));
            int size = place == 0 ? 0 : 2;
            object outcome = "done";
            try
            {
                switch (step < 4 ? 0 : dice.Next(7))
                {
                    case 0:
                        Values.StoreThrough(0, ~((first + place) << 1), Arrays.Create(8 + dice.Next(80), size));
                        break;
                    case 1:
                        Values.StoreThrough(At(0), Arrays.Offset(At(0), index, 0), At(other));
                        break;
                    case 2:
                        Values.WriteInt64(At(other), At(other) + Arrays.Offset(At(other), dice.Next(4), 2), dice.NextInt64());
                        break;
                    case 3:
                        Arrays.Copy(At(place), index, At(place == 0 ? 0 : other), dice.Next(8), dice.Next(40), size);
                        break;
                    case 4:
                        Arrays.Clear(At(place), index, dice.Next(6), size);
                        break;
                    case 5:
                        outcome = Strings.AreEqual(Arrays.Clone(At(other), 2), At(other));
                        break;
                    default:
                        outcome = Values.ReadInt64(At(other) + Arrays.Offset(At(other), dice.Next(4), 2));
                        break;
                }
            }
            catch (Exception error) when (error is ArgumentException or IndexOutOfRangeException)
            {
                outcome = error.Message;
            }

            trace.Add($"{step}: {outcome}, arena {Crc32.HashToUInt32(heap.Bytes):X8}");
        }

        Runtime.Exit(claim);
        return trace;
    }
}
