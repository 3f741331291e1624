namespace NanoGc;

/// <summary>Tells whether the firmware runs nanoGc's kernel as native code. The results are the same either way.</summary>
public static class NativeKernel
{
    // Native code of any build sets this before the assembly's first method runs. It finds the field by name, so the
    // names here and the values of KernelState never change.
#pragma warning disable CS0649, IDE0044
    private static KernelState s_state;
#pragma warning restore CS0649, IDE0044

    /// <summary>How the kernel runs.</summary>
    public static KernelState State => s_state;
}
