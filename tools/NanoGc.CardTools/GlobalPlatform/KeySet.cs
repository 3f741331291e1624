using NanoGc.Card.Loading;

namespace NanoGc.CardTools.GlobalPlatform;

internal enum ScpVersion
{
    Scp02 = 2,
    Scp03 = 3,
}

/// <summary>The card manager's three static keys. Their type decides the protocol: triple DES for SCP02, AES for SCP03.</summary>
internal sealed record KeySet(int Version, ScpVersion Protocol, byte[] Enc, byte[] Mac, byte[] Dek)
{
    public const int MaxKeyBytes = 32;
    public const int StoredBytes = 2 + (3 * (1 + MaxKeyBytes));
    public const byte DesType = 0x80;
    public const byte AesType = 0x88;

    private const int FactoryVersion = 0xFF;

    public byte Type => Protocol == ScpVersion.Scp02 ? DesType : AesType;

    /// <summary>The test keys that development cards come with.</summary>
    public static KeySet Factory(ScpVersion protocol)
    {
        byte[] key = Convert.FromHexString("404142434445464748494A4B4C4D4E4F");
        return new KeySet(FactoryVersion, protocol, key, key, key);
    }

    /// <summary>Null for zeros, which a card has until its keys are changed.</summary>
    public static KeySet? FromStored(byte[] bytes)
    {
        var reader = new FieldReader(bytes, "the stored keys");
        return bytes[0] == 0 ? null : new KeySet(reader.U1(), (ScpVersion)reader.U1(), reader.Counted(), reader.Counted(), reader.Counted());
    }

    public byte[] ToStored() => [(byte)Version, (byte)Protocol, .. Tlv.Counted(Enc), .. Tlv.Counted(Mac), .. Tlv.Counted(Dek)];
}
