namespace NanoGc;

/// <summary>How the kernel runs: the part of nanoGc that allocates, reads, writes and collects.</summary>
public enum KernelState
{
    /// <summary>As managed code, because the firmware has no native kernel. It is always so on .NET.</summary>
    Interpreted,

    /// <summary>As native code in the firmware.</summary>
    Native,

    /// <summary>As managed code, because the firmware's native kernel was made from another build of nanoGc.</summary>
    OtherBuild,
}
