#if !NANOGC_NO_DRIVE
#nullable enable
using System;
using System.IO;
using NanoGc.Persistence;

namespace NanoGc.Esp32
{
    /// <summary>A store's two files on drive I:, which is littlefs. It throws where the drive itself fails in silence.</summary>
    public class InternalDrive : ISeekableFileStorage
    {
        private const long Unknown = -1;

        private readonly string[] _paths;
        private readonly bool[] _isAbsent = new bool[2];
        private Stream? _open;
        private long _lengthAtOpening;
        private long _length;

        /// <summary>Names the files. Neither need exist.</summary>
        /// <param name="firstPath">A full path, such as I:\counter0.bin.</param>
        /// <param name="secondPath">Another.</param>
        public InternalDrive(string firstPath, string secondPath)
        {
            _paths = firstPath != secondPath ? new[] { firstPath, secondPath } : throw new ArgumentException("A store needs two different files.");
        }

        /// <inheritdoc/>
        public int Length(int file)
        {
            if (!Exists(file))
            {
                return 0;
            }

            try
            {
                OpenToRead(file);
                return (int)_length;
            }
            finally
            {
                Abandon();
            }
        }

        /// <inheritdoc/>
        public void OpenToRead(int file) => Open(file, FileMode.Open, FileAccess.Read);

        /// <inheritdoc/>
        public void OpenToAppend(int file)
        {
            // Throws for a file that was overlooked: the driver would empty it.
            _ = Exists(file);
            _isAbsent[file] = false;
            Open(file, FileMode.Append, FileAccess.Write);
        }

        /// <inheritdoc/>
        public void Seek(int position) => _open!.Seek(position, SeekOrigin.Begin);

        /// <inheritdoc/>
        public void Read(byte[] buffer, int offset, int count)
        {
            // The native call loops until it has them all, or the file ends.
            if (_open!.Read(buffer, offset, count) != count)
            {
                throw new IOException("A file of the store ended early.");
            }
        }

        /// <inheritdoc/>
        public void Append(byte[] buffer, int offset, int count)
        {
            _length += count;
            try
            {
                // A full drive drops bytes without an error. A later write could land after the gap, and closing would keep it.
                _open!.Write(buffer, offset, count);
                if (_open.Length == _length)
                {
                    return;
                }
            }
            catch (Exception error) when (IsFromDriver(error))
            {
                // A long write does fail aloud, though without its cause.
            }

            throw new DriveFullException();
        }

        /// <inheritdoc/>
        public void Close()
        {
            Stream file = _open!;
            bool isAppending = file.CanWrite;
            _open = null;
            try
            {
                // Dispose would swallow a failure, and this is the call that makes the bytes durable.
                file.Close();
            }
            catch (Exception error) when (isAppending && IsFromDriver(error))
            {
                throw new DriveFullException();
            }
        }

        /// <inheritdoc/>
        public void Abandon()
        {
            Stream? file = _open;
            _open = null;
            try
            {
                using (file)
                {
                    if (file != null && file.CanWrite && _lengthAtOpening != Unknown)
                    {
                        file.SetLength(_lengthAtOpening);
                    }
                }
            }
            catch (Exception error) when (IsFromDriver(error))
            {
                // With no room to flush the file, littlefs closes it as it was.
            }
        }

        /// <inheritdoc/>
        public void Delete(int file)
        {
            if (Exists(file))
            {
                File.Delete(_paths[file]);
                _isAbsent[file] = true;
            }
        }

        internal virtual bool IsFound(string path) => File.Exists(path);

        internal virtual string[] FilesIn(string folder) => Directory.GetFiles(folder);

        internal virtual Stream OpenStream(string path, FileMode mode, FileAccess access) => new FileStream(path, mode, access);

        // nanoCLR turns the driver's error code into a plain Exception.
        private static bool IsFromDriver(Exception error) => error is IOException || error.GetType() == typeof(Exception);

        /// <summary>File.Exists answers false on any failure, and a store with no files is formatted. So absence needs a second witness.</summary>
        private bool Exists(int file)
        {
            string path = _paths[file];
            bool isFound = IsFound(path);
            bool wasAbsent = _isAbsent[file];
            _isAbsent[file] = false;
            if (isFound ? wasAbsent : !wasAbsent && IsListed(path))
            {
                throw new IOException("The drive gave two answers to whether " + path + " exists. The file is left as it is.");
            }

            _isAbsent[file] = !isFound;
            return isFound;
        }

        private bool IsListed(string path)
        {
            string name = Path.GetFileName(path);
            foreach (string listed in FilesIn(path.Substring(0, path.Length - name.Length)))
            {
                if (Path.GetFileName(listed) == name)
                {
                    return true;
                }
            }

            return false;
        }

        private void Open(int file, FileMode mode, FileAccess access)
        {
            _lengthAtOpening = Unknown;
            _open = OpenStream(_paths[file], mode, access);

            // FileStream.Close leaves the finaliser armed, which would keep each closed stream for one more collection.
#pragma warning disable CA1816
            GC.SuppressFinalize(_open);
#pragma warning restore CA1816
            _length = _lengthAtOpening = _open.Length;
        }
    }
}
#endif
