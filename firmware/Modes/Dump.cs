using NanoGc.Board;
using NanoGc.Rescue;

namespace NanoGc.Firmware;

internal static class Mode
{
    public static void Run(Startup startup)
    {
        BoardProfile profile = startup.Profile;
        IHardware hardware = startup.Hardware;
        if (profile.Store == BoardStore.Fram)
        {
            StoreDump.Print(new SpiFram(hardware.OpenFram(profile), profile.FramBytes), hardware.Print);
        }
        else
        {
            StoreDump.Print(hardware.OpenDrive(), hardware.Print);
        }
    }
}
