using nanoFramework.Hardware.Esp32;

namespace NanoGc.Esp32
{
    /// <summary>The time since boot, to a microsecond. Reading it allocates nothing.</summary>
    public sealed class Esp32Clock : IClock
    {
        // On nanoCLR a product is signed or not as its left operand is, whatever the cast says.

        /// <inheritdoc/>
        public long Nanoseconds => 1000L * (long)HighResTimer.GetCurrent();
    }
}
