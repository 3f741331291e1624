using System;
using NanoGc.Card.Crypto;

namespace NanoGc.Card.Api;

/// <summary>javacardx.crypto.Cipher, for AES in the ECB, CBC and CTR modes, over the provider's block function.</summary>
internal sealed class CipherApi(JavaCardMachine machine, KeyApi keys) : SecurityGroup(machine)
{
    private const int DoFinal = 1;
    private const int GetAlgorithm = 2;
    private const int Init = 3;
    private const int InitWithVector = 4;
    private const int Update = 5;
    private const int GetCipherAlgorithm = 6;

    private const int EncryptMode = 2;
    private const int Block = 16;

    // The API's ALG_AES_ constants. The padded ones come in the order ISO 9797 method 1, method 2, PKCS 5.
    private const int CbcNoPad = 13;
    private const int EcbNoPad = 14;
    private const int FirstPaddedCbc = 22;
    private const int FirstPaddedEcb = 25;
    private const int Ctr = -16;

    private const int CipherCbc = 1;
    private const int CipherEcb = 2;
    private const int CipherCtr = 8;
    private const int NoPad = 1;
    private const int ZeroPad = 2;
    private const int BitPad = 3;
    private const int CountPad = 6;

    // In RAM: the chaining value or counter, the input that awaits a whole block, and how much of it there is.
    private const int HeldAt = Block;
    private const int HeldCountAt = 2 * Block;
    private const int StateBytes = HeldCountAt + 1;

    // Added to the count once update has been given any input.
    private const int HasInput = 0x80;

    private readonly byte[] _ram = machine.Transient.Ram;
    private readonly byte[] _block = new byte[Block];

    // Input is gathered here first, so that it may overlap the output in any way. It grows to the longest message.
    private byte[] _text = new byte[0];

    private int Chaining => Algorithm == Ctr ? CipherCtr : Algorithm == EcbNoPad || Algorithm >= FirstPaddedEcb ? CipherEcb : CipherCbc;

    private int Padding => Algorithm < FirstPaddedCbc ? NoPad : ((Algorithm - FirstPaddedCbc) % 3) switch { 0 => ZeroPad, 1 => BitPad, _ => CountPad };

    public override long Invoke(int classId, int member) => classId == ClassId.AesCipherObject ? InvokeEngine(member) : member switch
    {
        GetInstance => Create(Byte(0), 1),
        Constructor => Nothing,
        >= Static => Create(AlgorithmOf(Byte(0), Byte(1)), 2),
        _ => throw Abstract(),
    };

    private static int AlgorithmOf(int cipher, int padding)
    {
        if (cipher != CipherCbc && cipher != CipherEcb)
        {
            return cipher == CipherCtr && padding == NoPad ? Ctr : 0;
        }

        int first = cipher == CipherCbc ? FirstPaddedCbc : FirstPaddedEcb;
        return padding switch
        {
            NoPad => cipher == CipherCbc ? CbcNoPad : EcbNoPad,
            ZeroPad => first,
            BitPad => first + 1,
            CountPad => first + 2,
            _ => 0,
        };
    }

    private long Create(int algorithm, int sharedArgument) =>
        Machine.Crypto.Aes != null && algorithm is CbcNoPad or EcbNoPad or Ctr or (>= FirstPaddedCbc and <= FirstPaddedEcb + 2)
            ? NewEngine(ClassId.AesCipherObject, algorithm, StateBytes, Short(sharedArgument) != 0)
            : throw NoSuchAlgorithm();

    private long InvokeEngine(int member) => member switch
    {
        GetAlgorithm => Algorithm,
        GetCipherAlgorithm => Chaining,
        Init or InitWithVector => Start(member == InitWithVector),
        Update or DoFinal => Process(member == DoFinal),
        _ => Padding,
    };

    private long Start(bool hasVector)
    {
        if (hasVector && (Chaining == CipherEcb || Short(5) != Block))
        {
            throw JavaException.Crypto(CryptoReason.IllegalValue);
        }

        Initialise(keys, ClassId.AesKeyObject);
        int state = State;
        Array.Clear(_ram, state, StateBytes);
        if (hasVector)
        {
            int at = Range(3);
            Array.Copy(Arrays.Data, at, _ram, state, Block);
        }

        return Nothing;
    }

    private int Process(bool isFinal)
    {
        IBlockCipher aes = Machine.Crypto.Aes ?? throw NoSuchAlgorithm();
        aes.SetKey(keys.Value, keys.RequireValue(Key));
        int state = State;
        int length = Gather(state);
        bool isEmpty = length == 0 && _ram[state + HeldCountAt] == 0;
        bool encrypts = Mode == EncryptMode;
        bool unpads = !encrypts && (Padding == BitPad || Padding == CountPad);
        int ready;
        if (isFinal)
        {
            ready = encrypts ? Pad(length, isEmpty) : length;
            if (Chaining != CipherCtr && (ready % Block != 0 || (ready == 0 && (unpads || (isEmpty && Padding == NoPad)))))
            {
                throw JavaException.Crypto(CryptoReason.IllegalUse);
            }
        }
        else
        {
            // The last block may be the one with the padding, so it waits for doFinal.
            ready = (unpads && length > 0 ? length - 1 : length) / Block * Block;
            Array.Copy(_text, ready, _ram, state + HeldAt, length - ready);
            _ram[state + HeldCountAt] = (byte)(length - ready + (isEmpty ? 0 : HasInput));
        }

        for (int at = 0; at < ready; at += Block)
        {
            Transform(aes, state, at, encrypts);
        }

        Machine.Interpreter.Charge(8 * ready);
        if (isFinal)
        {
            // As the API specifies, the initial vector goes back to zero.
            Array.Clear(_ram, state, StateBytes);
        }

        return Output(4, _text, 0, isFinal && unpads ? Unpad(ready) : ready);
    }

    private int Gather(int state)
    {
        int held = _ram[state + HeldCountAt] & ~HasInput;
        int at = Range(1);
        int length = held + Short(3);
        if (_text.Length < length + Block)
        {
            _text = new byte[Bytes.Max(length + Block, RuntimeObjects.BufferBytes + (2 * Block))];
        }

        Array.Copy(_ram, state + HeldAt, _text, 0, held);
        Array.Copy(Arrays.Data, at, _text, held, Short(3));
        return length;
    }

    private int Pad(int length, bool isEmpty)
    {
        int padding = Padding;
        int count = padding == NoPad || (padding == ZeroPad && !isEmpty && length % Block == 0) ? 0 : Block - (length % Block);
        for (int i = 0; i < count; i++)
        {
            _text[length + i] = (byte)(padding == CountPad ? count : padding == BitPad && i == 0 ? 0x80 : 0);
        }

        return length + count;
    }

    private int Unpad(int length)
    {
        bool isCounted = Padding == CountPad;
        int count = isCounted ? _text[length - 1] : 1;
        while (!isCounted && count < Block && _text[length - count] == 0)
        {
            count++;
        }

        bool isValid = count >= 1 && count <= Block && (isCounted || _text[length - count] == 0x80);
        for (int i = 1; isValid && isCounted && i <= count; i++)
        {
            isValid = _text[length - i] == count;
        }

        return isValid ? length - count : throw JavaException.Crypto(CryptoReason.IllegalUse);
    }

    private void Transform(IBlockCipher aes, int chain, int at, bool encrypts)
    {
        int chaining = Chaining;
        if (chaining == CipherCtr)
        {
            Array.Copy(_ram, chain, _block, 0, Block);
            aes.Encrypt(_block, 0);
            Xor(at, _block, 0);
            for (int i = Block - 1; i >= 0 && (_ram[chain + i] = (byte)(_ram[chain + i] + 1)) == 0; i--)
            {
            }
        }
        else if (encrypts)
        {
            // In ECB mode the chaining value stays zero.
            Xor(at, _ram, chain);
            aes.Encrypt(_text, at);
            Array.Copy(_text, at, _ram, chain, chaining == CipherCbc ? Block : 0);
        }
        else
        {
            Array.Copy(_text, at, _block, 0, Block);
            aes.Decrypt(_text, at);
            Xor(at, _ram, chain);
            Array.Copy(_block, 0, _ram, chain, chaining == CipherCbc ? Block : 0);
        }
    }

    private void Xor(int at, byte[] mask, int maskAt)
    {
        for (int i = 0; i < Block; i++)
        {
            _text[at + i] ^= mask[maskAt + i];
        }
    }
}
