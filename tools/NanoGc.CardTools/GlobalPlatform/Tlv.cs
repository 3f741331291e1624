namespace NanoGc.CardTools.GlobalPlatform;

/// <summary>Writes the fields of GlobalPlatform's commands and responses.</summary>
internal static class Tlv
{
    /// <summary>A BER field with a tag of one or two bytes.</summary>
    public static byte[] Of(int tag, params byte[] value) =>
    [
        .. tag > 0xFF ? [(byte)(tag >> 8), (byte)tag] : (byte[])[(byte)tag],
        .. value.Length > 0xFF ? [0x82, (byte)(value.Length >> 8)] : value.Length > 0x7F ? [0x81] : (byte[])[],
        (byte)value.Length,
        .. value,
    ];

    /// <summary>A length byte, then the bytes.</summary>
    public static byte[] Counted(byte[] bytes) => [checked((byte)bytes.Length), .. bytes];
}
