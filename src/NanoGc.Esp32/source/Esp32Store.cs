using NanoGc.Board;
using NanoGc.Persistence;

namespace NanoGc.Esp32
{
    /// <summary>The places where an ESP32 can keep a heap.</summary>
    public static class Esp32Store
    {
#if !NANOGC_NO_DRIVE
        /// <summary>Returns a store in two files of the internal drive.</summary>
        /// <param name="name">The start of their names: "counter" gives I:\counter0.bin and I:\counter1.bin.</param>
        public static Store OnDrive(string name) => OnDrive(@"I:\" + name + "0.bin", @"I:\" + name + "1.bin");

        /// <summary>Returns a store in these two files.</summary>
        /// <param name="firstPath">A full path, in a folder that exists.</param>
        /// <param name="secondPath">Another.</param>
        public static Store OnDrive(string firstPath, string secondPath) =>
            new FileStore(new InternalDrive(firstPath, secondPath), NativeChecksum.IfSound(new Esp32Checksum()));
#endif

#if !NANOGC_NO_FRAM
        /// <summary>Returns a store in an SPI FRAM chip of the MB85RS family.</summary>
        /// <param name="bytes">The chip's size.</param>
        /// <param name="clock">The GPIO that goes to its SCK.</param>
        /// <param name="mosi">The one to its SI.</param>
        /// <param name="miso">The one to its SO.</param>
        /// <param name="select">The one to its CS.</param>
        /// <exception cref="System.IO.IOException">The chip does not answer, is write-protected, or has another size.</exception>
        public static Store OnFram(int bytes, int clock, int mosi, int miso, int select) =>
            new ByteStore(new SpiFram(new SpiChip(clock, mosi, miso, select), bytes), NativeChecksum.IfSound(new Esp32Checksum()));
#endif
    }
}
