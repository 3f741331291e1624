using NanoGc.Card.Loading;
using NanoGc.Host;

namespace NanoGc.CardTools;

/// <summary>Bytes as people write them: A0000001, a0 00 00 01, A0:00:00:01 or 0xA0 0x00 0x00 0x01.</summary>
internal static class Hex
{
    public const int MaxAtrBytes = 33;

    public static byte[] Parse(string text)
    {
        var bytes = new List<byte>();
        foreach (string group in text.Replace(':', ' ').Replace(',', ' ').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
        {
            string digits = group.StartsWith("0x", StringComparison.OrdinalIgnoreCase) && group.Length > 2 ? group[2..].PadLeft(2, '0') : group;
            if (!digits.All(char.IsAsciiHexDigit) || digits.Length % 2 != 0)
            {
                throw new InputException(digits.All(char.IsAsciiHexDigit) ? $"'{Shown(group)}' has an odd number of hex digits" : $"'{Shown(group)}' is not hex");
            }

            bytes.AddRange(Convert.FromHexString(digits));
        }

        return [.. bytes];
    }

    /// <summary>A word of a user's file, made fit for a message.</summary>
    public static string Shown(string word) => string.Concat(word.Take(40).Select(c => char.IsControl(c) ? '?' : c)) + (word.Length > 40 ? "..." : "");

    public static byte[] ParseAtr(string text) => Parse(text) is [0x3B or 0x3F, _, ..] and { Length: <= MaxAtrBytes } atr
        ? atr
        : throw new InputException($"'{Shown(text)}' is not an ATR, which starts with 3B or 3F and has 2 to {MaxAtrBytes} bytes");

    public static byte[] ParseAid(string text) => Parse(text) is { Length: >= FieldReader.MinAidLength and <= FieldReader.MaxAidLength } aid
        ? aid
        : throw new InputException($"'{text}' is not an AID, which has 5 to 16 bytes");
}
