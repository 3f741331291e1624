namespace NanoGc.Persistence;

/// <summary>Counts the blocks that littlefs erases, as the ESP32 sets it up. docs/storage.md compares it with the real thing.</summary>
internal sealed class FlashWear
{
    public const int BlockBytes = 4096;

    /// <summary>What one change of a file adds to its directory's log, which is erased when it fills its block.</summary>
    public const int DirectoryEntryBytes = 128;

    // A file of up to this size is kept in the directory's log.
    private const int InlineBytes = 512;

    public long Erases;
    public long BytesProgrammed;

    private int _directoryBytes;

    /// <summary>A file has been closed with more bytes than it had.</summary>
    public void Appended(int oldLength, int newLength)
    {
        if (newLength <= InlineBytes)
        {
            AddToDirectory(DirectoryEntryBytes + newLength);
            return;
        }

        // A closed file's last block is never programmed again: it is copied to a newly erased one.
        int programmed = newLength - (oldLength / BlockBytes * BlockBytes);
        Erases += (programmed + BlockBytes - 1) / BlockBytes;
        BytesProgrammed += programmed;
        AddToDirectory(oldLength == 0 ? 2 * DirectoryEntryBytes : DirectoryEntryBytes);
    }

    /// <summary>A file has been deleted, or opened to read: the ESP32's driver stores a new time for it even then.</summary>
    public void Touched() => AddToDirectory(DirectoryEntryBytes);

    private void AddToDirectory(int bytes)
    {
        BytesProgrammed += bytes;
        if ((_directoryBytes += bytes) > BlockBytes)
        {
            _directoryBytes = DirectoryEntryBytes;
            Erases++;
        }
    }
}
