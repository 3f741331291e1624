using System;

namespace NanoGc.Persistence;

/// <summary>Compares stored bytes with what they should be, and finds a flipped bit from the CRC that it spoils.</summary>
internal static class BitErrors
{
    /// <summary>The CRC of any bytes that are followed by their own CRC.</summary>
    public const int Residue = 0x2144DF1C;

    public static bool IsAtMostOneBit(long difference) => (difference & (difference - 1)) == 0;

    /// <summary>Compares a word at a time; a loop over bytes would cost the interpreter four times as much.</summary>
    public static bool AreSame(byte[] left, int leftAt, byte[] right, int rightAt, int count)
    {
        for (; count >= 8; count -= 8)
        {
            if (BitConverter.ToInt64(left, leftAt + count - 8) != BitConverter.ToInt64(right, rightAt + count - 8))
            {
                return false;
            }
        }

        while (count > 0 && left[leftAt + count - 1] == right[rightAt + count - 1])
        {
            count--;
        }

        return count == 0;
    }

    public static int CountDifferences(byte[] left, int leftAt, byte[] right, int rightAt, int count)
    {
        int found = 0;
        while (--count >= 0)
        {
            for (int bits = left[leftAt + count] ^ right[rightAt + count]; bits != 0; bits &= bits - 1)
            {
                found++;
            }
        }

        return found;
    }

    /// <summary>
    /// Flips the one bit of some bytes that changes their CRC by <paramref name="syndrome"/>, if there is one. Up to
    /// 371 bytes, no two or three wrong bits look like one. A burst does, about once in 2³² / (8 × count).
    /// </summary>
    public static bool TryFlip(byte[] bytes, int offset, int count, int syndrome)
    {
        int change = ManagedChecksum.ReflectedPolynomial;
        for (int bit = (count << 3) - 1; bit >= 0; bit--)
        {
            if (change == syndrome)
            {
                bytes[offset + (bit >> 3)] ^= (byte)(1 << (bit & 7));
                return true;
            }

            change = ((change >> 1) & int.MaxValue) ^ (-(change & 1) & ManagedChecksum.ReflectedPolynomial);
        }

        return false;
    }
}
