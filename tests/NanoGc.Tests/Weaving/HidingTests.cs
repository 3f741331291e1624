namespace NanoGc.Tests.Weaving;

/// <summary>These run on .NET alone: nanoCLR finds a virtual method by its name, and so ignores 'new' whether or not a program is rewritten.</summary>
public class HidingTests
{
    private const string Source = """
        using System;
        using NanoGc.Objects;

        [InArena]
        class Resource : IDisposable
        {
            public int ClosedBy;

            public virtual void Dispose() => ClosedBy = 1;

            public override string ToString() => "resource";
        }

        [InArena]
        class Overriding : Resource
        {
            public override void Dispose() => ClosedBy = 2;

            public new virtual string ToString() => "hidden";
        }

        [InArena]
        class Deeper : Overriding
        {
            public override string ToString() => "deeper";
        }

        [InArena]
        class Hiding : Resource
        {
            public new virtual void Dispose() => ClosedBy = 3;
        }

        static class Program
        {
            static string AsObject<T>(T value) => value.ToString();

            public static string Run(NanoGc.Heap heap)
            {
                ObjectHeap.Use(heap);
                Resource overriding = new Overriding();
                var hiding = new Hiding();
                var deeper = new Deeper();
                using (overriding)
                using (hiding)
                {
                }

                return overriding.ClosedBy + " " + hiding.ClosedBy + " " + AsObject(deeper) + " " + deeper.ToString();
            }
        }
        """;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_method_that_is_declared_new_takes_over_neither_an_interfaces_nor_one_of_objects(bool woven)
    {
        using LoadedProgram program = TestProgram.Compile(Source).Load(woven);
        Assert.Equal("2 1 resource deeper", program.Call("Program.Run", new Heap(new HeapOptions())));
    }
}
