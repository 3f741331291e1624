using System;

namespace NanoGc.Testing;

/// <summary>Makes a simulated device fail without an error, as a real one can. Each call replaces the last of its kind.</summary>
public sealed class StorageFaults
{
    private readonly Spell _drops = new();
    private readonly Spell _badReads = new();
    private readonly Spell _hidings = new();
    private bool _readsZeros;

    internal StorageFaults()
    {
    }

    /// <summary>Drops writes.</summary>
    /// <param name="after">How many get through first.</param>
    /// <param name="count">How many are then dropped.</param>
    public void DropWrites(int after, int count = int.MaxValue) => _drops.Start(after, count);

    /// <summary>Makes reads give wrong bytes, though the right ones stay stored.</summary>
    /// <param name="after">How many are right first.</param>
    /// <param name="count">How many are then wrong.</param>
    /// <param name="asZeros">Whether they give only zeros, as through a loose wire, or else one inverted byte.</param>
    public void SpoilReads(int after, int count = int.MaxValue, bool asZeros = false)
    {
        _badReads.Start(after, count);
        _readsZeros = asZeros;
    }

    /// <summary>Makes a drive report files absent, as the ESP32's File.Exists does on any error.</summary>
    /// <param name="after">How many askings are answered rightly first.</param>
    /// <param name="count">How many are then answered wrongly.</param>
    public void HideFiles(int after, int count = int.MaxValue) => _hidings.Start(after, count);

    /// <summary>Ends every fault.</summary>
    public void Clear()
    {
        DropWrites(0, 0);
        SpoilReads(0, 0);
        HideFiles(0, 0);
    }

    internal bool DropsWrite() => _drops.Count > 0 && _drops.Strikes();

    internal bool HidesFile() => _hidings.Count > 0 && _hidings.Strikes();

    internal void SpoilRead(byte[] buffer, int offset, int count)
    {
        if (_badReads.Count == 0 || count == 0 || !_badReads.Strikes())
        {
            return;
        }

        if (_readsZeros)
        {
            Array.Clear(buffer, offset, count);
        }
        else
        {
            buffer[offset + (count >> 1)] ^= 0xFF;
        }
    }

    /// <summary>A run of failures among the calls of one kind.</summary>
    private sealed class Spell
    {
        public int Count;

        private int _after;

        public void Start(int after, int count)
        {
            _after = after;
            Count = count > 0 ? count : 0;
        }

        public bool Strikes()
        {
            if (_after > 0)
            {
                _after--;
                return false;
            }

            Count--;
            return true;
        }
    }
}
