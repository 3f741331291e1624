using System;
using NanoGc.Kernel;

namespace NanoGc.Objects.CompilerServices;

/// <summary>The exceptions of arena objects. For rewritten code only.</summary>
public static class Faults
{
#pragma warning disable CA2201 // Rewritten code throws what the runtime would have.
    /// <summary>A use of null.</summary>
    public static Exception Null() => new NullReferenceException();

    /// <summary>An index outside its array.</summary>
    public static Exception Index() => new IndexOutOfRangeException();

    /// <summary>A cast that fails.</summary>
    public static Exception Cast() => new InvalidCastException();

    /// <summary>A use of a class or a root that the heap was not opened with.</summary>
    public static Exception NotOpened(object classOrRoot) => new InvalidOperationException(
        "The heap was opened before the assembly of " + (classOrRoot is ArenaRoot root ? root.Name : ((ArenaClass)classOrRoot).Name)
        + " was loaded. Call ObjectHeap.Open or ObjectHeap.Use from a project that uses that assembly.");

    internal static Exception NegativeLength() =>
#if NANOFRAMEWORK_1_0
        new ArgumentOutOfRangeException();
#else
        new OverflowException();
#endif
#pragma warning restore CA2201

    internal static Exception NoHeap() => new InvalidOperationException("There is no heap for arena objects yet. Call ObjectHeap.Open or ObjectHeap.Use first.");

    internal static Exception OtherThread() => new InvalidOperationException(
        "Another thread is using the arena's objects. Have every thread use them under the same lock, and keep none in a local variable outside it.");

    internal static Exception InInitialiser() => new InvalidOperationException("A static initialiser cannot use arena objects. Assign the field after ObjectHeap.Open instead.");

    internal static Exception TooDeep(int limit) => new InvalidOperationException(
        "The running methods hold more than " + limit + " references to arena objects. Recurse less deeply, or raise ObjectHeap.MaxHeldReferences.");

    internal static Exception TooManyHandles() => new InvalidOperationException(
        "More than " + RootTable.MaxCount + " fields of ordinary objects refer to arena objects.");

    internal static Exception TooLarge(string what) => new ArenaFullException(
        what + " is too large for the arena, where one object holds at most " + Arrays.MaxBytes + " bytes.");
}
