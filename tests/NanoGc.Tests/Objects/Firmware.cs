using NanoGc.Persistence;
using NanoGc.Testing;
using NanoGc.Tests.Weaving;

namespace NanoGc.Tests.Objects;

/// <summary>One version of a device's program: its classes, what it does at a boot, and what it then shows of its data.</summary>
internal sealed class Firmware(string classes, string work = "", string show = "\"\"", string conversions = "") : IDisposable
{
    private readonly LoadedProgram _program = Load(Source(classes, work, show, conversions));

    public static HeapOptions SmallHeap => new() { ArenaBytes = 4096 };

    public static string Source(string classes, string work, string show, string conversions) => $$"""
        using System;
        using NanoGc;
        using NanoGc.Objects;
        using NanoGc.Persistence;
        using static Data;

        {{classes}}

        public static class Firmware
        {
            public static string Run(Store store, HeapOptions options)
            {
                PersistentHeap heap = ObjectHeap.Open(store, options, new Conversion[] { {{conversions}} });
                {{work}}
                heap.Commit();
                return {{show}};
            }

            public static string Show(Store store, HeapOptions options)
            {
                PersistentHeap heap = ObjectHeap.Open(store, options, new Conversion[] { {{conversions}} });
                return {{show}};
            }
        }
        """;

    public static SimulatedFram NewChip() => new(ByteStore.BytesNeeded(16 * 1024), new PowerSupply());

    public string Run(Store store, HeapOptions options = null) => (string)_program.Call("Firmware.Run", store, options ?? SmallHeap);

    public string Run(SimulatedFram chip, HeapOptions options = null) => Run(new ByteStore(chip), options);

    public string Show(Store store, HeapOptions options = null) => (string)_program.Call("Firmware.Show", store, options ?? SmallHeap);

    public string Show(SimulatedFram chip, HeapOptions options = null) => Show(new ByteStore(chip), options);

    /// <summary>Boots on an image that must be refused, and checks that no byte of it changes.</summary>
    public StoreException Refusal(SimulatedFram chip, HeapOptions options = null)
    {
        byte[] before = [.. chip.Medium];
        StoreException refusal = Assert.Throws<StoreException>(() => Show(chip, options));
        Assert.Equal(before, chip.Medium);
        return refusal;
    }

    public void Dispose() => _program.Dispose();

    private static LoadedProgram Load(string source)
    {
        var program = TestProgram.Compile(source);
        Assert.Empty(program.Errors);
        return program.Load(woven: true);
    }
}
