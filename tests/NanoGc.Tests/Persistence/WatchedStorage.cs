using System.IO.Hashing;
using NanoGc.Host;
using NanoGc.Persistence;

namespace NanoGc.Tests.Persistence;

/// <summary>Passes a store's calls to a device, keeps a hash of them, and can make one of them throw.</summary>
internal sealed class WatchedStorage(Device device) : IByteStorage, ISeekableFileStorage
{
    private readonly Crc32 _hash = new();

    public int Calls { get; private set; }

    public uint Hash => _hash.GetCurrentHashAsUInt32();

    /// <summary>The call that will throw, counted from 1. It does so after its effect if <see cref="ThrowsLate"/>.</summary>
    public int ThrowingCall { get; set; }

    public bool ThrowsLate { get; set; }

    /// <summary>What that call throws.</summary>
    public Exception Failure { get; set; } = new IOException("The storage failed.");

    public int DeletionsToIgnore { get; set; }

    public int Capacity => device.Fram.Capacity;

    public Store NewStore() => device.Fram is null ? new FileStore(this, HostChecksum.Instance) : new ByteStore(this, HostChecksum.Instance);

    public void Forget()
    {
        _hash.Reset();
        Calls = 0;
    }

    public void Note(long first, int second = 0, int third = 0) => _hash.Append([.. BitConverter.GetBytes(first), .. BitConverter.GetBytes(second), .. BitConverter.GetBytes(third)]);

    public void Read(int address, byte[] buffer, int offset, int count) => Call('r', address, count, () => device.Fram.Read(address, buffer, offset, count));

    public void Write(int address, byte[] buffer, int offset, int count) => Call('w', address, count, () => device.Fram.Write(address, buffer, offset, count));

    public int Length(int file)
    {
        int length = 0;
        Call('L', file, 0, () => length = device.Drive.Length(file));
        return length;
    }

    public void OpenToRead(int file) => Call('O', file, 0, () => device.Drive.OpenToRead(file));

    public void OpenToAppend(int file) => Call('O', file, 1, () => device.Drive.OpenToAppend(file));

    public void Seek(int position) => Call('S', position, 0, () => device.Drive.Seek(position));

    public void Read(byte[] buffer, int offset, int count) => Call('R', 0, count, () => device.Drive.Read(buffer, offset, count));

    public void Append(byte[] buffer, int offset, int count) => Call('A', 0, count, () => device.Drive.Append(buffer, offset, count));

    public void Close() => Call('C', 0, 0, device.Drive.Close);

    public void Abandon()
    {
        Note('X');
        device.Drive.Abandon();
    }

    public void Delete(int file) => Call('D', file, 0, DeletionsToIgnore-- > 0 ? device.Drive.Abandon : () => device.Drive.Delete(file));

    private void Call(char kind, int place, int count, Action effect)
    {
        Note(kind, place, count);
        bool throws = ++Calls == ThrowingCall;
        if (!throws || ThrowsLate)
        {
            effect();
        }

        if (throws)
        {
            throw Failure;
        }
    }
}
