using System.Diagnostics.CodeAnalysis;
using System.IO.Compression;
using NanoGc.Host;

namespace NanoGc.Captures.Formats;

/// <summary>The zip file in which sigrok or DSView saves a session.</summary>
[SuppressMessage("Design", "CA1001", Justification = "An archive that is only read holds nothing but the stream, which the caller closes.")]
internal sealed class SessionZip
{
    private const int MaxMetadataBytes = 1 << 20;

    private readonly ZipArchive _zip;

    public SessionZip(string file, Stream stream)
    {
        File = file;
        if (!stream.CanSeek)
        {
            throw Error("a .sr or .dsl file cannot be read from a pipe; save it first, or pipe VCD");
        }

        try
        {
            _zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);

            // The directory is read on first use.
            _ = _zip.Entries;
        }
        catch (InvalidDataException)
        {
            throw Error("the file is truncated: the zip directory at its end is missing or damaged");
        }
    }

    public string File { get; }

    public bool Has(string name) => _zip.GetEntry(name) is not null;

    public int CountOf(string prefix) => _zip.Entries.Count(entry => entry.FullName.StartsWith(prefix, StringComparison.Ordinal));

    public ZipArchiveEntry Entry(string name) => _zip.GetEntry(name) ?? throw Error($"the file is truncated: its samples '{Printable.Of(name)}' are missing");

    public IniSection ReadSection(string name, string heading)
    {
        byte[] bytes = Entry(name).Length is >= 0 and <= MaxMetadataBytes and long length ? new byte[length + 1] : throw Error("its metadata is past the limit of 1 MiB");
        using var reader = new ChunkReader(this, [name]);
        return new IniSection(System.Text.Encoding.UTF8.GetString(bytes, 0, reader.Fill(bytes)), heading);
    }

    public InputException Error(string cause) => new($"{File}: {cause}");
}
