using NanoGc.Captures.Analysis;
using NanoGc.Host;

namespace NanoGc.Captures.Formats;

/// <summary>A table of levels, as sigrok, DSView or Saleae Logic writes it, or as a spreadsheet saves it again.</summary>
internal sealed class CsvCapture : Capture
{
    private readonly TextScanner _text;
    private readonly CsvHeader _header;
    private readonly int[] _wiresOfColumn;
    private int _high;
    private int _unknown;

    public CsvCapture(string file, TextScanner text)
        : base(file)
    {
        _text = text;
        _header = new CsvHeader(file, text);
        _wiresOfColumn = new int[_header.Columns];
        Channels.AddRange(_header.Channels);
        SampleRate = _header.SampleRate;
    }

    public override string Format => _header.Writer is { } writer ? $"{writer} CSV" : "CSV";

    /// <summary>Whether the first row has a level, written as one, in some channel.</summary>
    public bool HasLevels => CsvCells.Split(_header.FirstRow, _header.Separator).Where((_, column) => column != _header.TimeColumn).Any(cell => cell is "0" or "1")
        && (_header.TimeColumn >= 0 || _header.IsSigrok);

    public override void Read(IReadOnlyList<Probe> probes, PauseAnalyzer analyzer)
    {
        foreach (Probe probe in probes)
        {
            _wiresOfColumn[probe.Channel.Index] |= probe.Wire.Bit();
        }

        if (_header.TimeColumn < 0)
        {
            ReadSamples(RequireSampleRate(), analyzer);
        }
        else
        {
            ReadTimedRows(CsvClock.For(_header, SampleRate, _text), analyzer);
        }
    }

    private static bool IsSkipped(ReadOnlySpan<char> line) => !char.IsAsciiDigit(line[0]) && (CsvHeader.IsBlank(line) || CsvHeader.IsComment(line));

    private void ReadSamples(double rate, PauseAnalyzer analyzer)
    {
        char[] lastRow = new char[TextScanner.MaxLength];
        int lastLength = 0;
        long sample = 0;
        for (ReadOnlySpan<char> line = _header.FirstRow; !line.IsEmpty; line = _text.NextLine())
        {
            // Nearly every row repeats the last.
            if (line.SequenceEqual(lastRow.AsSpan(0, lastLength)))
            {
                sample++;
            }
            else if (!IsSkipped(line))
            {
                ReadRow(line);
                analyzer.Change(TimeOfSample(sample++, rate), _high, _unknown);
                line.CopyTo(lastRow);
                lastLength = line.Length;
            }
        }

        analyzer.Change(TimeOfSample(sample, rate), _high, _unknown);
    }

    private void ReadTimedRows(CsvClock clock, PauseAnalyzer analyzer)
    {
        long last = long.MinValue;
        for (ReadOnlySpan<char> line = _header.FirstRow; !line.IsEmpty; line = _text.NextLine())
        {
            if (!IsSkipped(line))
            {
                ReadOnlySpan<char> cell = ReadRow(line);
                long time = clock.Read(cell) ?? throw _text.Error($"'{Printable.Of(cell)}' is not a time");
                last = time >= last ? time : throw _text.Error($"the time {Printable.Of(cell)} is earlier than the one before");
                analyzer.Change(time, _high, _unknown);
            }
        }

        // DSView writes no row after the last edge, so only its count of samples shows a pin that stayed high.
        if (_header.SampleCount is { } count && SampleRate is { } rate && TimeOfSample(count, rate) > last)
        {
            analyzer.Change(TimeOfSample(count, rate), _high, _unknown);
        }
    }

    /// <summary>Takes the levels of a row, and returns its time cell.</summary>
    private ReadOnlySpan<char> ReadRow(ReadOnlySpan<char> line)
    {
        ReadOnlySpan<char> time = [];
        (_high, _unknown) = (0, 0);
        int column = 0;
        int cells = 0;
        foreach (ReadOnlySpan<char> cell in new CsvCells(line, _header.Separator))
        {
            if (column == _header.TimeColumn)
            {
                time = cell;
            }
            else if (column < _wiresOfColumn.Length && _wiresOfColumn[column] != 0)
            {
                ReadLevel(cell, _wiresOfColumn[column]);
            }

            column++;
            cells = cell.IsEmpty ? cells : column;
        }

        return cells == _header.Columns ? time : throw _text.Error($"the row has {cells} cell(s), and the header {_header.Columns}");
    }

    private void ReadLevel(ReadOnlySpan<char> cell, int wires)
    {
        // A spreadsheet may add decimals.
        switch (cell is [_, '.' or ',', .. var decimals] && !decimals.ContainsAnyExcept('0') ? cell[..1] : cell)
        {
            case "0":
                break;
            case "1":
                _high |= wires;
                break;
            case "X" or "x":
                _unknown |= wires;
                break;
            default:
                throw _text.Error($"'{Printable.Of(cell)}' is not a level (0, 1 or X); {ForeignFormats.ExportLevels}");
        }
    }
}
