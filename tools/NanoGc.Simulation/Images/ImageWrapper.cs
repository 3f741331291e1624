using System.Buffers.Binary;
using System.IO.Hashing;
using NanoGc.Host;
using NanoGc.Persistence;

namespace NanoGc.Simulation.Images;

/// <summary>The header that an <c>--image</c> file puts before its medium. docs/internals/format.md gives the fields.</summary>
internal static class ImageWrapper
{
    public const int HeaderBytes = 40;

    private const int Version = 1;

    public enum State : byte
    {
        Creating = 1,
        InUse = 2,

        /// <summary>The header has the medium's checksum, which also covers the bytes that the store is not using.</summary>
        Sealed = 3,
    }

    private static ReadOnlySpan<byte> Magic => "nanoGcImg\n"u8;

    public static bool Starts(ReadOnlySpan<byte> bytes) => bytes.Length < Magic.Length
        ? Magic.StartsWith(bytes)
        : BitErrors.CountDifferences(bytes[..Magic.Length].ToArray(), 0, Magic.ToArray(), 0, Magic.Length) <= 1;

    public static byte[] Header(StoredImage image, State state)
    {
        byte[] header = new byte[HeaderBytes];
        Magic.CopyTo(header);
        (header[10], header[11], header[12]) = (Version, (byte)state, (byte)image.Kind);
        int seal = state == State.Sealed ? (int)Crc32.HashToUInt32(image.Medium) : 0;
        ReadOnlySpan<int> words = [image.Medium.Length, image.Lengths[0], image.Lengths[1], image.ReceivedMessages, seal];
        for (int index = 0; index < words.Length; index++)
        {
            BinaryPrimitives.WriteInt32LittleEndian(header.AsSpan(16 + (4 * index)), words[index]);
        }

        BinaryPrimitives.WriteUInt32LittleEndian(header.AsSpan(36), Crc32.HashToUInt32(header.AsSpan(0, 36)));
        return header;
    }

    /// <summary>Returns a file's image, or null if its creation was cut short. One flipped bit of the medium is left for the store to judge.</summary>
    public static StoredImage? Unwrap(byte[] file, string path)
    {
        Require(Starts(file), "the file is foreign: it is not a nanoGc image");
        Require(file.Length >= HeaderBytes, "the image is truncated: it ends inside its header");
        byte[] header = file[..HeaderBytes];
        Require(IsSoundButForOneBit(header, BitErrors.Residue), "the image is damaged: its header's checksum is wrong");
        Require(header[10] <= Version, $"the image is from a newer nanoGc: it has file version {header[10]}, and this release reads version {Version}");
        (var state, var kind, int size, int[] lengths) = ((State)header[11], (StoreKind)header[12], Word(header, 16), new[] { Word(header, 20), Word(header, 24) });
        if (state == State.Creating)
        {
            return null;
        }

        bool isPossible = Enum.IsDefined(state) && Enum.IsDefined(kind) && size is > 0 and <= StoredImage.MaxBytes && lengths.All(bytes => bytes >= 0 && bytes <= size / 2);
        Require(isPossible, "the image is damaged: its header describes no possible storage");
        Require(file.Length >= HeaderBytes + size, $"the image is truncated: it has {file.Length} of its {HeaderBytes + size} bytes");
        Require(file.Length == HeaderBytes + size, $"the image is damaged: {file.Length - HeaderBytes - size} bytes follow its end");
        Require(state != State.Sealed || IsSoundButForOneBit(file[HeaderBytes..], Word(header, 32)), "the image is damaged: its checksum is wrong");
        return new StoredImage(kind, file[HeaderBytes..], lengths) { ReceivedMessages = Word(header, 28) };

        void Require(bool condition, string cause)
        {
            if (!condition)
            {
                throw new InputException($"{path}: {cause}. It has been left as it is.{(cause.Contains("damaged") || cause.Contains("truncated") ? StoredImage.SalvageAdvice : "")}");
            }
        }
    }

    /// <summary>Returns what a damaged file may hold, likeliest first, believing as much of its header as is possible.</summary>
    public static IEnumerable<StoredImage> Guess(byte[] file)
    {
        if (file.Length <= HeaderBytes)
        {
            yield break;
        }

        byte[] header = file[..HeaderBytes];
        bool isSound = IsSoundButForOneBit(header, BitErrors.Residue);
        int size = isSound && Word(header, 16) is > 0 and <= StoredImage.MaxBytes ? Word(header, 16) : file.Length - HeaderBytes;
        byte[] medium = file[HeaderBytes..];
        int present = Math.Min(medium.Length, size);
        Array.Resize(ref medium, size);
        int received = isSound ? Word(header, 28) : 0;
        if (!isSound || header[12] == (byte)StoreKind.Fram)
        {
            yield return new StoredImage(StoreKind.Fram, medium, new int[2]) { ReceivedMessages = received };
        }

        if (!isSound || header[12] == (byte)StoreKind.Flash)
        {
            yield return StoredImage.OfFiles(FileOf(0), FileOf(1)) with
            {
                IsRaw = false,
                ReceivedMessages = received,
                Flaw = !isSound ? "the file's own header is damaged, so where the drive's files end is a guess"
                    : present < (size / 2) + Word(header, 24) ? "the file is cut short, and its end may have held newer commits" : null,
            };
        }

        byte[] FileOf(int number)
        {
            int length = Word(header, 20 + (4 * number));
            return medium.AsSpan(number * (size / 2), length >= 0 && length <= size / 2 && (isSound || length > 0) ? length : size / 2).ToArray();
        }
    }

    /// <summary>Puts right the one flipped bit, if that is all.</summary>
    private static bool IsSoundButForOneBit(byte[] bytes, int crc) =>
        (crc ^= (int)Crc32.HashToUInt32(bytes)) == 0 || BitErrors.TryFlip(bytes, 0, bytes.Length, crc);

    private static int Word(byte[] header, int offset) => BinaryPrimitives.ReadInt32LittleEndian(header.AsSpan(offset));
}
