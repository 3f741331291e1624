using System.Text;
using Spectre.Console;

namespace NanoGc.Cli.Common;

/// <summary>Where a command writes: its result to <see cref="Out"/>, summaries and progress to <see cref="Error"/>.</summary>
internal sealed class Terminal(Stream output, TextWriter error, bool isInteractive) : IDisposable
{
    private readonly StreamWriter _out = new(output, new UTF8Encoding(false), leaveOpen: true) { AutoFlush = true, NewLine = "\n" };
    private bool _isOutputTaken;

    public Stream In { get; init; } = Stream.Null;

    /// <summary>Standard output, for results that must stay byte for byte.</summary>
    public Stream RawOut { get; private set; } = output;

    /// <summary>The same, except that a write fails once a pipe's reader has gone. .NET's console stream hides that.</summary>
    public Stream CheckedOut { get; set; } = output;

    /// <summary>Standard error, for bytes that <see cref="TakeOutput"/> sends there.</summary>
    public Stream RawError { get; init; } = Stream.Null;

    public TextWriter Out => _isOutputTaken ? Error : _out;

    public TextWriter Error { get; } = error;

    /// <summary>Whether a person is watching standard error, so that a line may be redrawn.</summary>
    public bool IsInteractive { get; } = isInteractive;

    /// <summary>Writes a plain table. Cells are text, never markup.</summary>
    public static void WriteTable(TextWriter writer, IEnumerable<string> headings, IEnumerable<IEnumerable<string>> rows)
    {
        var table = new Table { Border = TableBorder.Markdown };
        table.AddColumns([.. headings.Select(heading => new TableColumn(new Text(heading)))]);
        foreach (IEnumerable<string> row in rows)
        {
            table.AddRow(row.Select(cell => new Text(cell)));
        }

        using var text = new StringWriter();
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(text),
            Ansi = AnsiSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Profile.Width = 400;
        console.Write(table);
        writer.WriteLine(text.ToString().Trim());
    }

    /// <summary>Gives standard output to the caller alone. What the command would have written there goes to standard error.</summary>
    public Stream TakeOutput()
    {
        Stream taken = RawOut;
        RawOut = CheckedOut = RawError;
        _isOutputTaken = true;
        return taken;
    }

    public void Dispose() => _out.Dispose();
}
