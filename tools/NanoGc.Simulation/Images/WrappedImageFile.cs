using Microsoft.Win32.SafeHandles;
using static NanoGc.Simulation.Images.ImageWrapper;

namespace NanoGc.Simulation.Images;

/// <summary>An <c>--image</c> file: a header and the medium. A run that ends by itself seals it.</summary>
internal sealed class WrappedImageFile(SafeFileHandle file, StoredImage? image) : ImageFile(file, image)
{
    private bool _isInUse;

    public override StoredImage Create(StoredImage blank)
    {
        Image = blank;
        WriteHeader(blank, State.Creating);
        RandomAccess.SetLength(File, HeaderBytes + blank.Medium.Length);
        RandomAccess.Write(File, blank.Medium, HeaderBytes);
        WriteHeader(blank, State.InUse);
        return blank;
    }

    public override void Write(int address, int count)
    {
        if (!_isInUse)
        {
            WriteHeader(Image!, State.InUse);
        }

        RandomAccess.Write(File, Image!.Medium.AsSpan(address, count), HeaderBytes + address);
    }

    public override void WriteLength(int number) => WriteHeader(Image!, State.InUse);

    public override void WriteReceivedMessages() => WriteHeader(Image!, State.InUse);

    public override void Dispose()
    {
        try
        {
            if (_isInUse)
            {
                // From the file, not the medium: after a failed write the two differ.
                WriteHeader(Image! with { Medium = ReadAll(File, "the image")[HeaderBytes..] }, State.Sealed);
                RandomAccess.FlushToDisk(File);
            }
        }
        finally
        {
            base.Dispose();
        }
    }

    /// <summary>One write, which a kill cannot divide.</summary>
    private void WriteHeader(StoredImage described, State state)
    {
        RandomAccess.Write(File, Header(described, state), 0);
        _isInUse = state == State.InUse;
    }
}
