using System;
using System.Device.Gpio;
using NanoGc.Board;
using NanoGc.Persistence;

namespace NanoGc.Esp32
{
    /// <summary>All of an ESP32's adapters, for <see cref="Startup.Run"/>.</summary>
    public sealed class Esp32Hardware : IHardware
    {
        private readonly GpioController _gpio = new();

        /// <summary>The first of the store's two files.</summary>
        public string FirstPath { get; set; } = @"I:\nanogc0.bin";

        /// <summary>The second.</summary>
        public string SecondPath { get; set; } = @"I:\nanogc1.bin";

        /// <inheritdoc/>
        public IClock Clock { get; } = new Esp32Clock();

        /// <inheritdoc/>
        public IChecksum Checksum { get; } = new Esp32Checksum();

        /// <inheritdoc/>
        public IPin OpenPin(int number) => new Esp32Pin(_gpio, number);

        /// <inheritdoc/>
        public IFileStorage OpenDrive() =>
#if NANOGC_NO_DRIVE
            throw new NotSupportedException("NanoGcStore left the drive out of this firmware.");
#else
            new InternalDrive(FirstPath, SecondPath);
#endif

        /// <inheritdoc/>
        public ISpiChip OpenFram(BoardProfile profile) =>
#if NANOGC_NO_FRAM
            throw new NotSupportedException("NanoGcStore left FRAM out of this firmware.");
#else
            new SpiChip(profile.FramClockPin, profile.FramMosiPin, profile.FramMisoPin, profile.FramSelectPin);
#endif

        /// <summary>Collects the platform's heap and compacts it, which the interpreter does not do for a small allocation.</summary>
        public int CollectPlatformHeap() => (int)nanoFramework.Runtime.Native.GC.Run(true);

        /// <inheritdoc/>
        public void Print(string line) => Console.WriteLine(line);
    }
}
