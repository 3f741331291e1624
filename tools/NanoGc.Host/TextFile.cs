using System.Text;

namespace NanoGc.Host;

/// <summary>Reads the text files that users write: scripts, programs and profiles.</summary>
public static class TextFile
{
    /// <summary>The largest text file that is read.</summary>
    public const int MaxBytes = 64 * 1024 * 1024;

    /// <summary>Returns a file's text with <c>\n</c> line ends and plain spaces, whatever it was saved with.</summary>
    public static string Read(string path, int maxBytes = MaxBytes) => Decode(ReadBytes(path, maxBytes));

    /// <summary>Does the same for a stream, such as standard input, which messages call by the given name.</summary>
    public static string Read(Stream stream, string name, int maxBytes = MaxBytes) => Decode(ReadAll(Limit(Spool(stream, maxBytes + 1L), name, maxBytes)));

    /// <summary>Returns a file's bytes. Pipes are read too, up to the same limit.</summary>
    public static byte[] ReadBytes(string path, int maxBytes = MaxBytes) => ReadAll(OpenSeekable(path, maxBytes));

    /// <summary>Opens a file that is to be read more than once. What comes from a pipe is kept in a temporary file.</summary>
    public static FileStream OpenSeekable(string path, int maxBytes)
    {
        FileStream file = Open(path);

        // A device, or a file that the system makes up as it is read, has no length until then.
        if (file.CanSeek && file.Length > 0)
        {
            return Limit(file, path, maxBytes);
        }

        using (file)
        {
            return Limit(Spool(file, maxBytes + 1L), path, maxBytes);
        }
    }

    /// <summary>Decodes a file's bytes as they are read, whatever it was saved with.</summary>
    public static TextReader Reader(byte[] bytes) => new StreamReader(new MemoryStream(bytes), EncodingOf(bytes), detectEncodingFromByteOrderMarks: false);

    /// <summary>Opens a file for reading, or says why it cannot be.</summary>
    public static FileStream Open(string path)
    {
        try
        {
            return File.OpenRead(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = Directory.Exists(path) ? "it is a folder, not a file" : File.Exists(path) ? error.Message : "no such file";
            throw new InputException(path.Length == 0 ? "the file's name is empty" : $"{path}: {cause}", error);
        }
    }

    /// <summary>Tells the encoding from a byte-order mark, or from the zero bytes of unmarked UTF-16.</summary>
    public static Encoding DetectEncoding(ReadOnlySpan<byte> start) => start switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => Encoding.UTF8,
    };

    private static FileStream Spool(Stream source, long mostBytes)
    {
        var copy = new FileStream(Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);
        byte[] buffer = new byte[64 * 1024];
        for (int count; copy.Position < mostBytes && (count = source.Read(buffer)) > 0;)
        {
            copy.Write(buffer, 0, count);
        }

        copy.Position = 0;
        return copy;
    }

    private static FileStream Limit(FileStream file, string name, int maxBytes)
    {
        if (file.Length > maxBytes)
        {
            file.Dispose();
            throw new InputException($"{name}: the file is larger than the limit of {Quantity.FormatSize(maxBytes)}");
        }

        return file;
    }

    private static byte[] ReadAll(FileStream file)
    {
        using (file)
        {
            byte[] bytes = new byte[file.Length];
            return file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) is int count && count < bytes.Length ? bytes[..count] : bytes;
        }
    }

    // Our formats are ASCII outside comments and names, so any legacy code page may be read as Latin-1.
    private static Encoding EncodingOf(byte[] bytes) =>
        DetectEncoding(bytes) is var encoding && encoding is UTF8Encoding && !System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.Latin1 : encoding;

    private static string Decode(byte[] bytes) =>
        EncodingOf(bytes).GetString(bytes)
            .Replace("\uFEFF", "", StringComparison.Ordinal)
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n')
            .Replace('\u00A0', ' ')
            .TrimEnd('\u001A');
}
