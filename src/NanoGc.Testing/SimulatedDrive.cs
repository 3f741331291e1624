using System;
using NanoGc.Persistence;

namespace NanoGc.Testing;

/// <summary>
/// Two files on the ESP32's internal drive, which is littlefs. Appended bytes are durable only once the file is
/// closed. Closing counts as two written bytes and deleting as one, so that a cut can fall on either side of each.
///
/// Like the real drive it fails in silence. An append for which there is no room is dropped, and closing the file
/// then keeps nothing. If a later append does get through, closing keeps it all, with zeros in the gap.
/// </summary>
public sealed class SimulatedDrive : ISeekableFileStorage
{
    private const int NoFile = -1;

    private readonly PowerSupply _power;
    private readonly FlashWear _wear = new();
    private int _open = NoFile;
    private bool _isAppending;
    private int _position;

    // Where the appended bytes that have reached the medium end. It is short of the position after a dropped write.
    private int _landed;

    /// <summary>Creates an empty drive.</summary>
    /// <param name="capacity">The bytes that its two files can take, half each.</param>
    /// <param name="power">Its supply.</param>
    public SimulatedDrive(int capacity, PowerSupply power)
        : this(new byte[capacity], new int[2], power)
    {
    }

    internal SimulatedDrive(byte[] medium, int[] lengths, PowerSupply power)
    {
        Medium = medium;
        Lengths = lengths;
        _power = power;
    }

    /// <summary>The bytes of the capacity that other files take. Raise it to fill the drive, and lower it to make room.</summary>
    public int OtherFilesBytes { get; set; }

    /// <summary>The bytes of the capacity that no file takes.</summary>
    public int FreeBytes => Medium.Length - OtherFilesBytes - Lengths[0] - Lengths[1];

    /// <summary>The failures that it is to have.</summary>
    public StorageFaults Faults { get; } = new();

    internal byte[] Medium { get; }

    internal int[] Lengths { get; }

    internal IMediumObserver? Observer { get; set; }

    private int FileCapacity => Medium.Length / 2;

    /// <inheritdoc/>
    public int Length(int file)
    {
        Expect(_open == NoFile);
        if (Lengths[file] > 0)
        {
            // The real drive must open a file to learn its length.
            _wear.Touched();
        }

        return Faults.HidesFile() ? 0 : Lengths[file];
    }

    /// <inheritdoc/>
    public void OpenToRead(int file)
    {
        Open(file, false, 0);
        _wear.Touched();
    }

    /// <inheritdoc/>
    public void OpenToAppend(int file) => Open(file, true, Lengths[file]);

    /// <inheritdoc/>
    public void Seek(int position)
    {
        Expect(_open != NoFile && !_isAppending && position >= 0 && position < Lengths[_open]);
        _position = position;
    }

    /// <inheritdoc/>
    public void Read(byte[] buffer, int offset, int count)
    {
        Expect(_open != NoFile && !_isAppending && _position + count <= Lengths[_open]);
        Array.Copy(Medium, (_open * FileCapacity) + _position, buffer, offset, count);
        _position += count;
        Faults.SpoilRead(buffer, offset, count);
        Observer?.WasRead(count);
    }

    /// <inheritdoc/>
    public void Append(byte[] buffer, int offset, int count)
    {
        Expect(_open != NoFile && _isAppending);
        Draw(count);
        _position += count;
        if (Faults.DropsWrite() || _position > FileCapacity || _position - Lengths[_open] > FreeBytes)
        {
            return;
        }

        int start = _open * FileCapacity;
        Array.Clear(Medium, start + _landed, _position - count - _landed);
        Array.Copy(buffer, offset, Medium, start + _position - count, count);
        Observer?.WasWritten(start + _landed, _position - _landed);
        _landed = _position;
    }

    /// <inheritdoc/>
    public void Close()
    {
        Expect(_open != NoFile);
        int file = _open;
        _open = NoFile;
        if (_isAppending && _landed == _position && _position > Lengths[file])
        {
            Draw(1);
            _wear.Appended(Lengths[file], _position);
            SetLength(file, _position);
            Draw(1);
        }
    }

    /// <inheritdoc/>
    public void Abandon() => _open = NoFile;

    /// <inheritdoc/>
    public void Delete(int file)
    {
        Expect(_open == NoFile);
        if (Lengths[file] > 0)
        {
            Draw(1);
            _wear.Touched();
            SetLength(file, 0);
        }
    }

    private void SetLength(int file, int length)
    {
        Lengths[file] = length;
        Observer?.LengthChanged(file, length, (int)_wear.Erases, (int)_wear.BytesProgrammed);
        _wear.Erases = _wear.BytesProgrammed = 0;
    }

    private void Open(int file, bool toAppend, int position)
    {
        Expect(_open == NoFile);
        _open = file;
        _isAppending = toAppend;
        _position = _landed = position;
    }

    private void Draw(int count)
    {
        if (_power.Draw(count) < count)
        {
            _open = NoFile;
        }

        _power.Check();
    }

    private void Expect(bool isProperUse)
    {
        _power.Check();
        if (!isProperUse)
        {
            throw new InvalidOperationException("The drive was used against the contract of IFileStorage.");
        }
    }
}
