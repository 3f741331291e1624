#if !NANOGC_NO_FRAM
using System;
using System.Device.Spi;
using nanoFramework.Hardware.Esp32;
using NanoGc.Board;

namespace NanoGc.Esp32
{
    /// <summary>One chip on the ESP32's first SPI bus.</summary>
    public sealed class SpiChip : ISpiChip
    {
        // The ESP32-C3 has no other. The clock is well under the chips' limits, for the sake of jumper wires.
        private const int Bus = 1;
        private const int ClockHertz = 8_000_000;

        private readonly SpiDevice _device;

        /// <summary>Gives the bus its pins, by their GPIO numbers.</summary>
        /// <param name="clock">Goes to the chip's SCK.</param>
        /// <param name="mosi">Goes to its SI.</param>
        /// <param name="miso">Goes to its SO.</param>
        /// <param name="select">Goes to its CS.</param>
        public SpiChip(int clock, int mosi, int miso, int select)
        {
            Configuration.SetPinFunction(clock, DeviceFunction.SPI1_CLOCK);
            Configuration.SetPinFunction(mosi, DeviceFunction.SPI1_MOSI);
            Configuration.SetPinFunction(miso, DeviceFunction.SPI1_MISO);
            _device = SpiDevice.Create(new SpiConnectionSettings(Bus, select)
            {
                ClockFrequency = ClockHertz,
                Mode = SpiMode.Mode0,
                DataFlow = DataFlow.MsbFirst,
                Configuration = SpiBusConfiguration.FullDuplex,
            });
        }

        // Spans allocate. The ushort[] overloads do not, but cannot send the chip's one-byte commands.

        /// <inheritdoc/>
        public void Send(byte[] sent, int count) => _device.Write(new SpanByte(sent, 0, count));

        /// <inheritdoc/>
        public void Exchange(byte[] sent, byte[] received, int count) => _device.TransferFullDuplex(new SpanByte(sent, 0, count), new SpanByte(received, 0, count));
    }
}
#endif
