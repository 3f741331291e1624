using System.IO.Compression;
using System.Text;
using System.Text.Json;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Card;

public sealed class CardRunTests : IDisposable
{
    private static readonly string Purse = Applets.CapPath("purse");
    private static readonly string Lab = Applets.CapPath("lab");
    private static readonly string Payments = Applets.PathOf("purse/payments.apdu");
    private static readonly string Signer = Applets.CapPath("leaky-signer");
    private static readonly string Signing = Applets.PathOf("leaky-signer/signing.apdu");

    private readonly Scratch _scratch = new();

    private string Image => _scratch.PathOf("card.img");

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("mark-sweep", "fram")]
    [InlineData("copying", "flash")]
    public void An_image_keeps_the_card_from_run_to_run(string collector, string store)
    {
        ToolResult first = Run(Purse, Payments, "--image", Image, "--collector", collector, "--store", store, "--arena", "16k");

        Assert.Equal((0, "9000\n9000\n9000\n6985\n02BC9000\n", ""), (first.Status, first.Out, first.Error));
        Assert.Equal("05789000", Run(Purse, Payments, "--image", Image).Lines[^1]);
        Assert.Equal("02BC9000", Run(Purse, Payments, "--image", Image, "--replace").Lines[^1]);
    }

    [Fact]
    public void A_card_stored_by_the_first_release_still_runs()
    {
        Unpack("format-1");

        // It was torn within a transaction of the lab's, which must be rolled back now.
        string script = Script(
            Applets.Select(Applets.PurseAid), "80500000", Applets.Select(Applets.LabAid), "80100000", "80460000", "802000000401020304", "80020100", Applets.Select(Applets.ClientAid), "80010000");
        Assert.Equal(
            ["9000", "02BC9000", "9000", "010101010101010102000000009000", "000102030405060708090A0B0C0D0E0F9000", "9000", "9000", "9000", "01909000"],
            Run(Purse, script, "--image", Image).Lines);
    }

    [Theory]
    [InlineData]
    [InlineData("--arena", "40k", "--collector", "copying")]
    public void A_card_stored_in_format_2_still_runs_and_can_be_converted(params string[] conversion)
    {
        Unpack("format-2");
        string image = conversion.Length == 0 ? Image : _scratch.PathOf("converted.img");
        if (conversion.Length > 0)
        {
            Assert.Equal(0, Tool.Run(["image", "convert", Image, "--output", image, .. conversion]).Status);
        }

        // The secure applet is selected by a reset, has a state of its own, and has set the global PIN and spent a try of it.
        string script = Script("80210000", "80120000", "801101000431323334", Applets.Select(Applets.PurseAid), "80500000");
        Assert.Equal(["0F9000", "029000", "009000", "9000", "02BC9000"], Run(Purse, script, "--image", image).Lines);
    }

    [Fact]
    public void The_AID_the_install_data_and_other_packages_are_options()
    {
        string script = Script(Applets.Select("A0A1A2A3A4"), "80030000", "reset", "80030000", Applets.Select(Applets.ClientAid), "80010000");
        ToolResult result = Run(Lab, script, "--aid", "a0:a1:a2:a3:a4", "--params", "C0 FF EE", "--load", Applets.CapPath("client"), "--load", Applets.CapPath("server"), "--load", Applets.CapPath("library"));

        Assert.Equal(["9000", "C0FFEE9000", "6999", "9000", "00C89000"], result.Lines);
        Assert.Contains("line 4: 6999: no applet is selected", result.Error);
        Assert.Contains("lacks javacard.framework.SensitiveArrays.isIntegritySensitiveArraysSupported", result.Error);
    }

    [Fact]
    public void One_applet_of_several_can_be_chosen() => Assert.Equal(
        ["6A82", "A0A1A2A3A49000"],
        Run(Applets.CapPath("pair"), Script(Applets.Select("F06E616E6F1502"), Applets.Select("A0A1A2A3A4")), "--applet", "F06E616E6F1501", "--aid", "A0A1A2A3A4").Lines);

    [Fact]
    public void A_build_that_differs_only_in_a_static_table_is_another_build()
    {
        byte[] file = Applets.Read("pin-safe").LoadFile;
        Assert.Equal(0, Run(_scratch.Write("first.ijc", file), Payments, "--image", Image).Status);
        file[file.AsSpan().IndexOf("1234"u8)]++;

        AssertRefused(Run(_scratch.Write("second.ijc", file), Payments, "--image", Image), "another build");
    }

    [Fact]
    public void A_script_may_be_written_and_saved_in_many_ways()
    {
        string text = "# crédit\r\n00a40400 07 \\\r\n\tf0 6e 61 6e 6f 01 01\r\n\r\nRESET\r\n00:A4:04:00:07:F06E616E6F0101 # select\r\n0x80,0x50,0x0,0x0\r\nexit\r\nnot read";

        Assert.Equal(["9000", "9000", "00009000"], Run(Purse, _scratch.Write("utf16.apdu", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)])).Lines);
    }

    [Theory]
    [InlineData("80500000\n805", "line 2: '805' has an odd number of hex digits")]
    [InlineData("\n\nselect", "line 3: 'select' is not hex")]
    [InlineData("8050", "line 1: an APDU has 4 to")]
    [InlineData("8050 \\", "ends in a backslash")]
    public void A_bad_script_is_refused_before_anything_runs(string text, string cause)
    {
        AssertRefused(Run(Purse, _scratch.Write("bad.apdu", text), "--image", Image), cause);
        Assert.False(File.Exists(Image));
    }

    [Theory]
    [InlineData("unsupported", "needs javacardx.framework.math.BigNumber")]
    [InlineData("client", "imports package F06E616E6F11")]
    [InlineData("lab", "installing F06E616E6F1001 failed with 6A80", "--params", "EE")]
    [InlineData("library", "it is a library", "--params", "00")]
    [InlineData("pair", "say with --applet", "--aid", "A0A1A2A3A4")]
    [InlineData("purse", "not an AID", "--aid", "A000")]
    [InlineData("purse", "has no applet A0A1A2A3A4", "--applet", "A0A1A2A3A4")]
    [InlineData("purse", "--ram: 64 KiB is out of range", "--ram", "64k")]
    [InlineData("purse", "--baud needs --serial", "--baud", "9600")]
    public void What_cannot_be_installed_is_refused_with_its_cause(string folder, string cause, params string[] options) =>
        AssertRefused(Run([Applets.CapPath(folder), Payments, .. options]), cause);

    [Fact]
    public void A_file_that_is_no_CAP_file_is_refused()
    {
        AssertRefused(Run(Payments, Payments), "it is not a CAP file");
        AssertRefused(Run(Payments, Purse), "the CAP file comes first");
        AssertRefused(Run(_scratch.Write("cut.cap", File.ReadAllBytes(Purse)[..3000]), Payments), "the CAP archive is damaged");
        Assert.Equal("02BC9000", Run(_scratch.Write("purse.ijc", Applets.Purse.LoadFile), Payments).Lines[^1]);
    }

    [Theory]
    [InlineData("--arena", "1k")]
    [InlineData("--arena", "4k")]
    public void A_card_too_small_for_the_applet_exits_with_3(params string[] options) => Assert.Equal(3, Run([Lab, Payments, .. options]).Status);

    [Theory]
    [InlineData("1k")]
    [InlineData("4k")]
    public void A_card_that_could_not_be_made_leaves_no_image_in_the_way(string arena)
    {
        Assert.Equal(3, Run(Lab, Payments, "--image", Image, "--arena", arena).Status);
        Assert.Equal(0, Run(Lab, Payments, "--image", Image, "--arena", "32k").Status);
    }

    [Fact]
    public void An_earlier_image_outlasts_an_applet_that_does_not_fit()
    {
        Run(Purse, Payments, "--image", Image, "--arena", "4k");

        Assert.Equal(3, Run(Lab, Payments, "--image", Image).Status);
        Assert.Equal("05789000", Run(Purse, Payments, "--image", Image).Lines[^1]);
    }

    [Fact]
    public void What_had_no_effect_is_pointed_out()
    {
        Assert.Equal("", Run(Purse, Payments, "--image", Image, "--params", "01").Error);
        Assert.Contains("--params was not used", Run(Purse, Payments, "--image", Image, "--params", "02").Error);
        Assert.Contains("--tear-at is 2 more than", Run(Purse, Payments, "--tear-at", "10").Error);
        Assert.DoesNotContain("never cut", Run(Purse, Payments, "--tear-at", "8").Error);
        Assert.Contains("has no command", Run(Purse, Script("# nothing")).Error);
    }

    [Fact]
    public void An_image_of_something_else_is_refused_and_left_untouched()
    {
        Assert.Equal(0, Tool.Run("run", _scratch.Write("heap.txt", "new 0 1 40\ncommit"), "--image", Image).Status);
        byte[] before = File.ReadAllBytes(Image);

        AssertRefused(Run(Purse, Payments, "--image", Image), "not a card");
        Assert.Equal(before, File.ReadAllBytes(Image));
    }

    [Fact]
    public void A_card_of_a_later_format_is_refused()
    {
        var card = new TestCard();
        card.Card.Heap.SetByte(card.Card.Heap.GetRoot(0), 9, 2);
        card.Card.Machine.Memory.Commit();

        Assert.Contains("format 2", Assert.Throws<NanoGc.Card.CardImageException>(() => card.PowerUp()).Message);
    }

    [Fact]
    public void An_image_is_not_run_with_other_code_or_settings_than_were_asked_for()
    {
        string select = Script(Applets.Select(Assembler.AppletAid), Assembler.Call(0));
        string[] builds = [.. new[] { "iconst_1", "iconst_2" }.Select(value => _scratch.Write(value + ".ijc", Assembler.Build(value + " ireturn").LoadFile))];
        Run(builds[0], select, "--image", Image);

        AssertRefused(Run(builds[1], select, "--image", Image), "another build");
        AssertRefused(Run(builds[0], select, "--image", Image, "--ram", "1k"), "made with --ram 4096");
        Assert.Equal("000000029000", Run(builds[1], select, "--image", Image, "--replace").Lines[^1]);
        Run(Purse, Payments, "--image", Image);
        AssertRefused(Run(Applets.CapPath("careless-purse"), Payments, "--image", Image), "is in use");
    }

    [Fact]
    public void A_run_can_be_torn_once()
    {
        ToolResult result = Run(Applets.CapPath("careless-purse"), Payments, "--tear-at", "1", "--image", Image);

        Assert.Equal(["9000", "6F00", "6999", "6999", "6999"], result.Lines);
        Assert.Contains("line 4: 6F00: power was cut after a write in CarelessPurse.pay", result.Error);
        Assert.Equal(["9000", "03E89000", new string('0', 40) + "9000"], Run(Applets.CapPath("careless-purse"), Applets.PathOf("purse/probe.apdu"), "--image", Image).Lines);
    }

    [Fact]
    public void The_report_points_at_the_command_that_leaks()
    {
        string json = _scratch.PathOf("report.json");
        ToolResult result = Run(Signer, Signing, "--report", "--json", json);
        JsonElement sign = JsonDocument.Parse(File.ReadAllText(json)).RootElement.GetProperty("commands")[2];

        Assert.Equal(Run(Signer, Signing).Out, result.Out);
        Assert.Matches(@"Leak: command 802A \(.*lines 4, 7, 10\) keeps 56 more bytes", result.Error);
        Assert.Matches(@"Garbage: command 8020 \(.*lines 3, 6, 9\) drops 40 bytes", result.Error);
        Assert.DoesNotContain("command 8050", result.Error);
        Assert.Equal((56, 56), (sign.GetProperty("allocated").GetInt32(), sign.GetProperty("retained").GetInt32()));
        Assert.True(sign.GetProperty("bytesWritten").GetInt32() > 56);
        Assert.Equal((0, 1, 0), (result.Status, Run(Signer, Signing, "--fail-on-leak").Status, Run(Purse, Payments, "--fail-on-leak").Status));
    }

    [Fact]
    public void Without_automatic_collection_garbage_is_a_leak_and_fills_the_card()
    {
        string hashes = Script([Applets.Select("F06E616E6F0301"), .. Enumerable.Repeat("802000000101", 300)]);
        ToolResult manual = Run(Signer, hashes, "--arena", "8k", "--no-auto-gc", "--report");

        Assert.Equal("6F00", manual.Lines[^1]);
        Assert.Contains("SystemException (NO_RESOURCE), in LeakySigner.hash", manual.Error);
        Assert.Contains("Leak: command 8020", manual.Error);
        Assert.EndsWith("9000", Run(Signer, hashes, "--arena", "8k").Lines[^1]);
    }

    private static ToolResult Run(params string[] arguments) => Tool.Run(["card", "run", .. arguments]);

    private static void AssertRefused(ToolResult result, string cause)
    {
        Assert.Contains(cause, result.Error);
        Assert.Equal((2, ""), (result.Status, result.Out));
    }

    private void Unpack(string fixture)
    {
        using var stored = new GZipStream(File.OpenRead(Repository.PathOf($"tests/NanoGc.Tests/Card/{fixture}.img.gz")), CompressionMode.Decompress);
        using FileStream image = File.Create(Image);
        stored.CopyTo(image);
    }

    private string Script(params string[] lines) => _scratch.Write("script.apdu", string.Join('\n', lines));
}
