using System.Text;
using System.Text.RegularExpressions;
using NanoGc.Host;

namespace NanoGc.Captures.Formats;

/// <summary>Recognises instruments' files that cannot be read, so as to tell their owner what to export.</summary>
internal static partial class ForeignFormats
{
    public const string ExportLevels =
        "export the pin from a digital (logic) channel, as VCD or as CSV with a 'Time [s]' column and levels of 0 and 1; a spreadsheet can turn volts into those";

    private const int MagicBytes = 64;
    private const int HeadingCharacters = 1024;

    /// <param name="file">The file's name.</param>
    /// <param name="start">Its first bytes.</param>
    /// <param name="text">The same as text, or nothing if the file is binary.</param>
    public static InputException? Refusal(string file, ReadOnlySpan<byte> start, string text)
    {
        string magic = Encoding.Latin1.GetString(start[..Math.Min(start.Length, MagicBytes)]);
        string extension = Path.GetExtension(file).ToUpperInvariant();
        if (magic.Contains("Data save", StringComparison.Ordinal) || (extension == ".LOGICDATA" && text.Length == 0))
        {
            return new($"{file}: Logic 1's own .logicdata format cannot be read; open it in Logic 1, choose Options, Export Data, "
                + "and export the digital channels as CSV, one column a channel, or as VCD");
        }

        bool isWaveform = text.Length == 0
            ? WaveformMagic().IsMatch(magic) || extension is ".WFM" or ".ISF" or ".TRC"
            : VoltsHeading().IsMatch(text.AsSpan(0, Math.Min(text.Length, HeadingCharacters)));
        return isWaveform ? new($"{file}: this is an oscilloscope's file, which holds volts and not levels; {ExportLevels}") : null;
    }

    // Rigol's three, Keysight's, LeCroy's, and Tektronix's two.
    [GeneratedRegex(@"^([\xA1\xA5]\xA5|\x01\xFF\xFF\xFF|RG0[0-9]|AG[0-9]{2})|WAVEDESC|:WFM[#P]")]
    private static partial Regex WaveformMagic();

    [GeneratedRegex(@"[,;\t]\s*""?Volts?\b|\((Unit: )?[mk]?V\)|\bs/DIV\b|\b(Record Length|Vertical Scale|Sample Interval)\b|^x-axis\b", RegexOptions.IgnoreCase)]
    private static partial Regex VoltsHeading();
}
