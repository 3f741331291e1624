using System;

namespace NanoGc.Shell;

/// <summary>Builds the heap's exceptions, so that no message text or locals burden the paths that check for them.</summary>
internal static class Misuse
{
    public static Exception BadReference(Ref reference) => new InvalidOperationException(reference == Ref.Null
        ? "The reference is null."
        : "The reference is stale, or from another heap. A Ref is valid until the next allocation, Step, Idle, Collect or Abort: keep it in a root, a temp or an object, and read it again.");

    public static Exception BadRoot(int index) => Range("There is no root " + index + "; roots are 0 to " + (Heap.RootCount - 1) + ".");

    public static Exception BadTemp(int index, int count) => Range("There is no temp " + index + "; HeapOptions.Temps is " + count + ".");

    public static Exception BadSlot(int slot, int refs) => Range("There is no slot " + slot + "; the object has " + refs + ".");

    public static Exception BadOffset(int offset, int count, int bytes) =>
        Range("There are not " + count + " bytes at offset " + offset + "; the object has " + bytes + ".");

    public static Exception BadBuffer(byte[]? buffer, int start, int count) => buffer == null
        ? new ArgumentNullException(nameof(buffer))
        : Range("There are not " + count + " bytes at index " + start + "; the buffer has " + buffer.Length + ".");

    public static Exception BadUnits(int units) => new ArgumentException("A slice needs at least 1 work unit, not " + units + ".");

    public static Exception BadShape(int refs, int bytes) => new ArgumentException(
        "No object can have " + refs + " slots and " + bytes + " bytes. With 2 bytes a slot and a header of 6, the limit is " + Heap.MaxObjectBytes + " bytes.");

    private static ArgumentOutOfRangeException Range(string message) => new(null!, message);
}
