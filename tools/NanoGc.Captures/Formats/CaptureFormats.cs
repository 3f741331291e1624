using System.Buffers;
using System.IO.Pipelines;
using System.Text;
using System.Text.RegularExpressions;
using NanoGc.Host;

namespace NanoGc.Captures.Formats;

/// <summary>Tells a capture's format from its first bytes.</summary>
internal static partial class CaptureFormats
{
    private const int PeekBytes = 16 * 1024;

    /// <summary>Reads the header of a capture. The caller keeps the stream open until the capture has been read.</summary>
    public static Capture Open(string file, Stream stream)
    {
        ReadOnlySpan<byte> start = Peek(ref stream);
        if (start.IsEmpty)
        {
            throw new InputException($"{file}: the file is empty");
        }

        if (Begins(start, "PK\x03\x04"u8))
        {
            return OpenSession(new SessionZip(file, stream));
        }

        if (Begins(start, "<SALEAE>"u8))
        {
            return new SaleaeBinary(file, stream);
        }

        Encoding encoding = EncodingOf(start);
        string opening = encoding.GetString(start);
        if (opening.Contains('\0', StringComparison.Ordinal))
        {
            throw ForeignFormats.Refusal(file, start, "") ?? Unknown(file);
        }

        var text = new TextScanner(file, new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: true, bufferSize: 1 << 16));
        if (VcdKeyword().IsMatch(opening))
        {
            return new VcdCapture(file, text);
        }

        InputException? foreign = ForeignFormats.Refusal(file, start, opening);
        try
        {
            // A mixed-signal oscilloscope's export may hold levels beside its volts.
            var table = new CsvCapture(file, text);
            return foreign is null || table.HasLevels ? table : throw foreign;
        }
        catch (InputException) when (foreign is not null)
        {
            throw foreign;
        }
    }

    public static InputException Unknown(string file) =>
        new($"{file}: this is not a capture in a known format (sigrok .sr, DSView .dsl, VCD, CSV or Logic 2 binary); {ForeignFormats.ExportLevels}");

    private static Capture OpenSession(SessionZip zip) =>
        zip.Has(SigrokSession.MetadataName) ? new SigrokSession(zip)
        : zip.Has(DSViewSession.HeaderName) ? new DSViewSession(zip)
        : throw zip.Error(zip.Has("meta.json")
            ? "Logic 2's own .sal format cannot be read; use Export Raw Data, as CSV or binary"
            : "this zip file is not a sigrok session or a DSView session: it has no metadata");

    // A file that stops within the magic number is a truncated one of that format.
    private static bool Begins(ReadOnlySpan<byte> start, ReadOnlySpan<byte> magic) => start.StartsWith(magic) || magic.StartsWith(start);

    private static Encoding EncodingOf(ReadOnlySpan<byte> start)
    {
        Encoding encoding = TextFile.DetectEncoding(start);
        ReadOnlySpan<byte> wholeLines = start[..(start.LastIndexOfAny("\r\n"u8) + 1)];
        return encoding is UTF8Encoding && !System.Text.Unicode.Utf8.IsValid(wholeLines) ? Encoding.Latin1 : encoding;
    }

    private static byte[] Peek(ref Stream stream)
    {
        if (stream.CanSeek)
        {
            byte[] start = new byte[PeekBytes];
            int count = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
            stream.Position = 0;
            return start[..count];
        }

        var pipe = PipeReader.Create(stream, new StreamPipeReaderOptions(bufferSize: 1 << 16));
        ReadOnlySequence<byte> buffered = pipe.ReadAtLeastAsync(PeekBytes).AsTask().GetAwaiter().GetResult().Buffer;
        byte[] peeked = buffered.ToArray();
        pipe.AdvanceTo(buffered.Start);
        stream = pipe.AsStream();
        return peeked;
    }

    [GeneratedRegex(@"(^|[\r\n])[\uFEFF \t]*\$(date|version|comment|timescale|scope|var)\b", RegexOptions.IgnoreCase)]
    private static partial Regex VcdKeyword();
}
