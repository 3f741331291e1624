using NanoGc.Host;
using NanoGc.Persistence;

namespace NanoGc.Simulation.Images;

/// <summary>Reads an image into memory from whatever form it has: an <c>--image</c> file, a chip's bytes, a drive's files or their folder, or a dump.</summary>
internal sealed class ImageReader
{
    private readonly byte[][] _files;

    public ImageReader(IReadOnlyList<string> paths)
    {
        Name = string.Join(" and ", paths);
        Paths = paths is [string folder] && Directory.Exists(folder) ? FilesIn(folder) : paths is [string path] ? WithPartner(path) : paths;
        if (Paths.Count > 2)
        {
            throw new InputException($"{Name}: an image is one file, or a drive's two, and these are {Paths.Count}");
        }

        _files = [.. Paths.Select(each => TextFile.ReadBytes(each))];
    }

    /// <summary>What messages call the image.</summary>
    public string Name { get; }

    /// <summary>The files that were read.</summary>
    public IReadOnlyList<string> Paths { get; }

    /// <exception cref="InputException">The files are no image, or their wrapping is damaged.</exception>
    public StoredImage Read()
    {
        byte[] bytes = _files[0];
        if (_files.Length == 2 || StoredImage.FileNumberOf(bytes) is not null)
        {
            return AsDrive();
        }

        if (bytes.Length <= StoredImage.MaxBytes && (StoredImage.StartsAsStore(bytes) || !bytes.AsSpan().ContainsAnyExcept((byte)0, (byte)0xFF)))
        {
            return StoredImage.OfChip(bytes);
        }

        return (ImageWrapper.Starts(bytes) ? null : DumpLog.TryRead(bytes, Name))
            ?? ImageWrapper.Unwrap(bytes, Name)
            ?? throw new InputException($"{Name}: the image is blank: its creation was cut short");
    }

    /// <summary>Returns what damaged files may be, likeliest first.</summary>
    public IEnumerable<StoredImage> Guess()
    {
        byte[] bytes = _files[0];
        if (_files.Length == 2 || StoredImage.FileNumberOf(bytes) is not null)
        {
            return [AsDrive()];
        }

        if (ImageWrapper.Starts(bytes))
        {
            return ImageWrapper.Guess(bytes);
        }

        if (!StoredImage.StartsAsStore(bytes) && DumpLog.TryRead(bytes, Name) is { } dumped)
        {
            return [dumped];
        }

        // A chip's bytes that were cut short may still have its first copy.
        byte[] padded = [.. bytes, .. new byte[Math.Max(0, ByteStore.BytesNeeded(Math.Min(bytes.Length, HeapOptions.MaxArenaBytes)) - bytes.Length)]];
        return [StoredImage.OfChip(bytes), StoredImage.OfChip(padded), .. ImageWrapper.Guess(bytes), AsDrive()];
    }

    private static string[] FilesIn(string folder)
    {
        string[] found = [.. Directory.EnumerateFiles(folder).Where(path => DriveFiles.NumberOf(path) is not null).Order(StringComparer.Ordinal)];
        return found is [string only] ? WithPartner(only) : found is [] ? throw new InputException($"{folder}: the folder holds no file of a drive's store") : found;
    }

    /// <summary>One of a drive's files brings the other, if that lies beside it: alone it may be an earlier commit.</summary>
    private static string[] WithPartner(string path) =>
        DriveFiles.OtherPath(path, out int number) is { } other && File.Exists(other) && File.Exists(path)
        && (DriveFiles.NumberOf(path) == number || (DriveFiles.NumberOf(other) == 1 - number && new FileInfo(path).Length == 0))
            ? [path, other]
            : [path];

    /// <summary>The headers say which file is which, or else their names.</summary>
    private StoredImage AsDrive()
    {
        byte[] other = _files.Length == 2 ? _files[1] : [];
        DriveFiles.OtherPath(Paths[0], out int named);
        int number = StoredImage.FileNumberOf(_files[0]) ?? (1 - StoredImage.FileNumberOf(other)) ?? named;
        if (_files.Length == 2 && (StoredImage.FileNumberOf(other) == number || _files.Any(file => file.Length >= ImageHeader.Length && ImageWrapper.Starts(file))))
        {
            throw new InputException($"{Name}: these are not the two files of one drive");
        }

        return number == 0 ? StoredImage.OfFiles(_files[0], other) : StoredImage.OfFiles(other, _files[0]);
    }
}
