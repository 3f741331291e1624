using System.Text.RegularExpressions;
using NanoGc.Board;
using NanoGc.Devices;
using NanoGc.Devices.Firmware;
using NanoGc.Devices.Profiles;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Devices;

public class FlashTests
{
    [Fact]
    public void A_dry_run_lists_the_steps_and_does_nothing()
    {
        using var scratch = new Scratch();
        string image = scratch.PathOf("my app.bin"), packages = scratch.PathOf("packages");
        ToolResult result = Tool.Run("flash", "--board", "esp32-devkitc", "--target", "ESP32_REV3", "--port", "COM7", "--output", image, "--packages", packages, "--dry-run");
        Assert.Equal(0, result.Status);
        Assert.Equal(
            [
                $"restore 12 nanoFramework packages into {packages}",
                $"build {image}",
                "nanoff --update --platform esp32 --target ESP32_REV3 --serialport COM7 --verbosity minimal",
                "nanoff --nanodevice --devicedetails --serialport COM7",
                $"nanoff --nanodevice --deploy --serialport COM7 --image \"{image}\"",
            ],
            result.Lines);
        Assert.Contains(ExternalTool.Flasher.Problem ?? "ESP32_REV3", result.Error);
        Assert.Empty(Directory.GetFileSystemEntries(scratch.PathOf("")));
    }

    [Theory]
    [InlineData("--arena", "200k", "--arena: an arena of 200 KiB needs")]
    [InlineData("--mode", "blink", "--mode: 'blink' is not one of queue, card, benchmark, erase")]
    [InlineData("--store", "fram", "the FRAM store needs it")]
    [InlineData("--port", "", "is not a port")]
    [InlineData("--interpreter", "nanoCLR.hex", "ends in .bin")]
    [InlineData("--interpreter", "absent.bin", "absent.bin")]
    [InlineData("--interpreter-version", "new", "takes a version")]
    public void A_bad_option_is_refused_before_any_work(string option, string value, string reason)
    {
        ToolResult result = Tool.Run("flash", "--board", "esp32-c3-devkitm-1", option, value, "--dry-run");
        Assert.Equal((2, ""), (result.Status, result.Out));
        Assert.Contains(reason, result.Error);
    }

    [Fact]
    public void An_interpreter_is_installed_from_a_file_or_by_its_version_or_kept()
    {
        using var scratch = new Scratch();
        string file = scratch.Write("nanoCLR.bin", [0xE9, 0, 0, 0]);
        Assert.Contains($"--fwversion 1.2.3.4 --clrfile {file}", DryRun("--port", "P", "--interpreter", file, "--interpreter-version", "1.2.3.4").Out);
        Assert.DoesNotContain("--update", DryRun("--port", "P", "--keep-interpreter").Out);
        Assert.Contains("is not a firmware for an ESP32", DryRun("--interpreter", scratch.Write("app.bin", "NFMRK1")).Error);
    }

    [Fact]
    public void A_profile_that_wears_the_drive_out_within_a_year_is_warned_of()
    {
        Assert.Matches(@"wear the drive out in about \d+ days", DryRun("--commit-every", "5s").Error);
        Assert.DoesNotContain("Warning", DryRun("--commit-every", "5s", "--store", "fram").Error + DryRun().Error);
    }

    [Fact]
    public void An_image_pads_each_assembly_to_four_bytes() => Assert.Equal(
        [.. new byte[24], 1, 0, 0, 0, .. new byte[20], 2, 2, 2, 2],
        FirmwareImage.Join(("a", [.. new byte[24], 1]), ("b", [.. new byte[20], 2, 2, 2, 2])).Bytes);

    [Fact]
    public void The_adapters_package_depends_on_the_libraries_that_the_firmware_is_built_with()
    {
        IEnumerable<Package> needed = NfProject.Firmware(null).Packages.Where(package => package.Id is not ("nanoFramework.System.IO.Ports" or "nanoFramework.System.Security.Cryptography"));
        MatchCollection listed = Regex.Matches(File.ReadAllText(Repository.PathOf("src/NanoGc.Esp32/NanoGc.Esp32.nuspec")), "id=\"(nanoFramework[^\"]+)\" version=\"([^\"]+)");
        Assert.Equal(needed, listed.Select(match => new Package(match.Groups[1].Value, match.Groups[2].Value)));
    }

    [Fact]
    public void The_firmware_is_given_every_setting_and_a_name_stays_text()
    {
        BoardProfile profile = Boards.Load("esp32-c3-devkitm-1-fram");
        profile.Name = "a\"; b\n";
        string source = ProfileSource.Of(profile);
        Assert.All(
            ["Name = \"a\\u0022; b\\n\",", "Store = BoardStore.Fram,", "MarkPin = -1,", "FramSelectPin = 0,", "ArenaBytes = 8192,"],
            line => Assert.Contains(line, source));
    }

    [Fact]
    public void Each_nfproj_agrees_with_its_packages_and_its_folder()
    {
        NfProject[] projects = [NfProject.Firmware(null), NfProject.DeviceTests(null)];
        Assert.All(projects.SelectMany(project => project.Packages).GroupBy(package => package.Id), versions => Assert.Single(versions.Distinct()));
        foreach (NfProject project in projects)
        {
            string text = File.ReadAllText(project.ProjectFile);
            Assert.Equal(project.Packages.Select(package => package.Folder).ToHashSet(), [.. Matches(text, @"\$\(NanoPackages\)\\([^\\]+)")]);
            Assert.Contains($"\"nanoFramework.CoreLibrary\" Version=\"{project.Packages[0].Version}\"", File.ReadAllText(Repository.PathOf("Directory.Packages.props")));
            Assert.All(Matches(text, "NanoGcLibrary Include=\"([^\"]+)"), library => Assert.True(File.Exists(Path.Combine(project.Folder, library)), library));

            IEnumerable<string> listed = Matches(text, "Compile Include=\"([^\"]+)").SelectMany(file => Enum.GetNames<FirmwareMode>().Select(mode => file.Replace("$(Mode)", mode)));
            IEnumerable<string> present = Directory.GetFiles(project.Folder, "*.cs", SearchOption.AllDirectories).Select(file => Path.GetRelativePath(project.Folder, file).Replace('\\', '/'));
            Assert.Equal(present.Where(IsSource).ToHashSet(), listed.Where(IsSource).ToHashSet());
        }

        static IEnumerable<string> Matches(string text, string pattern) => Regex.Matches(text, pattern).Select(match => match.Groups[1].Value.Replace('\\', '/'));

        static bool IsSource(string file) => file.Split('/')[0] is not ("obj" or "packages");
    }

    [Fact]
    public void The_manuals_wiring_is_the_profiles()
    {
        string[] manual = File.ReadAllLines(Repository.PathOf("docs/board.md"));
        string[] boards = Cells(manual.Single(line => line.StartsWith("| setting | goes to |", StringComparison.Ordinal)))[2..];
        Assert.Equal(Boards.Names.ToHashSet(), boards.ToHashSet());
        Assert.All(PinRole.All, role => Assert.Equal(
            [role.Key, role.GoesTo, .. boards.Select(board => role.Get(Boards.Load(board))).Select(pin => pin < 0 ? "" : $"{pin}")],
            Cells(manual.Single(line => line.StartsWith($"| {role.Key} |", StringComparison.Ordinal)))));

        static string[] Cells(string line) => line.Split('|', StringSplitOptions.TrimEntries)[1..^1];
    }

    [Fact]
    public void The_boards_command_lists_profiles_and_shows_ones_wiring()
    {
        Assert.Matches(@"esp32-wrover +\| ESP32_PSRAM_REV0 \| 32 KiB", Tool.Run("boards").Out);
        Assert.Matches(@"pins.slice +\| 25 +\| analyser D0", Tool.Run("boards", "esp32-wrover").Out);
        Assert.Equal(2, Tool.Run("boards", "--arena", "8k").Status);
    }

    private static ToolResult DryRun(params string[] options) => Tool.Run(["flash", "--board", "esp32-devkitc", "--dry-run", .. options]);
}
