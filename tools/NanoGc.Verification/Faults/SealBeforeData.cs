using NanoGc.Persistence;

namespace NanoGc.Verification.Faults;

/// <summary>A cache that holds back a byte store's writes to its second arena until the first copy has been written to. Reads see them.</summary>
internal sealed class SealBeforeData(IByteStorage storage, int arenaBytes) : IByteStorage
{
    private readonly int _secondCopy = Mirror.ArenaOffset + arenaBytes;
    private readonly Queue<(int Address, byte[] Bytes)> _heldBack = new();

    public int Capacity => storage.Capacity;

    public void Read(int address, byte[] buffer, int offset, int count)
    {
        storage.Read(address, buffer, offset, count);
        foreach ((int start, byte[] bytes) in _heldBack)
        {
            for (int at = Math.Max(start, address); at < Math.Min(start + bytes.Length, address + count); at++)
            {
                buffer[offset + at - address] = bytes[at - start];
            }
        }
    }

    public void Write(int address, byte[] buffer, int offset, int count)
    {
        if (address >= _secondCopy + Mirror.ArenaOffset)
        {
            _heldBack.Enqueue((address, buffer[offset..(offset + count)]));
            return;
        }

        storage.Write(address, buffer, offset, count);
        while (address < _secondCopy && _heldBack.TryDequeue(out (int Address, byte[] Bytes) write))
        {
            storage.Write(write.Address, write.Bytes, 0, write.Bytes.Length);
        }
    }
}
