using System;

namespace NanoGc.Objects.CompilerServices;

/// <summary>
/// What the collections need to know of a type argument. The weaver replaces each call with code for the actual type,
/// so these bodies run only in a program that has not been rewritten.
/// </summary>
internal static class Intrinsics
{
    public static bool IsNull<T>(T value) => value == null;

    public static bool Equal<T>(T first, T second) => first == null ? second == null : first.Equals(second);

    /// <summary>A number from 0 that is the same for equal values, at every boot and on every platform.</summary>
    public static int Hash<T>(T value) => (object?)value switch
    {
        null => 0,
        string text => Hashes.OfString(text),
        double number => Hashes.OfDouble(number),
        float number => Hashes.OfDouble(number),
        DateTime time => Hashes.OfInt64(time.Ticks),
        TimeSpan span => Hashes.OfInt64(span.Ticks),
#if !NANOFRAMEWORK_1_0
        ulong number => Hashes.OfInt64((long)number),
        Enum named when named.GetTypeCode() == TypeCode.UInt64 => Hashes.OfInt64((long)Convert.ToUInt64(named)),
        IConvertible number => Hashes.OfInt64(number is char letter ? letter : number.ToInt64(null)),
#endif
        object other => other.GetHashCode() & int.MaxValue,
    };
}
