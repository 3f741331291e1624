using Microsoft.Win32.SafeHandles;
using NanoGc.Host;

namespace NanoGc.Simulation.Images;

/// <summary>
/// Keeps a simulated device's medium in host files, locked while they are open. Every write goes straight through, so
/// killing the process is one more power cut. The files keep the form that they came in.
/// </summary>
internal abstract class ImageFile(SafeFileHandle file, StoredImage? image) : IDisposable
{
    /// <summary>Null for a file that is new, or whose creation was cut short.</summary>
    public StoredImage? Image { get; protected set; } = image;

    protected SafeFileHandle File { get; } = file;

    public static ImageFile Open(string path)
    {
        SafeFileHandle file = Lock(path);
        try
        {
            byte[] bytes = ReadAll(file, path);
            return DriveFiles.TryOpen(path, file, bytes)
                ?? (StoredImage.StartsAsStore(bytes) ? new ChipFile(file, StoredImage.OfChip(bytes)) : (ImageFile)new WrappedImageFile(file, bytes.Length == 0 ? null : ImageWrapper.Unwrap(bytes, path)));
        }
        catch (NotSupportedException error)
        {
            file.Dispose();
            throw new InputException($"{path}: an image must be a plain file, not a pipe or a terminal", error);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Returns the image to start from where the file holds no heap yet: the one proposed, unless the file's form fixes it.</summary>
    public virtual StoredImage Create(StoredImage blank) => Image!;

    /// <summary>Some bytes of the medium have changed.</summary>
    public virtual void Write(int address, int count)
    {
    }

    /// <summary>The length of one of a drive's files has changed.</summary>
    public virtual void WriteLength(int number)
    {
    }

    public virtual void WriteReceivedMessages()
    {
    }

    public virtual void Dispose() => File.Dispose();

    protected static SafeFileHandle Lock(string path)
    {
        try
        {
            return System.IO.File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = Directory.Exists(path) ? "it is a folder, not a file"
                : error is DirectoryNotFoundException ? "its folder does not exist"
                : error is IOException && System.IO.File.Exists(path) ? $"the image is in use by another process, or cannot be written ({error.Message})"
                : error.Message;
            throw new InputException($"{path}: {cause}", error);
        }
    }

    protected static byte[] ReadAll(SafeFileHandle file, string path)
    {
        long length = RandomAccess.GetLength(file);
        if (length > ImageWrapper.HeaderBytes + StoredImage.MaxBytes)
        {
            throw new InputException($"{path}: the file is foreign: no nanoGc image is above {Quantity.FormatSize(StoredImage.MaxBytes)}. It has been left as it is.");
        }

        byte[] bytes = new byte[length];
        for (int done = 0, count = 1; done < length && count > 0; done += count)
        {
            count = RandomAccess.Read(file, bytes.AsSpan(done), done);
        }

        return bytes;
    }

    /// <summary>A chip's bytes and nothing else, as <c>FileMemory</c> keeps them.</summary>
    private sealed class ChipFile(SafeFileHandle file, StoredImage image) : ImageFile(file, image)
    {
        public override void Write(int address, int count) => RandomAccess.Write(File, Image!.Medium.AsSpan(address, count), address);
    }
}
