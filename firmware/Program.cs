using System;
using System.Threading;
using NanoGc.Board;
using NanoGc.Esp32;

namespace NanoGc.Firmware;

internal static class Program
{
    private static void Main()
    {
        string ending = Startup.Run(Profile.Create(), new Esp32Hardware(), Mode.Run);

        // A terminal is usually opened after the board has booted.
        while (true)
        {
            Console.WriteLine(ending);
            Thread.Sleep(5000);
        }
    }
}
