namespace NanoGc;

public sealed partial class HeapStatistics
{
    /// <summary>Whether the heap's work is done by native code.</summary>
#pragma warning disable CA1822 // It belongs beside the counters that it explains.
    public KernelState Kernel => NativeKernel.State;
#pragma warning restore CA1822
}
