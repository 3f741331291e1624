using NanoGc.Card.Api;
using Org.BouncyCastle.Crypto;
using Org.BouncyCastle.Crypto.Modes;
using Org.BouncyCastle.Crypto.Parameters;

namespace NanoGc.Card.Algorithms.Operations;

/// <summary>
/// AES-GCM and AES-CCM. The API gives plaintext before it is told the tag, and BouncyCastle will not. Both are counter
/// modes, so the key stream is what zeros encrypt to, and the tag comes from encrypting the whole plaintext at the end.
/// </summary>
internal sealed class AeadOperation : CipherOperation
{
    private const int FullTag = 16;
    private const int DefaultNonce = 12;

    private readonly bool _isCcm;
    private readonly bool _encrypts;
    private readonly Setup _setup;
    private readonly AeadParameters _parameters;
    private readonly List<byte> _associated = [];
    private readonly List<byte> _plain = [];
    private byte[] _stream = [];
    private byte[]? _tag;

    public AeadOperation(bool isCcm, KeyValue key, bool encrypts, Setup? setup)
    {
        (_isCcm, _encrypts, _setup) = (isCcm, encrypts, setup ?? new Setup(new byte[DefaultNonce]));
        if (isCcm && _setup.TagBytes < 0)
        {
            // CCM's first block holds the lengths.
            throw JavaException.Crypto(CryptoReason.InvalidInit);
        }

        _parameters = new AeadParameters(new KeyParameter(key.Require(KeyAlgorithm.Aes).Bytes), 8 * (isCcm ? _setup.TagBytes : FullTag), _setup.Bytes);

        // Refuses a wrong size of nonce or tag at init.
        Encrypt([], []);
    }

    private byte[] Tag => _tag ?? throw Refuse.Use();

    public void Associate(byte[] data) => _associated.AddRange(_plain.Count == 0 && _tag is null ? data : throw Refuse.Use());

    public override byte[] Update(byte[] input)
    {
        int start = _plain.Count;
        int end = start + input.Length;
        if (_tag is not null || (_isCcm && end > _setup.MessageBytes))
        {
            throw Refuse.Use();
        }

        if (end > _stream.Length)
        {
            _stream = Encrypt(new byte[_isCcm ? _setup.MessageBytes : 2 * end], [])[..^(_parameters.MacSize / 8)];
        }

        byte[] output = [.. input.Select((value, i) => (byte)(value ^ _stream[start + i]))];
        _plain.AddRange(_encrypts ? input : output);
        return output;
    }

    public override byte[] Finish(byte[] input)
    {
        byte[] output = Update(input);
        _tag = !_isCcm || (_plain.Count == _setup.MessageBytes && _associated.Count == _setup.AssociatedBytes)
            ? Encrypt([.. _plain], [.. _associated])[_plain.Count..]
            : throw Refuse.Use();
        return output;
    }

    public byte[] RetrieveTag(int length) => _encrypts ? TagOf(length) : throw Refuse.Use();

    public bool VerifyTag(byte[] received, int requiredLength) => !_encrypts
        ? received.Length >= requiredLength & Org.BouncyCastle.Utilities.Arrays.FixedTimeEquals(TagOf(requiredLength), received[..Math.Min(received.Length, requiredLength)])
        : throw Refuse.Use();

    private byte[] TagOf(int length) => length >= 4 && length <= Tag.Length ? Tag[..length] : throw Refuse.Value();

    private byte[] Encrypt(byte[] plain, byte[] associated)
    {
        IAeadCipher cipher = _isCcm ? new CcmBlockCipher(AesUtilities.CreateEngine()) : new GcmBlockCipher(AesUtilities.CreateEngine());
        cipher.Init(forEncryption: true, _parameters);
        cipher.ProcessAadBytes(associated, 0, associated.Length);
        byte[] output = new byte[cipher.GetOutputSize(plain.Length)];
        cipher.DoFinal(output, cipher.ProcessBytes(plain, 0, plain.Length, output, 0));
        return output;
    }
}
