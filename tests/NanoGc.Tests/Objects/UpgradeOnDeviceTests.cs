using NanoGc.Persistence;
using NanoGc.Testing;
using NanoGc.Tests.Devices;
using NanoGc.Tests.Weaving;

namespace NanoGc.Tests.Objects;

public class UpgradeOnDeviceTests
{
    private const string Chip = """

        public class Chip(byte[] bytes) : IByteStorage
        {
            public int Capacity => bytes.Length;

            public void Read(int address, byte[] buffer, int offset, int count) => Array.Copy(bytes, address, buffer, offset, count);

            public void Write(int address, byte[] buffer, int offset, int count) => Array.Copy(buffer, offset, bytes, address, count);

            public static string Boot(byte[] image)
            {
                try
                {
                    Console.WriteLine(Firmware.Run(new ByteStore(new Chip(image)), new HeapOptions { ArenaBytes = 4096 }));
                }
                catch (StoreException refusal)
                {
                    Console.WriteLine(refusal.Message);
                }

                return Convert.ToBase64String(image);
            }
        }
        """;

    private readonly SimulatedFram _chip = new(ByteStore.BytesNeeded(4096), new PowerSupply());

    private string BootOnDevice(string classes, string work, string show, string conversions = "")
    {
        RealInterpreter.OrSkip();
        IReadOnlyList<string> lines = TestProgram.Compile(Firmware.Source(classes, work, show, conversions) + Chip, device: true).RunOnDevice("Chip.Boot", woven: true, _chip.Medium);
        Convert.FromBase64String(string.Concat(lines.Skip(1))).CopyTo(_chip.Medium, 0);
        return lines[0];
    }

    [SkippableFact]
    public void An_image_is_stored_and_upgraded_on_nanoCLR_and_opens_unchanged_on_dotnet()
    {
        Assert.Equal(Logger.Shown, BootOnDevice(Logger.FirstClasses, Logger.FirstWork, Logger.FirstShow));
        Assert.Equal(Logger.SecondShown, BootOnDevice(Logger.SecondClasses, "", Logger.SecondShow));

        using Firmware second = Logger.Second();
        byte[] image = [.. _chip.Medium];
        Assert.Equal(Logger.SecondShown, second.Show(_chip));
        Assert.Equal(image, _chip.Medium);
    }

    [SkippableFact]
    public void Conversions_and_refusals_work_on_nanoCLR()
    {
        const string Root = "static class Data { [Root] public static Box Main; }";
        const string Later = "[InArena] class Box { public string Id; public long Large; public short Small; public DayOfWeek Day; public double Half; public DateTime Time; public byte[] Bytes; }" + Root;
        using var first = new Firmware("[InArena] class Box { public int Id = -7; public uint Large = 4000000000; public sbyte Small = -3; public string Name = \"µs\"; }" + Root, "Main = new Box();");
        first.Run(_chip);
        Assert.Contains("Box.Id is stored as int, which string would lose or misread", BootOnDevice(Later, "", "\"\""));
        Assert.Equal("µs-7 4000000000 -3 5 -35 2031 200", BootOnDevice(
            Later,
            "",
            """Main.Id + " " + Main.Large + " " + Main.Small + " " + (int)Main.Day + " " + (int)(Main.Half * 10) + " " + Main.Time.Year + " " + Main.Bytes[1]""",
            """
            new("Box.Id", old => (string)old["Name"] + old["Id"]), new("Box.Day", old => DayOfWeek.Friday), new("Box.Half", old => (int)old["Id"] / 2.0),
            new("Box.Time", old => new DateTime(2031, 1, 1)), new("Box.Bytes", old => new byte[] { 1, 200 })
            """));
    }
}
