using System.Device.Gpio;
using NanoGc.Board;

namespace NanoGc.Esp32
{
    /// <summary>An output pin.</summary>
    public sealed class Esp32Pin : IPin
    {
        private readonly GpioPin _pin;

        /// <summary>Makes a pin an output, and sets it low.</summary>
        /// <param name="controller">The program's controller.</param>
        /// <param name="number">The pin's GPIO number.</param>
        public Esp32Pin(GpioController controller, int number)
        {
            _pin = controller.OpenPin(number, PinMode.Output);
            _pin.Write(PinValue.Low);
        }

        /// <summary>Inverts its level. This allocates nothing, where GpioPin.Write copies a struct.</summary>
        public void Toggle() => _pin.Toggle();
    }
}
