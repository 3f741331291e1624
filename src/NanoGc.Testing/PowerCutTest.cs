using System;
using NanoGc.Persistence;

namespace NanoGc.Testing;

/// <summary>What a device does from one boot: it opens the store, and works with its heap.</summary>
/// <param name="store">The device's store, as the previous boot left it.</param>
public delegate void Boot(Store store);

/// <summary>Finds the commits that leave a program's data half changed.</summary>
public static class PowerCutTest
{
    /// <summary>
    /// Cuts the power at each byte that a program writes, on simulated FRAM and on simulated flash. After each cut it
    /// checks the store, lets the program boot again and finish, and checks once more.
    /// </summary>
    /// <param name="options">The program's heap options, which size the storage.</param>
    /// <param name="run">Opens the store, does a limited amount of work, and returns.</param>
    /// <param name="check">Opens the store, and throws if its data is wrong. The store may still be blank.</param>
    /// <param name="prepare">Fills the store first and is never cut; for example, with what older firmware stored.</param>
    /// <returns>How many cuts were tried.</returns>
    /// <exception cref="PowerCutTestException">A check failed, or the program threw or wrote nothing.</exception>
    public static int AtEveryByte(HeapOptions options, Boot run, Boot check, Boot? prepare = null)
    {
        if (options == null || run == null || check == null)
        {
            throw new ArgumentNullException(options == null ? nameof(options) : run == null ? nameof(run) : nameof(check));
        }

        return Sweep(new PowerCutTestDevice(options.ArenaBytes, onFlash: false, prepare), run, check)
            + Sweep(new PowerCutTestDevice(options.ArenaBytes, onFlash: true, prepare), run, check);
    }

    private static int Sweep(PowerCutTestDevice device, Boot run, Boot check)
    {
        // A fault that needs no cut is reported as such, and first.
        long before = device.Power.BytesWritten;
        Attempt(device, run, "the program threw", PowerCutTestException.NoCut);
        if (device.Power.BytesWritten == before)
        {
            throw new PowerCutTestException(device, PowerCutTestException.NoCut, "the program wrote nothing, so there is nothing to cut", null);
        }

        Attempt(device, check, "the check failed", PowerCutTestException.NoCut);
        for (int bytes = 0; ; bytes++)
        {
            device.Rewind();
            device.Power.CutAfter(bytes);
            Attempt(device, run, "the program threw before the cut", bytes);
            if (device.Power.IsOn)
            {
                return bytes;
            }

            device.Power.Restore();
            Attempt(device, check, "the check failed", bytes);
            Attempt(device, run, "the program threw at its next boot", bytes);
            Attempt(device, check, "the check failed once the program had run again", bytes);
        }
    }

    private static void Attempt(PowerCutTestDevice device, Boot boot, string failure, int bytes)
    {
        try
        {
            boot(device.NewStore());
        }
        catch (Exception error)
        {
            // A real device does nothing after the cut, so whatever this one throws then is no fault.
            if (device.Power.IsOn)
            {
                throw new PowerCutTestException(device, bytes, failure + ": " + error.Message, error);
            }
        }
    }
}
