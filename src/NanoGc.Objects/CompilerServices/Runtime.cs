namespace NanoGc.Objects.CompilerServices;

/// <summary>The heap that arena objects are in. For rewritten code only.</summary>
public static partial class Runtime
{
    /// <summary>The heap's root that leads to the stored roots and the schema.</summary>
    internal const int DirectoryRoot = Heap.RootCount - 1;

    internal static Heap? Heap { get; private set; }

    internal static int MaxHeldReferences { get; set; } = 4096;

    internal static void Attach(Heap heap) => Heap = heap;
}
