using System;

namespace NanoGc.Objects.CompilerServices;

/// <summary>Hashes of keys, from 0. Stored dictionaries depend on them, so they never change. For rewritten code only.</summary>
public static class Hashes
{
    // FNV-1a, over UTF-16 code units.
    internal const int TextSeed = -2128831035;
    internal const int TextPrime = 16777619;

    private const int GoldenRatio = -1640531535;

    /// <summary>Hashes any whole number, widened to 64 bits.</summary>
    /// <param name="value">The number.</param>
    public static int OfInt64(long value) => Finish(((int)value + ((int)(value >> 32) * TextPrime)) * GoldenRatio);

    /// <summary>Hashes a number so that both zeros agree, and so do all NaNs.</summary>
    /// <param name="value">The number.</param>
    public static int OfDouble(double value) => double.IsNaN(value) || value == 0 ? 0 : OfInt64(BitConverter.DoubleToInt64Bits(value));

    /// <summary>Compares numbers as their Equals does, to which NaN is NaN.</summary>
    /// <param name="first">One.</param>
    /// <param name="second">The other.</param>
    public static bool AreEqual(double first, double second) => double.IsNaN(first) || double.IsNaN(second) ? double.IsNaN(first) && double.IsNaN(second) : first == second;

    /// <summary>Hashes a platform string.</summary>
    /// <param name="text">The string, or null.</param>
    public static int OfString(string? text)
    {
        if (text is null)
        {
            return 0;
        }

        int hash = TextSeed;
        for (int index = 0, length = text.Length; index < length; index++)
        {
            hash = (hash ^ text[index]) * TextPrime;
        }

        return Finish(hash);
    }

    internal static int Finish(int hash) => (hash ^ ((hash >> 16) & 0xFFFF)) & int.MaxValue;
}
