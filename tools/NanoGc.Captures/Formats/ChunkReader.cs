using System.IO.Compression;
using System.IO.Hashing;

namespace NanoGc.Captures.Formats;

/// <summary>Reads some entries of a zip as one run of bytes. ZipArchive checks neither length nor checksum, and a damaged chunk would read as pauses.</summary>
internal sealed class ChunkReader(SessionZip zip, IEnumerable<string> names) : IDisposable
{
    private readonly Queue<ZipArchiveEntry> _chunks = new(names.Select(zip.Entry));
    private readonly Crc32 _checksum = new();
    private Stream? _open;
    private long _length;

    /// <summary>Returns how many bytes it read, which is less than the buffer holds only at the end.</summary>
    public int Fill(Span<byte> buffer)
    {
        int filled = 0;
        while (filled < buffer.Length && _chunks.TryPeek(out ZipArchiveEntry? chunk))
        {
            int count = Inflate(chunk, buffer[filled..]);
            _checksum.Append(buffer.Slice(filled, count));
            _length += count;
            filled += count;
            if (count == 0 || _length > chunk.Length)
            {
                EndChunk(_chunks.Dequeue());
            }
        }

        return filled;
    }

    public void Dispose() => _open?.Dispose();

    private int Inflate(ZipArchiveEntry chunk, Span<byte> buffer)
    {
        try
        {
            return (_open ??= chunk.Open()).Read(buffer);
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException)
        {
            throw zip.Error($"the file is damaged: '{Printable.Of(chunk.FullName)}' cannot be unpacked");
        }
    }

    private void EndChunk(ZipArchiveEntry chunk)
    {
        if (_length != chunk.Length || _checksum.GetCurrentHashAsUInt32() != chunk.Crc32)
        {
            throw zip.Error($"the file is damaged: '{Printable.Of(chunk.FullName)}' fails its checksum");
        }

        _open?.Dispose();
        (_open, _length) = (null, 0);
        _checksum.Reset();
    }
}
