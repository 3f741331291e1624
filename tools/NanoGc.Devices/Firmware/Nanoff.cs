using System.Globalization;
using System.Text.RegularExpressions;

namespace NanoGc.Devices.Firmware;

/// <summary>Calls nanoff 2 for one board, and says in words why it failed.</summary>
internal sealed partial record Nanoff(ExternalTool Tool, string Port)
{
    private const int NoAnswer = 2001;
    private const int Attempts = 4;

    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(15);

    /// <summary>How long a board that is still booting gets before it is asked again.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(3);

    public string[] Details => ["--nanodevice", "--devicedetails", "--serialport", Port];

    public static string Describe(string[] arguments) =>
        $"nanoff {string.Join(' ', arguments.Select(argument => argument.Contains(' ', StringComparison.Ordinal) ? $"\"{argument}\"" : argument))}";

    // At a higher verbosity nanoff moves the console's cursor, which throws when its output is redirected. Without
    // --platform it guesses from the target's name, and for one that it does not know it does nothing and reports success.
    public string[] Install(string target, string? version, string? file) =>
    [
        "--update", "--platform", "esp32", "--target", target, "--serialport", Port, "--verbosity", "minimal",
        .. version is null ? [] : new[] { "--fwversion", version },
        .. file is null ? [] : new[] { "--clrfile", file },
    ];

    // With --target in place of --nanodevice, nanoff would write at a fixed address, inside a classic ESP32's interpreter.
    public string[] Deploy(string image) => ["--nanodevice", "--deploy", "--serialport", Port, "--image", image];

    public void Run(string[] arguments, Action<string> report) => Check(Tool.Run(arguments, Limit, report));

    /// <summary>Returns the checksum of each native library in the board's interpreter.</summary>
    public Dictionary<string, uint> ReadNativeChecksums()
    {
        ToolRun run = Tool.Run(Details, Limit);
        for (int attempt = 1; attempt < Attempts && CodeOf(run) == NoAnswer; attempt++)
        {
            Thread.Sleep(Patience);
            run = Tool.Run(Details, Limit);
        }

        Check(run);
        Dictionary<string, uint> checksums = [];
        foreach (Match library in run.Lines.Select(line => NativeLibrary().Match(line)).Where(match => match.Success))
        {
            checksums[library.Groups[1].Value] = uint.Parse(library.Groups[2].Value, NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        }

        return checksums.Count > 0 ? checksums : throw new DeviceException($"the board listed no native libraries, so its interpreter is not running. nanoff printed:\n{run.LastLines()}");
    }

    // Off Windows an exit status keeps only the code's low byte, so the code is read from the output.
    private static int? CodeOf(ToolRun run) => run.ExitCode != 0 && run.Lines.Select(line => ErrorCode().Match(line)).LastOrDefault(match => match.Success) is { } error
        ? int.Parse(error.Groups[1].Value, CultureInfo.InvariantCulture)
        : null;

    [GeneratedRegex(@"^\s*(\S+) v[0-9.]+, checksum 0x([0-9A-Fa-f]{8})\s*$")]
    private static partial Regex NativeLibrary();

    [GeneratedRegex(@"E([0-9]{4})(?::|\s*$)")]
    private static partial Regex ErrorCode();

    private void Check(ToolRun run)
    {
        if (run.ExitCode == 0)
        {
            return;
        }

        int? code = CodeOf(run);
        string? cause = code switch
        {
            NoAnswer => $"no nanoFramework interpreter answers on {Port}. Close any terminal on it, reset the board, and flash again",
            2002 => "the interpreter did not take the image. Reset the board, and flash again",
            4000 => "the chip's bootloader did not answer. Hold the BOOT button while nanoff connects",
            4001 => "nanoFramework has no interpreter for a flash chip of this size",
            4002 or 4003 or 4004 => "the flash chip could not be read or written. Try another USB cable",
            4005 or 6000 or 6002 => $"{Port} cannot be opened. Close any terminal on it, and check that you may use it; `nanoff --listports` shows the ports",
            9000 => "it refused its options. nanogc needs version 2",
            9005 => "there is no such target or version; `nanoff --listtargets --platform esp32` shows them",
            9006 or 9007 => "the interpreter could not be downloaded",
            _ => null,
        };
        string failure = run.TimedOut ? "hung" : code is null ? $"failed with exit status {run.ExitCode}" : $"failed with E{code}";
        throw new DeviceException($"nanoff {failure}{(cause is null ? $", after printing:\n{run.LastLines(5)}" : $": {cause}")}");
    }
}
