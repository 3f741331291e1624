using System.CommandLine;
using System.Globalization;
using NanoGc.Host;
using NanoGc.Simulation;

namespace NanoGc.Cli.Common;

/// <summary>Options whose values are sizes, times, numbers or names. An absent option reads as null.</summary>
internal static class QuantityOptions
{
    public static Option<int?> Size(string name, string description) => Parsed<int?>(name, "SIZE", description, text => Quantity.ParseSize(text));

    public static Option<double?> Microseconds(string name, string description) =>
        Parsed<double?>(name, "TIME", description, text => Quantity.ParseMicroseconds(text));

    public static Option<double?> MinShare() => Parsed<double?>(
        "--min-share", "SHARE", "Fail if the program gets less than this of any window, as in 50%.", text => Quantity.ParseShare(text));

    public static Option<CollectorKind?> Collector(string description) =>
        Parsed<CollectorKind?>("--collector", string.Join('|', CollectorNames.All), description, name => CollectorNames.Parse(name));

    public static Option<StoreKind?> Store(string description) => Parsed<StoreKind?>("--store", "fram|flash", description, name => name.ToLowerInvariant() switch
    {
        "fram" => StoreKind.Fram,
        "flash" => StoreKind.Flash,
        _ => throw new InputException($"'{name}' is not a store; choose fram or flash"),
    });

    public static Option<int?> Number(string name, string description, int least = 1, int most = int.MaxValue) =>
        Parsed<int?>(name, "N", description, text => ParseNumber(text, least, most));

    public static int ParseNumber(string text, int least, int most) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int number) && number >= least && number <= most
            ? number
            : throw new InputException($"'{text}' is not a whole number from {least} to {most}");

    /// <summary>One of a few words, in any letter case.</summary>
    public static Option<string?> Choice(string name, string description, string[] words) => Parsed<string>(
        name,
        string.Join('|', words),
        description,
        text => Array.Find(words, word => word.Equals(text, StringComparison.OrdinalIgnoreCase)) ?? throw new InputException($"'{text}' is not one of {string.Join(", ", words)}"));

    /// <summary>An option whose parser refuses a value by throwing <see cref="InputException"/>.</summary>
    public static Option<T?> Parsed<T>(string name, string helpName, string description, Func<string, T> parse) => new(name)
    {
        Description = description,
        HelpName = helpName,
        CustomParser = result =>
        {
            try
            {
                return parse(result.Tokens[^1].Value);
            }
            catch (InputException error)
            {
                result.AddError($"{name}: {error.Message}.");
                return default;
            }
        },
    };
}
