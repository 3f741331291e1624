namespace NanoGc.Card.Api;

/// <summary>The API's classes: a package's slot, then the token that its export file gives. Objects store these ids.</summary>
internal static class ClassId
{
    // The card's own implementations of the abstract security classes. No CAP file can name them.
    // Extensions have 0x008 to 0x03F for cryptography, and 0x040 on for GlobalPlatform.
    public const int AesKeyObject = 0x001;
    public const int HmacKeyObject = 0x002;
    public const int DigestObject = 0x003;
    public const int RandomObject = 0x004;
    public const int HmacObject = 0x005;
    public const int AesCipherObject = 0x006;
    public const int DesKeyObject = 0x007;

    public const int Object = 0x100;
    public const int Throwable = 0x101;
    public const int Exception = 0x102;
    public const int RuntimeException = 0x103;
    public const int IndexOutOfBoundsException = 0x104;
    public const int ArrayIndexOutOfBoundsException = 0x105;
    public const int NegativeArraySizeException = 0x106;
    public const int NullPointerException = 0x107;
    public const int ClassCastException = 0x108;
    public const int ArithmeticException = 0x109;
    public const int SecurityException = 0x10A;
    public const int ArrayStoreException = 0x10B;

    public const int IOException = 0x200;

    public const int Iso7816 = 0x300;
    public const int Pin = 0x301;
    public const int Shareable = 0x302;
    public const int Applet = 0x303;
    public const int CardException = 0x304;
    public const int CardRuntimeException = 0x305;
    public const int Aid = 0x306;
    public const int IsoException = 0x307;
    public const int JCSystem = 0x308;
    public const int OwnerPin = 0x309;
    public const int Apdu = 0x30A;
    public const int PinException = 0x30B;
    public const int ApduException = 0x30C;
    public const int SystemException = 0x30D;
    public const int TransactionException = 0x30E;
    public const int UserException = 0x30F;
    public const int Util = 0x310;
    public const int MultiSelectable = 0x311;
    public const int AppletEvent = 0x312;
    public const int OwnerPinX = 0x313;
    public const int OwnerPinXWithPredecrement = 0x314;

    public const int Key = 0x400;
    public const int SecretKey = 0x404;
    public const int DesKey = 0x40A;
    public const int MessageDigest = 0x40B;
    public const int CryptoException = 0x40C;
    public const int KeyBuilder = 0x40D;
    public const int RandomData = 0x40E;
    public const int Signature = 0x40F;
    public const int KeyPair = 0x410;
    public const int AesKey = 0x414;
    public const int Checksum = 0x415;
    public const int KeyAgreement = 0x416;
    public const int HmacKey = 0x417;

    public const int KeyEncryption = 0x500;
    public const int Cipher = 0x501;

    public const int ExtendedLength = 0x600;

    public const int JCint = 0x700;
}
