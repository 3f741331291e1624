using Microsoft.Win32.SafeHandles;
using NanoGc.Host;

namespace NanoGc.Simulation.Images;

/// <summary>A drive's two files, as a board keeps them. One is named, and the other differs from it in the last 0 or 1 of its name.</summary>
internal sealed class DriveFiles(SafeFileHandle[] files, StoredImage image) : ImageFile(files[0], image)
{
    /// <summary>Returns the path of the other file, or null if this one's name has no digit to tell it by.</summary>
    public static string? OtherPath(string path, out int number)
    {
        string name = Path.GetFileName(path);
        int digit = name.LastIndexOfAny(['0', '1']);
        number = digit >= 0 && name[digit] == '1' ? 1 : 0;
        return digit < 0 ? null : $"{path[..^name.Length]}{name[..digit]}{1 - number}{name[(digit + 1)..]}";
    }

    /// <summary>Returns null unless the file, or where it is empty its partner, is a drive's.</summary>
    public static DriveFiles? TryOpen(string path, SafeFileHandle file, byte[] bytes)
    {
        string? otherPath = OtherPath(path, out int number);
        int? stated = StoredImage.FileNumberOf(bytes);
        if (stated is null && !(bytes.Length == 0 && otherPath is not null && NumberOf(otherPath) == 1 - number))
        {
            return null;
        }

        if (otherPath is null || (stated ?? number) != number)
        {
            throw new InputException(
                $"{path}: this is file {stated} of a drive's two, and its name does not say so. Name them as in nanogc0.bin and nanogc1.bin, or join them with nanogc image convert.");
        }

        SafeFileHandle other = Lock(otherPath);
        try
        {
            byte[] otherBytes = ReadAll(other, otherPath);
            return number == 0 ? new DriveFiles([file, other], StoredImage.OfFiles(bytes, otherBytes)) : new DriveFiles([other, file], StoredImage.OfFiles(otherBytes, bytes));
        }
        catch
        {
            other.Dispose();
            throw;
        }
    }

    /// <summary>An append reaches its file when that is closed. A deleted file is left empty, which counts as absent.</summary>
    public override void WriteLength(int number)
    {
        int length = Image!.Lengths[number];
        int stored = (int)Math.Min(RandomAccess.GetLength(files[number]), length);
        RandomAccess.SetLength(files[number], stored);
        RandomAccess.Write(files[number], Image.Medium.AsSpan((number * (Image.Medium.Length / 2)) + stored, length - stored), stored);
    }

    public override void Dispose()
    {
        files[1].Dispose();
        base.Dispose();
    }

    /// <summary>Returns which of a drive's files a path holds, or null for anything else, a file that cannot be read included.</summary>
    public static int? NumberOf(string path)
    {
        // A pipe has no length, and opening one would wait for its writer.
        if (new FileInfo(path) is not { Exists: true, Length: > 0 })
        {
            return null;
        }

        try
        {
            using FileStream stream = System.IO.File.OpenRead(path);
            byte[] start = new byte[ImageWrapper.HeaderBytes];
            return StoredImage.FileNumberOf(start.AsSpan(0, stream.Read(start)));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
