using System.CommandLine;
using System.Text;
using Microsoft.Win32.SafeHandles;
using NanoGc.Cli.Common;
using NanoGc.Host;

namespace NanoGc.Cli;

internal static class Program
{
    /// <summary>Runs one command line, and turns the failures that users can cause into exit statuses.</summary>
    internal static int Run(string[] arguments, Terminal terminal)
    {
        arguments = WithHelpAsOption(arguments);
        var root = new RootCommand("A fixed arena whose incremental collector survives power loss, run on a PC.");
        foreach (Command command in Commands.For(arguments, terminal))
        {
            root.Subcommands.Add(command);
        }

        // A file named @x is a file, not a list of further arguments.
        ParseResult parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            if (CommandLineErrors.Explain(arguments, parsed) is { } mistake)
            {
                throw new InputException(mistake);
            }

            ResultFile.DirectJson(parsed, terminal);
            return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false, Output = terminal.Out, Error = terminal.Error });
        }
        catch (Exception error) when (ExitStatus.For(error) is { } status)
        {
            terminal.Error.WriteLine($"nanogc: {(error is OutOfMemoryException ? "the input needs more memory than this process may use" : error.Message)}");
            return status;
        }
        finally
        {
            terminal.Out.Flush();
        }
    }

    /// <summary>No arguments ask for the help, and <c>help run</c> for that of <c>run</c>.</summary>
    private static string[] WithHelpAsOption(string[] arguments) => arguments switch
    {
        [] => ["--help"],
        ["help", .. string[] topic] => [.. topic.Where(word => word != "help"), "--help"],
        _ => arguments,
    };

    private static FileStream? OpenOutputPipe()
    {
        if (OperatingSystem.IsWindows() || !Console.IsOutputRedirected)
        {
            return null;
        }

        // On a file this stream would keep its own position, and write over whatever else goes there.
        var stream = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        return stream.CanSeek ? null : stream;
    }

    private static int Main(string[] arguments)
    {
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        Stream output = Console.OpenStandardOutput();
        using var terminal = new Terminal(output, Console.Error, isInteractive: !Console.IsErrorRedirected)
        {
            In = Console.OpenStandardInput(),
            CheckedOut = OpenOutputPipe() ?? output,
            RawError = Console.OpenStandardError(),
        };
        try
        {
            return Run(arguments, terminal);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Standard error itself has failed, so the status is all that can be said.
            return ExitStatus.UnusableInput;
        }
    }
}
