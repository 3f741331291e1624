namespace NanoGc.Persistence;

/// <summary>Files that can be read from any position. A store reads each commit back, and without this must read up to it from the file's start.</summary>
public interface ISeekableFileStorage : IFileStorage
{
    /// <summary>Chooses where the next <see cref="IFileStorage.Read"/> starts in the file that is open to read.</summary>
    /// <param name="position">Bytes from the file's start, below its length.</param>
    void Seek(int position);
}
