using System;
using NanoGc.Persistence;

namespace NanoGc.Board;

/// <summary>Tests the interpreter's CRC-32, and makes it safe to use. On an ESP32 its offsets are 16-bit and signed.</summary>
public sealed class NativeChecksum : IChecksum
{
    private const int LargestOffset = short.MaxValue;
    private const int LargestCount = 4096;
    private const int CrcOfDigits = unchecked((int)0xCBF43926);

    private readonly IChecksum _native;
    private readonly byte[] _window;

    // nanoCLR holds the native result as unsigned until it is stored in a signed variable.
    private int _result;

    private NativeChecksum(IChecksum native, int bufferBytes)
    {
        _native = native;

        // A small board cannot spare a window that it would never use.
        _window = new byte[bufferBytes > LargestOffset ? LargestCount : 0];
    }

    /// <summary>Returns the checksum to give a store: null, for the managed loop, where the native one is absent or wrong.</summary>
    /// <param name="native">The interpreter's.</param>
    public static IChecksum? IfSound(IChecksum native) => IfSound(native, 0);

    /// <summary>Does the same for buffers of up to this size. A store's own are small.</summary>
    internal static IChecksum? IfSound(IChecksum native, int bufferBytes)
    {
        var checksum = new NativeChecksum(native, bufferBytes);
        try
        {
            return checksum.Compute(new byte[] { 0, 49, 50, 51, 52, 53, 54, 55, 56, 57 }, 1, 9) == CrcOfDigits ? checksum : null;
        }
        catch (SystemException)
        {
            return null;
        }
    }

    /// <inheritdoc/>
    public int Compute(byte[] buffer, int offset, int count)
    {
        if (offset > LargestOffset)
        {
            Array.Copy(buffer, offset, _window, 0, count);
            buffer = _window;
            offset = 0;
        }

        _result = _native.Compute(buffer, offset, count);
        return _result;
    }
}
