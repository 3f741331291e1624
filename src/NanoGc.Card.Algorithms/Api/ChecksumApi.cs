using NanoGc.Card.Algorithms.Operations;
using NanoGc.Card.Api;

namespace NanoGc.Card.Algorithms.Api;

/// <summary>
/// javacard.security.Checksum: ISO 3309's CRC-16, with bits in their order, and CRC-32, with bits reflected. The register is
/// in RAM and starts at zero, unless init sets it.
/// </summary>
internal sealed class ChecksumApi(JavaCardMachine machine) : HostGroup(machine)
{
    private const int Init = 1;
    private const int GetAlgorithm = 2;
    private const int DoFinal = 3;

    private const int Crc16 = 1;
    private const int Crc32 = 2;

    private Span<byte> Register => Machine.Transient.Ram.AsSpan(State, 2 * Algorithm);

    public override long Invoke(int classId, int member) => (classId, member) switch
    {
        (_, GetInstance) => Byte(0) is Crc16 or Crc32 ? NewEngine(HostClassId.ChecksumObject, new Parts(Byte(0)), 1, 2 * Byte(0)) : throw NoSuchAlgorithm(),
        (_, Constructor) => Nothing,
        (ClassId.Checksum, _) => throw Abstract(),
        (_, Init) => Short(3) == Register.Length ? Set(Input(1)) : throw Refuse.Value(),
        (_, GetAlgorithm) => Algorithm,
        (_, DoFinal) => Finish(Absorb(Input(1))),
        _ => Set(Absorb(Input(1))),
    };

    private long Set(byte[] register)
    {
        register.CopyTo(Register);
        return Nothing;
    }

    private byte[] Absorb(byte[] input)
    {
        byte[] register = Register.ToArray();
        bool isShort = Algorithm == Crc16;
        int crc = isShort ? Bytes.U16(register, 0) : Reflect(Bytes.S32(register, 0));
        foreach (byte value in input)
        {
            crc ^= isShort ? value << 8 : value;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = isShort ? (crc << 1) ^ ((crc >> 15 & 1) * 0x1021) : (crc >>> 1) ^ ((crc & 1) * unchecked((int)0xEDB88320));
            }
        }

        byte[] word = new byte[4];
        Bytes.Put32(word, 0, isShort ? crc : Reflect(crc));
        return word[^register.Length..];
    }

    private int Finish(byte[] register)
    {
        Register.Clear();
        if (Algorithm == Crc32)
        {
            Bytes.Put32(register, 0, Reflect(Bytes.S32(register, 0)));
        }

        return Output(4, [.. register.Select(value => (byte)~value)]);
    }

    private static int Reflect(int word) => Enumerable.Range(0, 32).Aggregate(0, (reflected, bit) => (reflected << 1) | ((word >> bit) & 1));
}
