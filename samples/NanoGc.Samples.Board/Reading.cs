using NanoGc.Objects;

namespace NanoGc.Samples.Board;

/// <summary>A made-up measurement, of 32 bytes. Its values follow from its number, so that damage shows.</summary>
[InArena]
internal sealed class Reading
{
    public Reading? Next;
    public int Number;
    public long Temperature;
    public long Pressure;
    public long Humidity;

    public Reading(int number)
    {
        Number = number;
        Temperature = 0x0101010101010101L * number;
        Pressure = ~Temperature;
        Humidity = Temperature + number;
    }

    public bool IsIntact(int number) => Number == number && Temperature == 0x0101010101010101L * number && Pressure == ~Temperature && Humidity == Temperature + number;
}
