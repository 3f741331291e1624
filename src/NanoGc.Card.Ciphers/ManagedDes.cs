using System;
using NanoGc.Card.Crypto;

namespace NanoGc.Card.Ciphers;

/// <summary>DES and triple DES (FIPS 46-3). Words are ints, masked after each right shift, as in the card's digests.</summary>
internal sealed class ManagedDes : IBlockCipher
{
    private const int Rounds = 16;
    private const int Boxes = 8;
    private const int ScheduleBytes = Rounds * Boxes;

    // The standard's tables. Bits count from 1, the most significant; a box has a hex digit for each of its 4 by 16 entries.
    private const string PermutedChoice1 = "39312921191109013A322A221A120A023B332B231B130B033C342C243F372F271F170F073E362E261E160E063D352D251D150D051C140C04";
    private const string PermutedChoice2 = "0E110B180105031C0F06150A17130C041A0810071B140D0229341F252F371E28332D21302C31273822352E2A32241D20";
    private const string Permutation = "100714151D0C1C11010F171A05121F0A0208180E201B0309130D1E06160B0419";
    private const string SubstitutionBoxes =
        "E4D12FB83A6C59070F74E2D1A6CB953841E8D62BFC973A50FC8249175B3EA06DF18E6B34972DC05A3D47F28EC01A69B50E7BA4D158C6932FD8A13F42B67C05E9"
        + "A09E63F51DC7B428D709346A285ECBF1D6498F30B12C5AE71AD069874FE3B52C7DE3069A1285BC4FD8B56F03472C1AE9A690CB7DF13E52843F06A1D8945BC72E"
        + "2C417AB6853FD0E9EB2C47D150FA3986421BAD78F9C5630EB8C71E2D6F09A453C1AF92680D34E75BAF427C9561DE0B389EF528C3704A1DB6432C95FABE17608D"
        + "4B2EF08D3C975A61D0B7491AE35C2F8614BDC37EAF6805926BD814A7950FE23CD2846FB1A93E50C71FD8A374C56B0E927B419CE206ADF35821E74A8DFC90356B";

    private Tables? _tables;
    private int _keyBytes;

    public void SetKey(byte[] key, int length)
    {
        Tables tables = _tables ??= new Tables();
        if (length == _keyBytes && Bytes.Equal(key, 0, tables.Key, 0, length))
        {
            return;
        }

        _keyBytes = length;
        Array.Copy(key, tables.Key, length);
        for (int part = 0; part < length / 8; part++)
        {
            tables.Expand(part);
        }
    }

    public void Encrypt(byte[] buffer, int offset) => Transform(buffer, offset, encrypts: true);

    public void Decrypt(byte[] buffer, int offset) => Transform(buffer, offset, encrypts: false);

    private void Transform(byte[] buffer, int offset, bool encrypts)
    {
        // The initial permutation reads the block by columns of bits, from its last byte: the odd columns make the left half.
        int left = 0, right = 0;
        for (int bit = 0; bit < 32; bit++)
        {
            int pair = buffer[offset + 7 - (bit & 7)] >> (6 - (2 * (bit >> 3)));
            left = (left << 1) | (pair & 1);
            right = (right << 1) | ((pair >> 1) & 1);
        }

        int[] outputs = _tables!.Outputs;
        byte[] schedules = _tables.Schedules;
        for (int pass = 0; pass < (_keyBytes == 8 ? 1 : 3); pass++)
        {
            // Triple DES runs its middle key the other way. With two keys, the third is the first.
            int schedule = (encrypts ? pass : 2 - pass) % (_keyBytes / 8) * ScheduleBytes;
            bool isForward = encrypts != (pass == 1);
            for (int round = 0; round < Rounds; round++)
            {
                int key = schedule + (Boxes * (isForward ? round : Rounds - 1 - round));
                int mixed = left ^ outputs[(((right << 5) & 32) | ((right >> 27) & 31)) ^ schedules[key]]
                    ^ outputs[(7 * 64) + ((((right << 1) & 62) | ((right >> 31) & 1)) ^ schedules[key + 7])];
                for (int box = 1; box < Boxes - 1; box++)
                {
                    mixed ^= outputs[(box << 6) + (((right >> (27 - (4 * box))) & 63) ^ schedules[key + box])];
                }

                // The last round leaves the halves where they are.
                left = round < Rounds - 1 ? right : mixed;
                right = round < Rounds - 1 ? mixed : right;
            }
        }

        for (int bit = 0; bit < 32; bit++)
        {
            int at = offset + 7 - (bit & 7);
            buffer[at] = (byte)((buffer[at] << 2) | (((right >> (31 - bit)) & 1) << 1) | ((left >> (31 - bit)) & 1));
        }
    }

    private sealed class Tables
    {
        /// <summary>For each box and each of its 64 inputs, its output after the permutation.</summary>
        public readonly int[] Outputs = new int[Boxes * 64];

        public readonly byte[] Key = new byte[24];

        /// <summary>For each of three keys and each round, the six bits that go to each box.</summary>
        public readonly byte[] Schedules = new byte[3 * ScheduleBytes];

        private const int HalfKeyBits = 28;

        private readonly byte[] _choice1 = Bytes.FromHex(PermutedChoice1);
        private readonly byte[] _choice2 = Bytes.FromHex(PermutedChoice2);

        public Tables()
        {
            byte[] boxes = Bytes.FromHex(SubstitutionBoxes);
            byte[] permutation = Bytes.FromHex(Permutation);
            for (int bit = 0; bit < 32; bit++)
            {
                int source = permutation[bit] - 1;
                int box = (source >> 2) * 64;
                for (int input = 0; input < 64; input++)
                {
                    // An input's outer bits choose the row, and its inner ones the column.
                    int entry = box + (input & 32) + ((input & 1) << 4) + ((input >> 1) & 15);
                    Outputs[box + input] |= BitOf(boxes, (4 * entry) + (source & 3)) << (31 - bit);
                }
            }
        }

        public void Expand(int part)
        {
            for (int round = 0, turned = 0; round < Rounds; round++)
            {
                turned += round is 0 or 1 or 8 or 15 ? 1 : 2;
                for (int bit = 0; bit < _choice2.Length; bit++)
                {
                    int chosen = _choice2[bit] - 1;
                    int source = _choice1[(chosen / HalfKeyBits * HalfKeyBits) + ((chosen + turned) % HalfKeyBits)] - 1;
                    int at = (part * ScheduleBytes) + (round * Boxes) + (bit / 6);
                    Schedules[at] = (byte)(((Schedules[at] << 1) & 63) | BitOf(Key, (64 * part) + source));
                }
            }
        }

        private static int BitOf(byte[] bytes, int index) => (bytes[index >> 3] >> (7 - (index & 7))) & 1;
    }
}
