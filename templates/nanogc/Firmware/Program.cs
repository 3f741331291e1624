using System;
using System.Threading;
using NanoGc.Esp32;

namespace Device
{
    public static class Program
    {
        public static void Main()
        {
            // For an FRAM chip, use Esp32Store.OnFram, and set NanoGcStore to fram in the project.
            var logger = new Logger(Esp32Store.OnDrive("log"));
            while (true)
            {
                // Read your sensor here. Each commit wears the flash, so take readings no faster than you need them.
                logger.Record(21.5);
                Console.WriteLine(logger.Describe());
                Thread.Sleep(10 * 60 * 1000);
            }
        }
    }
}
