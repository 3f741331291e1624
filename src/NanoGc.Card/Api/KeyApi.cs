using System;
using NanoGc.Card.Memory;

namespace NanoGc.Card.Api;

/// <summary>
/// KeyBuilder, AESKey, HMACKey and DESKey. A DES key needs no provider, since applets keep secrets in one. A key's value is a
/// persistent or transient array: its length, then its bytes.
/// </summary>
internal sealed class KeyApi(JavaCardMachine machine) : ApiGroup(machine)
{
    public const int MaxKeyBytes = 255;
    public const int ValueSlot = 0;

    private const int ClearKey = 1;
    private const int GetSize = 2;
    private const int GetKeyType = 3;
    private const int IsInitialized = 4;
    private const int SetKey = 5;
    private const int GetKey = 6;
    private const int BuildKey = Static;
    private const int BuildKeyInMemory = Static + 1;

    // Each is followed by the type that clears on deselect, and then the persistent one.
    private const int DesOnReset = 1;
    private const int AesOnReset = 13;
    private const int HmacOnReset = 19;
    private const int DesAlgorithm = 1;
    private const int AesAlgorithm = 2;
    private const int HmacAlgorithm = 9;

    private const int TypeAt = Layout.Header;
    private const int SizeAt = TypeAt + 1;

    /// <summary>The bytes of the key that was given to <see cref="RequireValue"/> last.</summary>
    public byte[] Value { get; } = new byte[1 + MaxKeyBytes];

    public override long Invoke(int classId, int member) => member switch
    {
        BuildKey when classId == ClassId.KeyBuilder => Build(Byte(0), Short(1), Short(2) != 0),
        BuildKeyInMemory when classId == ClassId.KeyBuilder => Build(TypeOf(Byte(0), Byte(1)), Short(2), Short(3) != 0),
        ClearKey => Clear(),
        GetSize => Objects.GetShort(This, SizeAt),
        GetKeyType => Objects.GetByte(This, TypeAt),
        IsInitialized => Boolean(LengthOf(This) > 0),
        SetKey => Set(classId == ClassId.HmacKeyObject ? Short(3) : Objects.GetShort(This, SizeAt) / 8),
        GetKey => (sbyte)Output(1, Value, 0, RequireValue(This)),

        // Key pairs, key agreement and keys with a shared domain.
        _ => throw JavaException.Crypto(CryptoReason.NoSuchAlgorithm),
    };

    /// <summary>Copies a key's bytes to <see cref="Value"/> and returns how many there are.</summary>
    public int RequireValue(long key)
    {
        int length = LengthOf(key);
        int at = length > 0 ? Arrays.Locate(Objects.GetReference(key, ValueSlot), 1, length) : throw JavaException.Crypto(CryptoReason.UninitializedKey);
        Array.Copy(Arrays.Data, at, Value, 0, length);
        return length;
    }

    // Memory types count from persistent, then reset, then deselect.
    private static int TypeOf(int algorithm, int memoryType) => memoryType < 0 || memoryType > 2 ? 0 : algorithm switch
    {
        DesAlgorithm => DesOnReset + ((memoryType + 2) % 3),
        AesAlgorithm => AesOnReset + ((memoryType + 2) % 3),
        HmacAlgorithm => HmacOnReset + ((memoryType + 2) % 3),
        _ => 0,
    };

    private int LengthOf(long key)
    {
        long value = Objects.GetReference(key, ValueSlot);
        Machine.Firewall.CheckUse(Objects.KindOf(value) | Layout.Shared, Objects.OwnerOf(value));
        int at = Arrays.Locate(value, 0, 1);
        return Arrays.Data[at];
    }

    private long Build(int type, int size, bool isEncrypted)
    {
        bool isDes = type >= DesOnReset && type <= DesOnReset + 2 && (size == 64 || size == 128 || size == 192);
        bool isAes = type >= AesOnReset && type <= AesOnReset + 2 && (size == 128 || size == 192 || size == 256) && Machine.Crypto.Aes != null;
        bool isHmac = type >= HmacOnReset && type <= HmacOnReset + 2 && size > 0 && size <= 8 * MaxKeyBytes;
        if (isEncrypted || !(isDes || isAes || isHmac))
        {
            throw JavaException.Crypto(CryptoReason.NoSuchAlgorithm);
        }

        // Applets give an HMAC key's size in bits, or as the API's constants do, as the hash's block in bytes.
        int capacity = isHmac ? Bytes.Max(size <= 64 ? 64 : 128, size / 8) : size / 8;
        int place = type - (isDes ? DesOnReset : isAes ? AesOnReset : HmacOnReset);
        Stack.Push(Arrays.New(Layout.Bytes | (place == 2 ? 0 : SystemApi.TransientKind(place + 1)), 1 + capacity));
        long key = Objects.New(isDes ? ClassId.DesKeyObject : isAes ? ClassId.AesKeyObject : ClassId.HmacKeyObject);
        Objects.SetReference(key, ValueSlot, Stack.Pop());
        Objects.SetNumber(key, TypeAt, 1, type);
        Objects.SetNumber(key, SizeAt, 2, size);
        return key;
    }

    private long Set(int length)
    {
        long value = Objects.GetReference(This, ValueSlot);
        int at = Arrays.Range(Word(1), Short(2), length);
        if (length < 1 || length >= Arrays.LengthOf(value))
        {
            throw JavaException.Crypto(CryptoReason.IllegalValue);
        }

        Value[0] = (byte)length;
        Array.Copy(Arrays.Data, at, Value, 1, length);
        Objects.CheckUse(value);
        Arrays.Write(value, 0, Value, 0, 1 + length, WriteKind.Key);
        return Nothing;
    }

    private long Clear()
    {
        long value = Objects.GetReference(This, ValueSlot);
        Objects.CheckUse(value);
        Array.Clear(Value, 0, Value.Length);
        Arrays.Write(value, 0, Value, 0, Arrays.LengthOf(value), WriteKind.Key);
        return Nothing;
    }
}
