using System.Buffers.Binary;
using System.Reflection;
using Org.BouncyCastle.Crypto;
using Org.BouncyCastle.Crypto.Digests;

namespace NanoGc.Card.Algorithms.Operations;

internal static class Digests
{
    private const BindingFlags Hidden = BindingFlags.Instance | BindingFlags.NonPublic;

    public static bool Exists(Hash hash) => hash is > Hash.Null and <= Hash.Sm3;

    /// <summary>Whether <see cref="Resume"/> can set its state.</summary>
    public static bool CanResume(Hash hash) => hash is >= Hash.Sha1 and <= Hash.Sha3Of512;

    public static IDigest Create(Hash hash) => hash switch
    {
        Hash.Null => new NullDigest(),
        Hash.Sha1 => new Sha1Digest(),
        Hash.Md5 => new MD5Digest(),
        Hash.Ripemd160 => new RipeMD160Digest(),
        Hash.Sha224 => new Sha224Digest(),
        Hash.Sha256 => new Sha256Digest(),
        Hash.Sha384 => new Sha384Digest(),
        Hash.Sha512 => new Sha512Digest(),
        Hash.Sha3Of224 => new Sha3Digest(224),
        Hash.Sha3Of256 => new Sha3Digest(256),
        Hash.Sha3Of384 => new Sha3Digest(384),
        Hash.Sha3Of512 => new Sha3Digest(512),
        Hash.Sm3 => new SM3Digest(),
        _ => throw Refuse.Algorithm(),
    };

    /// <summary>Puts a digest in the state that it has after some whole blocks, whose bytes a big-endian number counts.</summary>
    public static void Resume(IDigest digest, byte[] state, byte[] digestedBytes)
    {
        if (digest is NullDigest or SM3Digest)
        {
            throw Refuse.Use();
        }

        var count = new System.Numerics.BigInteger(digestedBytes, isUnsigned: true, isBigEndian: true);
        if (count.IsZero || count > long.MaxValue / 8 || count % digest.GetByteLength() != 0)
        {
            throw Refuse.Value();
        }

        // BouncyCastle for .NET has no public way to set a digest's state.
        if (digest is KeccakDigest)
        {
            SetLanes(digest, state);
        }
        else
        {
            SetWords(digest, state, (long)count);
        }
    }

    private static void SetLanes(IDigest digest, byte[] state)
    {
        ulong[] lanes = (ulong[])typeof(KeccakDigest).GetField("state", Hidden)!.GetValue(digest)!;
        Clear(digest, state, 8 * lanes.Length);
        for (int i = 0; i < lanes.Length; i++)
        {
            lanes[i] = BinaryPrimitives.ReadUInt64LittleEndian(state.AsSpan(8 * i));
        }
    }

    private static void SetWords(IDigest digest, byte[] state, long count)
    {
        bool isLong = digest is LongDigest;
        FieldInfo[] words = [.. digest.GetType().GetFields(Hidden).Where(field => field.Name is ['H', >= '0' and <= '9']).OrderBy(field => field.Name)];
        Clear(digest, state, words.Length * (isLong ? 8 : 4));
        (isLong ? typeof(LongDigest).GetField("byteCount1", Hidden) : typeof(GeneralDigest).GetField("byteCount", Hidden))!.SetValue(digest, count);
        for (int i = 0; i < words.Length; i++)
        {
            uint word = digest is MD5Digest or RipeMD160Digest
                ? BinaryPrimitives.ReadUInt32LittleEndian(state.AsSpan(4 * i))
                : BinaryPrimitives.ReadUInt32BigEndian(state.AsSpan(4 * i));
            words[i].SetValue(digest, isLong ? BinaryPrimitives.ReadUInt64BigEndian(state.AsSpan(8 * i)) : words[i].FieldType == typeof(int) ? (int)word : (object)word);
        }
    }

    private static void Clear(IDigest digest, byte[] state, int stateBytes) => (state.Length == stateBytes ? digest : throw Refuse.Value()).Reset();
}
