using System.Diagnostics;

namespace NanoGc.Tests.Captures;

/// <summary>Another program that a test needs. The test skips where it is absent.</summary>
internal sealed class InstalledProgram(string path)
{
    public static InstalledProgram Sigrok => Find("NANOGC_SIGROK_CLI", "sigrok-cli");

    public static InstalledProgram Browser => Find("NANOGC_BROWSER", "chromium", "google-chrome", "chrome", "msedge");

    public string Run(params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(path, arguments) { RedirectStandardOutput = true, RedirectStandardError = true });
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> error = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(2)))
        {
            process.Kill(entireProcessTree: true);
        }

        process.WaitForExit();
        Assert.True(process.ExitCode == 0, $"{path} failed: {error.Result}");
        return output.Result;
    }

    public static InstalledProgram Find(string setting, params string[] names)
    {
        IEnumerable<string> candidates =
            from name in names
            from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            select Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name);
        string found = Environment.GetEnvironmentVariable(setting) ?? candidates.FirstOrDefault(File.Exists);
        Skip.If(found is null, $"{names[0]} is not on PATH, and {setting} is not set");
        return new InstalledProgram(found);
    }
}
