using NanoGc.Card.Crypto;
using Org.BouncyCastle.Crypto.Prng;
using Org.BouncyCastle.Security;

namespace NanoGc.Card.Algorithms.Operations;

/// <summary>The card's one source of random data, in the form that BouncyCastle takes.</summary>
internal sealed class CardRandom(ICryptoProvider provider, bool isRepeatable) : SecureRandom(new Generator(provider))
{
    public bool IsRepeatable => isRepeatable;

    private sealed class Generator(ICryptoProvider provider) : IRandomGenerator
    {
        public void NextBytes(byte[] bytes) => provider.FillRandom(bytes);

        public void NextBytes(byte[] bytes, int start, int len) => NextBytes(bytes.AsSpan(start, len));

        public void NextBytes(Span<byte> bytes)
        {
            byte[] drawn = new byte[bytes.Length];
            provider.FillRandom(drawn);
            drawn.CopyTo(bytes);
        }

        public void AddSeedMaterial(byte[] seed) => throw new NotSupportedException();

        public void AddSeedMaterial(ReadOnlySpan<byte> seed) => throw new NotSupportedException();

        public void AddSeedMaterial(long seed) => throw new NotSupportedException();
    }
}
