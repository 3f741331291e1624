using System.Text;
using NanoGc.Cli.Common;

namespace NanoGc.Tests.Support;

internal sealed record ToolResult(int Status, byte[] RawOut, string Error)
{
    public string Out => Encoding.UTF8.GetString(RawOut);

    public string[] Lines => Out.Split('\n', StringSplitOptions.RemoveEmptyEntries);
}

/// <summary>Runs the nanogc command in this process.</summary>
internal static class Tool
{
    public static ToolResult Run(params string[] arguments)
    {
        using var output = new MemoryStream();
        using var error = new StringWriter();
        using var terminal = new Terminal(output, error, isInteractive: false);
        int status = NanoGc.Cli.Program.Run(arguments, terminal);
        return new ToolResult(status, output.ToArray(), error.ToString());
    }
}
