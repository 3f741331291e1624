using System.Globalization;
using System.Text.RegularExpressions;

namespace NanoGc.Host;

/// <summary>Sizes and times as users write and read them.</summary>
public static partial class Quantity
{
    /// <summary>Reads <c>4096</c>, <c>32k</c>, <c>32KiB</c> or <c>1M</c> as bytes.</summary>
    public static int ParseSize(string text)
    {
        decimal? bytes = Split(text) switch
        {
            (decimal number, "" or "b") => number,
            (decimal number, "k" or "kb" or "kib") => number * 1024,
            (decimal number, "m" or "mb" or "mib") => number * 1024 * 1024,
            _ => null,
        };
        if (bytes is not { } size || size != decimal.Truncate(size))
        {
            throw new InputException($"'{text}' is not a size; write whole bytes, as in 4096, 32k or 32KiB");
        }

        return size <= int.MaxValue ? (int)size : throw new InputException($"'{text}' is too large; the limit is 2 GiB");
    }

    /// <summary>Reads <c>500us</c>, <c>500µs</c>, <c>1ms</c> or <c>0.5s</c> as microseconds, above zero.</summary>
    public static double ParseMicroseconds(string text)
    {
        decimal microseconds = Split(text) switch
        {
            (decimal number, "ns") => number / 1000,

            // The micro sign and the Greek letter look alike, and keyboards give either.
            (decimal number, "us" or "\u00B5s" or "\u03BCs") => number,
            (decimal number, "ms") => number * 1000,
            (decimal number, "s") => number * 1_000_000,
            _ => throw new InputException($"'{text}' is not a time; write a number and a unit, as in 500us, 1ms or 0.5s"),
        };
        return microseconds > 0 ? (double)microseconds : throw new InputException($"'{text}' is no time at all; it must be above zero");
    }

    /// <summary>Reads <c>50%</c> or <c>0.5</c> as a share from 0 to 1.</summary>
    public static double ParseShare(string text) =>
        Split(text.TrimEnd().TrimEnd('%')) is (decimal number, "") && (text.Contains('%', StringComparison.Ordinal) ? number / 100 : number) is <= 1 and decimal share
            ? (double)share
            : throw new InputException($"'{text}' is not a share; write 0% to 100%, as in 50%, or a fraction, as in 0.5");

    /// <summary>Writes bytes as whole KiB or MiB where that is exact.</summary>
    public static string FormatSize(long bytes) =>
        bytes > 0 && bytes % (1 << 20) == 0 ? string.Create(CultureInfo.InvariantCulture, $"{bytes >> 20:N0} MiB")
        : bytes > 0 && bytes % 1024 == 0 ? string.Create(CultureInfo.InvariantCulture, $"{bytes / 1024:N0} KiB")
        : string.Create(CultureInfo.InvariantCulture, $"{bytes:N0} bytes");

    /// <summary>Writes a time in the unit that suits it.</summary>
    public static string FormatMicroseconds(double microseconds) => Math.Abs(microseconds) switch
    {
        < 1000 => string.Create(CultureInfo.InvariantCulture, $"{microseconds:0.###} µs"),
        < 1_000_000 => string.Create(CultureInfo.InvariantCulture, $"{microseconds / 1000:0.###} ms"),
        _ => string.Create(CultureInfo.InvariantCulture, $"{microseconds / 1_000_000:0.###} s"),
    };

    /// <summary>Writes a time as it would be typed, with nothing rounded away.</summary>
    public static string AsOption(double microseconds) => microseconds % 1000 == 0
        ? string.Create(CultureInfo.InvariantCulture, $"{microseconds / 1000:0}ms")
        : string.Create(CultureInfo.InvariantCulture, $"{microseconds:0.#########}us");

    private static (decimal? Number, string Unit) Split(string text)
    {
        Match match = NumberAndUnit().Match(text);
        return match.Success
            ? (decimal.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture), match.Groups[2].Value.ToLowerInvariant())
            : (null, "");
    }

    [GeneratedRegex(@"^\s*([0-9]{1,15}(?:\.[0-9]{1,9})?|\.[0-9]{1,9})\s*(\p{L}*)\s*$")]
    private static partial Regex NumberAndUnit();
}
