using System.Globalization;
using System.IO.Hashing;
using System.Text;
using System.Text.RegularExpressions;
using NanoGc.Host;
using NanoGc.Persistence;

namespace NanoGc.Simulation.Images;

/// <summary>Reads the lines that a board's <c>StoreDump</c> printed, among whatever else a terminal's log holds.</summary>
internal static partial class DumpLog
{
    private const int LineBytes = 64;

    /// <summary>Returns null if the log has no such line. Where the board printed its store several times, a sound line from any of them will do.</summary>
    public static StoredImage? TryRead(byte[] log, string path)
    {
        // A log has a boot loader's noise, so it may be valid in no encoding. Without their zeros, UTF-16 and UTF-32 read as ASCII too.
        string text = Encoding.Latin1.GetString([.. log.Where(value => value != 0)]);
        Dictionary<string, (int Length, Dictionary<int, byte[]> Lines)> parts = [];
        foreach (Match line in Line().Matches(text))
        {
            (string name, int length, int offset) = (line.Groups[1].Value.ToLowerInvariant(), Number(line.Groups[2]), Number(line.Groups[3]));
            byte[] bytes = Convert.FromHexString(line.Groups[4].ValueSpan);
            if (length > StoredImage.MaxBytes || bytes.Length - 4 != Math.Min(LineBytes, length - offset) || (int)Crc32.HashToUInt32(bytes) != BitErrors.Residue)
            {
                continue;
            }

            if (!parts.TryGetValue(name, out (int Length, Dictionary<int, byte[]> Lines) part) || part.Length != length)
            {
                parts[name] = part = (length, []);
            }

            part.Lines[offset] = bytes[..^4];
        }

        return parts.Count == 0 ? null : parts.ContainsKey("chip") ? StoredImage.OfChip(Part("chip")) : StoredImage.OfFiles(Part("file0"), Part("file1"));

        byte[] Part(string name)
        {
            (int length, Dictionary<int, byte[]> lines) = parts.GetValueOrDefault(name, (1, []));
            byte[] bytes = new byte[length];
            for (int offset = 0; offset < length; offset += LineBytes)
            {
                byte[] line = lines.GetValueOrDefault(offset)
                    ?? throw new InputException($"{path}: the dump's line for {name} at offset {offset} is missing or garbled. Reset the board, and save its output again.");
                line.CopyTo(bytes, offset);
            }

            return bytes;
        }
    }

    private static int Number(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"nanogc-dump[^\w\r\n]{1,8}(chip|file[01])[^\w\r\n]{1,8}([0-9]{1,9})[^\w\r\n]{1,8}([0-9]{1,9})[^\w\r\n]{1,8}((?:[0-9a-f]{2}){4,68})", RegexOptions.IgnoreCase)]
    private static partial Regex Line();
}
