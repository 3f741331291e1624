using System.Globalization;
using System.Text.RegularExpressions;
using NanoGc.CardTools.Running;
using NanoGc.Host;

namespace NanoGc.CardTools.Scripts;

/// <summary>
/// The scripts of Oracle's apdutool, which jCardSim reads too. A statement ends in a semicolon, and an APDU always has both
/// lengths: CLA INS P1 P2 Lc data Le.
/// </summary>
internal sealed partial class ApduToolScript(string path)
{
    private const string AidPrefix = "//aid/";

    private static readonly byte[] SelectInstaller = [0x00, 0xA4, 0x04, 0x00, 0x09, 0xA0, 0x00, 0x00, 0x00, 0x62, 0x03, 0x01, 0x08, 0x01];

    private readonly List<ScriptStep> _steps = [];
    private readonly List<string> _notes = [];
    private readonly List<int> _installerLines = [];
    private bool _isExtended;

    // The reference card starts with its installer selected.
    private bool _talksToInstaller = true;

    public ApduScript Parse(string text)
    {
        List<string> words = [];
        (int line, int firstLine, int counted) = (1, 1, 0);
        foreach (Match token in Token().Matches(text).Where(token => !token.Groups["comment"].Success))
        {
            (line, counted) = (line + text.AsSpan(counted, token.Index - counted).Count('\n'), token.Index);
            firstLine = words.Count == 0 ? line : firstLine;
            if (token.Value != ";")
            {
                words.Add(token.Value);
                continue;
            }

            try
            {
                Run(firstLine, [.. words]);
            }
            catch (InputException error)
            {
                throw InputException.At(path, firstLine, error.Message);
            }

            words.Clear();
        }

        if (_installerLines.Count > 0)
        {
            _notes.Add($"{path}, line {_installerLines[0]}: the commands to the installer are left out, {_installerLines.Count:N0} in all; the applet comes from the CAP file, --aid and --params");
        }

        return words.Count == 0 ? new ApduScript(path, _steps) { Notes = _notes } : throw InputException.At(path, firstLine, "the statement does not end in a semicolon");
    }

    [GeneratedRegex("""//aid/[^\s;]*|(?<comment>//.*|/\*(?s:.*?)(?:\*/|\z)|#(?!define|include).*)|"[^"\n]*"|'[^\n]'|;|[^\s;,/]+|/""", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Token();

    private static byte[] BytesOf(string word) => word switch
    {
        ['"', .., '"'] or ['\'', _, '\''] when System.Text.Ascii.IsValid(word) => System.Text.Encoding.ASCII.GetBytes(word[1..^1]),
        ['0', 'x' or 'X', .. string digits] when byte.TryParse(digits, NumberStyles.AllowHexSpecifier, null, out byte value) => [value],
        _ when byte.TryParse(word, NumberStyles.None, null, out byte value) => word[0] != '0' || value < 8
            ? [value]
            : throw new InputException($"'{word}' is octal to apdutool and decimal to jCardSim; write it in hex, with 0x"),
        _ => throw new InputException($"'{Hex.Shown(word)}' is not a byte; a script with semicolons is apdutool's, whose bytes are written as 0xA4 or 164"),
    };

    private static byte Channel(string word) => BytesOf(word) is [< NanoGc.Card.Channels.Count and byte channel] ? channel : throw new InputException($"'{Hex.Shown(word)}' is not a channel, from 0 to 19");

    private static byte OnChannel(int cla, int channel) => (byte)(channel < 4 ? (cla & ~0x43) | channel : (cla & 0x90) | ((cla & 0x0C) != 0 ? 0x60 : 0x40) | (channel - 4));

    private static byte[] Select(string aid) => ManagementApdus.Select(Hex.ParseAid(
        aid.StartsWith(AidPrefix, StringComparison.OrdinalIgnoreCase) ? aid[AidPrefix.Length..].Replace('/', ' ') : aid));

    private void Run(int line, string[] words)
    {
        string[] lower = [.. words.Select(word => word.ToLowerInvariant())];
        int channel = 0;
        if (lower is [_, _, .., "on", string origin])
        {
            (channel, lower, words) = (Channel(origin), lower[..^2], words[..^2]);
        }

        byte[][] apdus = lower switch
        {
            [] or ["powerup" or "powerdown" or "contacted" or "contactless"] or ["echo" or "output" or "delay", ..] or ["extended", "on" or "off"] => [],
            ["select", _] => [Select(words[1])],
            ["open", "channel"] => [[0x00, 0x70, 0x00, 0x00, 0x01]],
            ["open" or "close", "channel", string number] => [[0x00, 0x70, (byte)(lower[0] == "open" ? 0x00 : 0x80), Channel(number)]],
            ["send", .., "to", _] => [Select(words[^1]), Apdu(words[1..^2])],
            ["send", ..] => [Apdu(words[1..])],
            [['#', ..], ..] => throw new InputException($"{lower[0]} is not read; run the script through the C preprocessor first"),
            _ => [Apdu(words)],
        };
        Note(line, lower);
        foreach (byte[] apdu in apdus)
        {
            apdu[0] = channel == 0 ? apdu[0] : OnChannel(apdu[0], channel);
            Add(line, apdu);
        }
    }

    private void Note(int line, string[] statement)
    {
        switch (statement)
        {
            case ["powerup"]:
                _steps.Add(new ScriptStep(line, null));
                _talksToInstaller = true;
                break;
            case ["extended", string state]:
                _isExtended = state == "on";
                break;
            case ["contactless"]:
                _notes.Add($"{path}, line {line}: a script does not choose the medium; --contactless does, for all of it");
                break;
        }
    }

    private void Add(int line, byte[] apdu)
    {
        _talksToInstaller = apdu is [_, 0xA4, 0x04, ..] ? apdu.AsSpan().StartsWith(SelectInstaller) : _talksToInstaller;
        if (_talksToInstaller && apdu is [_, 0xA4, 0x04, ..] or [0x80, 0xB0 or 0xB2 or 0xB4 or 0xB8 or 0xBA or 0xBC, ..])
        {
            _installerLines.Add(line);
        }
        else
        {
            _steps.Add(new ScriptStep(line, apdu));
        }
    }

    private byte[] Apdu(string[] words)
    {
        byte[] bytes = [.. words.SelectMany(BytesOf)];
        int width = _isExtended ? 2 : 1;
        int length = bytes.Length < 4 + (2 * width) ? -1 : _isExtended ? (bytes[4] << 8) | bytes[5] : bytes[4];
        if (bytes.Length != 4 + width + length + width || length < 0)
        {
            throw new InputException(length < 0 ? "an APDU here is CLA INS P1 P2 Lc, the data and Le" : $"Lc is {length}, and {bytes.Length - 4 - (2 * width)} bytes stand between it and Le");
        }

        return [.. bytes[..4], .. _isExtended ? [0] : (byte[])[], .. bytes[(length == 0 ? 4 + width : 4)..]];
    }
}
