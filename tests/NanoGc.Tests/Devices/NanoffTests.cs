using NanoGc.Devices;
using NanoGc.Devices.Firmware;
using NanoGc.Devices.Profiles;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Devices;

/// <summary>Flashing against a script that answers, and fails, as nanoff 2.5's source says that it does.</summary>
public sealed class NanoffTests : IDisposable
{
    private const string Matching = "  mscorlib v100.5.0.24, checksum 0x549D856E\n  System.Device.Gpio v100.1.0.6, checksum 0x097E7BC5\n  NanoGc.Core v1.0.0.0, checksum 0x00000000";

    private readonly Scratch _scratch = new();

    private string[] Calls => [.. File.ReadAllLines(_scratch.PathOf("calls")).Select(call => string.Join(' ', call.Split(' ')[..2]))];

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public void The_image_is_deployed_once_the_new_interpreter_has_booted_and_matches()
    {
        Assert.Null(Flash(Matching, silentCalls: 2));
        Assert.Equal(["--update --platform", .. Enumerable.Repeat("--nanodevice --devicedetails", 3), "--nanodevice --deploy"], Calls);
    }

    [SkippableTheory]
    [InlineData("0x097E7BC5", "0x11112222", "System.Device.Gpio: the image needs 0x097E7BC5, and the board has 0x11112222")]
    [InlineData("System.Device.Gpio", "System.Device.Pwm", "System.Device.Gpio: the image needs 0x097E7BC5, and the board lacks it")]
    [InlineData(Matching, "DeviceInfo is not valid!", "its interpreter is not running")]
    public void An_interpreter_that_cannot_run_the_image_gets_none(string text, string replacement, string reason)
    {
        string message = Flash(Matching.Replace(text, replacement));
        Assert.Contains(reason, message);
        Assert.DoesNotContain("mscorlib:", message);
        Assert.DoesNotContain("--nanodevice --deploy", Calls);
    }

    [SkippableTheory]
    [InlineData(4000, "E4000: the chip's bootloader did not answer")]
    [InlineData(6000, "E6000: P cannot be opened. Close any terminal")]
    [InlineData(9005, "E9005: there is no such target or version")]
    [InlineData(9013, "E9013, after printing:")]
    public void A_failure_is_given_its_own_cause_and_ends_the_steps(int code, string reason)
    {
        Assert.Contains(reason, Flash(Matching, installError: code));
        Assert.Equal(["--update --platform"], Calls);
    }

    [SkippableFact]
    public void A_board_that_never_answers_is_given_up() => Assert.Contains("no nanoFramework interpreter answers on P", Flash(Matching, silentCalls: 99));

    private static (string, byte[]) Assembly(string name, uint checksum) => (name, [.. new byte[20], .. BitConverter.GetBytes(checksum)]);

    private string Flash(string libraries, int silentCalls = 0, int installError = 0)
    {
        if (OperatingSystem.IsWindows())
        {
            throw new SkipException("The script needs a POSIX shell.");
        }

        string script = _scratch.Write("nanoff", $$"""
            #!/bin/sh
            calls='{{_scratch.PathOf("calls")}}'
            echo "$@" >>"$calls"
            case "$*" in
            --update*--verbosity\ minimal*) [ {{installError}} = 0 ] || { echo 'E{{installError}}'; exit {{installError & 255}}; } ;;
            --update*) echo 'Error E4000: Error executing ESP32 serial command.'; exit 160 ;;
            *--devicedetails*)
                [ "$(grep -c devicedetails "$calls")" -gt {{silentCalls}} ] || { echo 'Error E2001: Error occurred with listing nano devices.'; exit 209; }
                printf 'Assemblies:\n  mscorlib, 1.17.11.0\n\nNative Assemblies:\n%s\n' '{{libraries}}' ;;
            esac
            """);
        File.SetUnixFileMode(script, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        var flashing = new Flashing(NfProject.Firmware(null), Boards.Load("esp32-c3-devkitm-1"), "app.bin")
        {
            Board = new Nanoff(ExternalTool.Flasher with { Settings = _ => script }, "P") { Patience = TimeSpan.Zero },
            Built = FirmwareImage.Join(
                Assembly("mscorlib", 0x549D856E),
                Assembly("System.Device.Gpio", 0x097E7BC5),
                Assembly("nanoFramework.System.IO.Hashing", 0xEBD8ED20),
                Assembly("NanoGc.Core", 0),
                Assembly("NanoGc.Firmware", 0)),
        };
        Exception error = Record.Exception(() => flashing.BoardSteps().ToList().ForEach(step => step.Run(_ => { })));
        return error is null ? null : Assert.IsType<DeviceException>(error).Message;
    }
}
