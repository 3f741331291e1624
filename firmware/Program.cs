using System;
using System.Threading;
using NanoGc.Board;
using NanoGc.Esp32;

namespace NanoGc.Firmware;

internal static partial class Program
{
    private const int PollMilliseconds = 10;

    private static void Main()
    {
        string ending = Startup.Run(Profile.Create(), new Esp32Hardware(), Mode.Run);

        // A terminal is usually opened after the board has booted.
        while (true)
        {
            Console.WriteLine(ending);
            for (int waited = 0; waited < 5000; waited += PollMilliseconds)
            {
                TellHost(ending);
                Thread.Sleep(PollMilliseconds);
            }
        }
    }

    /// <summary>For a mode that has a host waiting on it.</summary>
    static partial void TellHost(string ending);
}
