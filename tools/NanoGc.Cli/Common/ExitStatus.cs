using NanoGc.Devices;
using NanoGc.Host;
using NanoGc.Persistence;

namespace NanoGc.Cli.Common;

internal static class ExitStatus
{
    public const int Success = 0;
    public const int CheckFailed = 1;
    public const int UnusableInput = 2;
    public const int ArenaFull = 3;

    /// <summary>The status for a failure that users can cause; null for one that is our own fault.</summary>
    public static int? For(Exception error) => error switch
    {
        InputException or IOException or UnauthorizedAccessException or StoreException or OutOfMemoryException => UnusableInput,
        ArenaFullException => ArenaFull,
        DeviceException => CheckFailed,
        _ => null,
    };
}
