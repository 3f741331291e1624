using System.Buffers.Binary;
using System.IO.Hashing;
using Microsoft.Win32.SafeHandles;
using NanoGc.Host;

namespace NanoGc.Simulation;

/// <summary>
/// A simulated device's medium in a host file, locked while it is open. Every write goes straight through, so
/// killing the process is one more power cut. A run that ends by itself also seals the whole file with a checksum,
/// which covers the bytes that the store is not using. docs/internals/format.md gives the fields.
/// </summary>
internal sealed class ImageFile : IDisposable
{
    public const int HeaderBytes = 40;
    private const int Version = 1;
    private const int MaxMediumBytes = 4 * 1024 * 1024;

    private readonly string _path;
    private readonly SafeFileHandle _file;

    private State _state = State.Creating;
    private uint _seal;
    private bool _isWritten;

    private ImageFile(string path, SafeFileHandle file)
    {
        _path = path;
        _file = file;
    }

    private enum State : byte
    {
        Creating = 1,
        InUse = 2,
        Sealed = 3,
    }

    /// <summary>Null for a file that is new, or whose creation was cut short.</summary>
    public byte[]? Medium { get; private set; }

    public StoreKind Kind { get; private set; }

    public int[] Lengths { get; } = new int[2];

    /// <summary>The queue's receiver is not on the board, so what it has seen is kept here and not in the medium.</summary>
    public int ReceivedMessages { get; private set; }

    private static ReadOnlySpan<byte> Magic => "nanoGcImg\n"u8;

    public static ImageFile Open(string path)
    {
        var image = new ImageFile(path, Lock(path));
        try
        {
            image.Read();
            return image;
        }
        catch (NotSupportedException error)
        {
            image.Dispose();
            throw new InputException($"{path}: an image must be a plain file, not a pipe or a terminal", error);
        }
        catch
        {
            image.Dispose();
            throw;
        }
    }

    /// <summary>From now on the file mirrors this medium, which is a copy of <see cref="Medium"/>.</summary>
    public void Mirror(byte[] medium) => Medium = medium;

    /// <summary>Replaces the contents by a blank medium, and mirrors it.</summary>
    public void Create(StoreKind kind, byte[] medium)
    {
        (Kind, Medium, ReceivedMessages, Lengths[0], Lengths[1]) = (kind, medium, 0, 0, 0);
        WriteHeader(State.Creating);
        RandomAccess.SetLength(_file, HeaderBytes + medium.Length);
        RandomAccess.Write(_file, medium, HeaderBytes);
        WriteHeader(State.InUse);
    }

    public void Write(int address, int count)
    {
        if (_state != State.InUse)
        {
            WriteHeader(State.InUse);
        }

        _isWritten = true;
        RandomAccess.Write(_file, Medium.AsSpan(address, count), HeaderBytes + address);
    }

    public void SetLength(int file, int length)
    {
        Lengths[file] = length;
        WriteHeader(State.InUse);
    }

    public void SetReceivedMessages(int count)
    {
        ReceivedMessages = count;
        WriteHeader(State.InUse);
    }

    public void Dispose()
    {
        using (_file)
        {
            if (_isWritten && _state == State.InUse && !_file.IsClosed)
            {
                // From the file, not the medium: after a failed write the two differ.
                _seal = Crc32.HashToUInt32(ReadMedium(Medium!.Length));
                WriteHeader(State.Sealed);
                RandomAccess.FlushToDisk(_file);
            }
        }
    }

    private static SafeFileHandle Lock(string path)
    {
        try
        {
            return File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = Directory.Exists(path) ? "it is a folder, not a file"
                : error is DirectoryNotFoundException ? "its folder does not exist"
                : error is IOException && File.Exists(path) ? $"the image is in use by another process, or cannot be written ({error.Message})"
                : error.Message;
            throw new InputException($"{path}: {cause}", error);
        }
    }

    private void Read()
    {
        long length = RandomAccess.GetLength(_file);
        Span<byte> header = stackalloc byte[HeaderBytes];
        int available = RandomAccess.Read(_file, header, 0);
        if (length == 0)
        {
            return;
        }

        int known = Math.Min(available, Magic.Length);
        Require(header[..known].SequenceEqual(Magic[..known]), "the file is foreign: it is not a nanoGc image");
        Require(available == HeaderBytes, "the image is truncated: it ends inside its header");
        Require(Word(header, 36) == (int)Crc32.HashToUInt32(header[..36]), "the image is damaged: its header's checksum is wrong");
        Require(header[10] <= Version, $"the image is from a newer nanoGc: it has file version {header[10]}, and this release reads version {Version}");
        (_state, Kind) = ((State)header[11], (StoreKind)header[12]);
        if (_state == State.Creating)
        {
            return;
        }

        int size = Word(header, 16);
        (Lengths[0], Lengths[1], ReceivedMessages) = (Word(header, 20), Word(header, 24), Word(header, 28));
        bool isPossible = Enum.IsDefined(_state) && Enum.IsDefined(Kind) && size is > 0 and <= MaxMediumBytes && Lengths.All(bytes => bytes >= 0 && bytes <= size / 2);
        Require(isPossible, "the image is damaged: its header describes no possible storage");
        Require(length >= HeaderBytes + size, $"the image is truncated: it has {length} of its {HeaderBytes + size} bytes");
        Require(length == HeaderBytes + size, $"the image is damaged: {length - HeaderBytes - size} bytes follow its end");
        byte[] medium = ReadMedium(size);
        Require(_state != State.Sealed || Word(header, 32) == (int)Crc32.HashToUInt32(medium), "the image is damaged: its checksum is wrong");
        Medium = medium;
    }

    private static int Word(ReadOnlySpan<byte> header, int offset) => BinaryPrimitives.ReadInt32LittleEndian(header[offset..]);

    private byte[] ReadMedium(int size)
    {
        byte[] medium = new byte[size];
        for (int done = 0, count = 1; done < size && count > 0; done += count)
        {
            count = RandomAccess.Read(_file, medium.AsSpan(done), HeaderBytes + done);
        }

        return medium;
    }

    private void Require(bool condition, string cause)
    {
        if (!condition)
        {
            throw new InputException($"{_path}: {cause}. It has been left as it is.");
        }
    }

    /// <summary>One write, which a kill cannot divide.</summary>
    private void WriteHeader(State state)
    {
        Span<byte> header = stackalloc byte[HeaderBytes];
        Magic.CopyTo(header);
        (header[10], header[11], header[12]) = (Version, (byte)state, (byte)Kind);
        ReadOnlySpan<int> words = [Medium!.Length, Lengths[0], Lengths[1], ReceivedMessages, state == State.Sealed ? (int)_seal : 0];
        for (int index = 0; index < words.Length; index++)
        {
            BinaryPrimitives.WriteInt32LittleEndian(header[(16 + (4 * index))..], words[index]);
        }

        BinaryPrimitives.WriteUInt32LittleEndian(header[36..], Crc32.HashToUInt32(header[..36]));
        RandomAccess.Write(_file, header, 0);
        _state = state;
        _isWritten = true;
    }
}
