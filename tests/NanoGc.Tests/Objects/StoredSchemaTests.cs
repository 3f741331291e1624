using NanoGc.Testing;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Objects;

/// <summary>An image with a schema opens in every later release. Its file is never written again.</summary>
public class StoredSchemaTests
{
    /// <summary>The FRAM chip of a device that has run the first <see cref="Logger"/> once.</summary>
    internal static SimulatedFram FirstVersion()
    {
        byte[] image = File.ReadAllBytes(Repository.PathOf("tests/NanoGc.Tests/Objects/Images/schema-1-fram.img"));
        var chip = new SimulatedFram(image.Length, new PowerSupply());
        image.CopyTo(chip.Medium, 0);
        return chip;
    }

    [Fact]
    public void A_stored_image_opens_with_its_own_classes_and_with_later_ones()
    {
        using Firmware first = Logger.First(), second = Logger.Second();
        Assert.Equal(Logger.Shown, first.Show(FirstVersion()));
        Assert.Equal(Logger.SecondShown, second.Show(FirstVersion()));
    }
}
