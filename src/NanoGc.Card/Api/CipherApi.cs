using System;
using NanoGc.Card.Crypto;

namespace NanoGc.Card.Api;

/// <summary>javacardx.crypto.Cipher, for AES in the ECB, CBC and CTR modes and DES in the first two, over the provider's block functions.</summary>
internal sealed class CipherApi(JavaCardMachine machine, KeyApi keys) : SecurityGroup(machine)
{
    private const int DoFinal = 1;
    private const int GetAlgorithm = 2;
    private const int Init = 3;
    private const int InitWithVector = 4;
    private const int Update = 5;
    private const int GetCipherAlgorithm = 6;

    private const int EncryptMode = 2;
    private const int AesBlock = 16;
    private const int DesBlock = 8;

    // The API's ALG_DES_ constants start at 1: four for CBC, then four for ECB, unpadded and then padded as those of AES are.
    private const int FirstDesEcb = 5;
    private const int LastDes = 8;

    // The API's ALG_AES_ constants. The padded ones come in the order ISO 9797 method 1, method 2, PKCS 5.
    private const int CbcNoPad = 13;
    private const int EcbNoPad = 14;
    private const int FirstPaddedCbc = 22;
    private const int FirstPaddedEcb = 25;
    private const int Ctr = -16;

    private const int CipherCbc = 1;
    private const int CipherEcb = 2;
    private const int DesAboveAes = 2;
    private const int CipherCtr = 8;
    private const int NoPad = 1;
    private const int ZeroPad = 2;
    private const int BitPad = 3;
    private const int CountPad = 6;

    // In RAM: the chaining value or counter, the input that awaits a whole block, and how much of it there is.
    private const int HeldAt = AesBlock;
    private const int HeldCountAt = 2 * AesBlock;
    private const int StateBytes = HeldCountAt + 1;

    // Added to the count once update has been given any input.
    private const int HasInput = 0x80;

    private readonly byte[] _ram = machine.Transient.Ram;
    private readonly byte[] _block = new byte[AesBlock];

    // Input is gathered here first, so that it may overlap the output in any way. It grows to the longest message.
    private byte[] _text = new byte[0];

    // The block of the engine in use.
    private int _blockBytes;

    private bool IsDes => Algorithm is > 0 and <= LastDes;

    private int Chaining => Algorithm == Ctr ? CipherCtr : Algorithm is EcbNoPad or >= FirstPaddedEcb or (>= FirstDesEcb and <= LastDes) ? CipherEcb : CipherCbc;

    private int Padding => (IsDes ? Algorithm % 4 : Algorithm < FirstPaddedCbc ? 1 : 2 + ((Algorithm - FirstPaddedCbc) % 3)) switch
    {
        1 => NoPad,
        2 => ZeroPad,
        3 => BitPad,
        _ => CountPad,
    };

    public override long Invoke(int classId, int member) => classId == ClassId.AesCipherObject ? InvokeEngine(member) : member switch
    {
        GetInstance => Create(Byte(0), 1),
        Constructor => Nothing,
        >= Static => Create(AlgorithmOf(Byte(0), Byte(1)), 2),
        _ => throw Abstract(),
    };

    private static int AlgorithmOf(int cipher, int padding)
    {
        if (cipher is CipherCbc + DesAboveAes or CipherEcb + DesAboveAes)
        {
            int before = cipher == CipherCbc + DesAboveAes ? 0 : FirstDesEcb - 1;
            return padding == CountPad ? before + 4 : padding is >= NoPad and <= BitPad ? before + padding : 0;
        }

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

    private IBlockCipher? BlockFunctionOf(int algorithm) => algorithm switch
    {
        > 0 and <= LastDes => (Machine.Crypto as IDesProvider)?.Des,
        CbcNoPad or EcbNoPad or Ctr or (>= FirstPaddedCbc and <= FirstPaddedEcb + 2) => Machine.Crypto.Aes,
        _ => null,
    };

    private long Create(int algorithm, int sharedArgument) =>
        BlockFunctionOf(algorithm) != null ? NewEngine(ClassId.AesCipherObject, algorithm, StateBytes, Short(sharedArgument) != 0) : throw NoSuchAlgorithm();

    private long InvokeEngine(int member) => member switch
    {
        GetAlgorithm => Algorithm,
        GetCipherAlgorithm => IsDes ? Chaining + DesAboveAes : Chaining,
        Init or InitWithVector => Start(member == InitWithVector),
        Update or DoFinal => Process(member == DoFinal),
        _ => Padding,
    };

    private long Start(bool hasVector)
    {
        _blockBytes = IsDes ? DesBlock : AesBlock;
        if (hasVector && (Chaining == CipherEcb || Short(5) != _blockBytes))
        {
            throw JavaException.Crypto(CryptoReason.IllegalValue);
        }

        Initialise(keys, IsDes ? ClassId.DesKeyObject : ClassId.AesKeyObject);
        int state = State;
        Array.Clear(_ram, state, StateBytes);
        if (hasVector)
        {
            int at = Range(3);
            Array.Copy(Arrays.Data, at, _ram, state, _blockBytes);
        }

        return Nothing;
    }

    private int Process(bool isFinal)
    {
        IBlockCipher function = BlockFunctionOf(Algorithm) ?? throw NoSuchAlgorithm();
        _blockBytes = IsDes ? DesBlock : AesBlock;
        function.SetKey(keys.Value, keys.RequireValue(Key));
        int state = State;
        int length = Gather(state);
        bool isEmpty = length == 0 && _ram[state + HeldCountAt] == 0;
        bool encrypts = Mode == EncryptMode;
        bool unpads = !encrypts && (Padding == BitPad || Padding == CountPad);
        int ready;
        if (isFinal)
        {
            ready = encrypts ? Pad(length, isEmpty) : length;
            if (Chaining != CipherCtr && (ready % _blockBytes != 0 || (ready == 0 && (unpads || (isEmpty && Padding == NoPad)))))
            {
                throw JavaException.Crypto(CryptoReason.IllegalUse);
            }
        }
        else
        {
            // The last block may be the one with the padding, so it waits for doFinal.
            ready = (unpads && length > 0 ? length - 1 : length) / _blockBytes * _blockBytes;
            Array.Copy(_text, ready, _ram, state + HeldAt, length - ready);
            _ram[state + HeldCountAt] = (byte)(length - ready + (isEmpty ? 0 : HasInput));
        }

        for (int at = 0; at < ready; at += _blockBytes)
        {
            Transform(function, state, at, encrypts);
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
        if (_text.Length < length + AesBlock)
        {
            _text = new byte[Bytes.Max(length + AesBlock, RuntimeObjects.BufferBytes + (2 * AesBlock))];
        }

        Array.Copy(_ram, state + HeldAt, _text, 0, held);
        Array.Copy(Arrays.Data, at, _text, held, Short(3));
        return length;
    }

    private int Pad(int length, bool isEmpty)
    {
        int padding = Padding;
        int count = padding == NoPad || (padding == ZeroPad && !isEmpty && length % _blockBytes == 0) ? 0 : _blockBytes - (length % _blockBytes);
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
        while (!isCounted && count < _blockBytes && _text[length - count] == 0)
        {
            count++;
        }

        bool isValid = count >= 1 && count <= _blockBytes && (isCounted || _text[length - count] == 0x80);
        for (int i = 1; isValid && isCounted && i <= count; i++)
        {
            isValid = _text[length - i] == count;
        }

        return isValid ? length - count : throw JavaException.Crypto(CryptoReason.IllegalUse);
    }

    private void Transform(IBlockCipher function, int chain, int at, bool encrypts)
    {
        int chaining = Chaining;
        if (chaining == CipherCtr)
        {
            Array.Copy(_ram, chain, _block, 0, _blockBytes);
            function.Encrypt(_block, 0);
            Xor(at, _block, 0);
            for (int i = _blockBytes - 1; i >= 0 && (_ram[chain + i] = (byte)(_ram[chain + i] + 1)) == 0; i--)
            {
            }
        }
        else if (encrypts)
        {
            // In ECB mode the chaining value stays zero.
            Xor(at, _ram, chain);
            function.Encrypt(_text, at);
            Array.Copy(_text, at, _ram, chain, chaining == CipherCbc ? _blockBytes : 0);
        }
        else
        {
            Array.Copy(_text, at, _block, 0, _blockBytes);
            function.Decrypt(_text, at);
            Xor(at, _ram, chain);
            Array.Copy(_block, 0, _ram, chain, chaining == CipherCbc ? _blockBytes : 0);
        }
    }

    private void Xor(int at, byte[] mask, int maskAt)
    {
        for (int i = 0; i < _blockBytes; i++)
        {
            _text[at + i] ^= mask[maskAt + i];
        }
    }
}
