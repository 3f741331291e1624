using System;
using System.Threading;
using NanoGc.Esp32;

namespace Device
{
    public static class Program
    {
        public static void Main()
        {
            try
            {
                Run();
            }
            catch (Exception error)
            {
                // Without a debugger nanoFramework would stop in silence, and a refused image says why.
                Console.WriteLine(error.GetType().Name + ": " + error.Message);
            }
        }

        private static void Run()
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
