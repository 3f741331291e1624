using System;
using NanoGc.Card.Crypto;

namespace NanoGc.Card.Ciphers;

/// <summary>AES (FIPS 197) on bytes, which needs 768 bytes of tables.</summary>
internal sealed class ManagedAes : IBlockCipher
{
    private const int Block = 16;

    private readonly byte[] _doubled = new byte[256];
    private readonly byte[] _box = new byte[256];
    private readonly byte[] _inverseBox = new byte[256];
    private readonly byte[] _state = new byte[Block];

    // The key itself is the start of its schedule.
    private readonly byte[] _schedule = new byte[15 * Block];
    private int _keyBytes;

    public ManagedAes()
    {
        // 3 generates the field, so the inverse of its nth power is its (255 - n)th.
        byte[] powers = new byte[256];
        for (int i = 0, power = 1; i < 256; i++, power ^= Double(power))
        {
            _doubled[i] = (byte)Double(i);
            powers[i] = (byte)power;
        }

        _box[0] = 0x63;
        for (int i = 0; i < 255; i++)
        {
            int inverse = powers[255 - i];
            int spread = inverse ^ (inverse << 1) ^ (inverse << 2) ^ (inverse << 3) ^ (inverse << 4);
            _box[powers[i]] = (byte)(spread ^ (spread >> 8) ^ 0x63);
            _inverseBox[_box[powers[i]]] = powers[i];
        }
    }

    private int LastRoundKey => (4 * _keyBytes) + (6 * Block);

    public void SetKey(byte[] key, int length)
    {
        if (length == _keyBytes && Bytes.Equal(key, 0, _schedule, 0, length))
        {
            return;
        }

        _keyBytes = length;
        Array.Copy(key, _schedule, length);
        for (int at = length, end = LastRoundKey + Block, constant = 1; at < end; at += 4)
        {
            bool rotates = at % length == 0;
            bool substitutes = rotates || (length == 32 && at % length == Block);
            for (int i = 0; i < 4; i++)
            {
                int previous = _schedule[at - 4 + (rotates ? (i + 1) & 3 : i)];
                _schedule[at + i] = (byte)(_schedule[at - length + i] ^ (substitutes ? _box[previous] : previous));
            }

            if (rotates)
            {
                _schedule[at] ^= (byte)constant;
                constant = Double(constant);
            }
        }
    }

    public void Encrypt(byte[] buffer, int offset)
    {
        int last = LastRoundKey;
        for (int roundKey = 0; roundKey < last; roundKey += Block)
        {
            AddRoundKey(buffer, offset, roundKey);
            SubstituteAndShift(buffer, offset, _box, 5);
            if (roundKey + Block < last)
            {
                MixColumns(buffer, offset, isInverse: false);
            }
        }

        AddRoundKey(buffer, offset, last);
    }

    public void Decrypt(byte[] buffer, int offset)
    {
        AddRoundKey(buffer, offset, LastRoundKey);
        for (int roundKey = LastRoundKey - Block; roundKey >= 0; roundKey -= Block)
        {
            SubstituteAndShift(buffer, offset, _inverseBox, 13);
            AddRoundKey(buffer, offset, roundKey);
            if (roundKey > 0)
            {
                MixColumns(buffer, offset, isInverse: true);
            }
        }
    }

    private static int Double(int element) => (element << 1) ^ ((element >> 7) * 0x11B);

    private void AddRoundKey(byte[] buffer, int offset, int roundKey)
    {
        byte[] schedule = _schedule;
        for (int i = 0; i < Block; i++)
        {
            buffer[offset + i] = (byte)(buffer[offset + i] ^ schedule[roundKey + i]);
        }
    }

    // The state is stored by columns, so shifting its rows takes byte i from byte 5i, and shifting them back from byte 13i.
    private void SubstituteAndShift(byte[] buffer, int offset, byte[] box, int stride)
    {
        byte[] state = _state;
        Array.Copy(buffer, offset, state, 0, Block);
        for (int i = 0; i < Block; i++)
        {
            buffer[offset + i] = box[state[(stride * i) & 15]];
        }
    }

    private void MixColumns(byte[] buffer, int offset, bool isInverse)
    {
        byte[] doubled = _doubled;
        for (int at = offset; at < offset + Block; at += 4)
        {
            int a = buffer[at], b = buffer[at + 1], c = buffer[at + 2], d = buffer[at + 3];
            if (isInverse)
            {
                // The inverse polynomial is the forward one times 4x^2 + 5.
                int even = doubled[doubled[a ^ c]], odd = doubled[doubled[b ^ d]];
                a ^= even;
                b ^= odd;
                c ^= even;
                d ^= odd;
            }

            int sum = a ^ b ^ c ^ d;
            buffer[at] = (byte)(a ^ sum ^ doubled[a ^ b]);
            buffer[at + 1] = (byte)(b ^ sum ^ doubled[b ^ c]);
            buffer[at + 2] = (byte)(c ^ sum ^ doubled[c ^ d]);
            buffer[at + 3] = (byte)(d ^ sum ^ doubled[d ^ a]);
        }
    }
}
