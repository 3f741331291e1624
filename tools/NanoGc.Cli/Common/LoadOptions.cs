using System.CommandLine;
using NanoGc.Host;
using NanoGc.Simulation;

namespace NanoGc.Cli.Common;

/// <summary>The options that describe a periodic task and its board's speed. <c>plan</c> plans for them, and <c>run periodic</c> tries the plan.</summary>
internal sealed class LoadOptions(string prefix = "")
{
    private readonly Option<int?> _live = QuantityOptions.Size("--live", $"{prefix}The most that is reachable at once, headers included.");
    private readonly Option<int?> _rate = QuantityOptions.Parsed<int?>("--alloc-rate", "SIZE", $"{prefix}What the program allocates in a second, headers included.", text => ParseRate(text));
    private readonly Option<double?> _period = QuantityOptions.Microseconds("--period", $"{prefix}The program calls Idle() once in this time, and has no other pause (default: the board's).");
    private readonly Option<int?> _smallest = QuantityOptions.Size("--smallest", $"{prefix}The smallest object, as Heap.SizeOf counts it (default {ObjectShapes.WordBytes}).");
    private readonly Option<int?> _largest = QuantityOptions.Size("--largest", $"{prefix}The largest object (default {ObjectShapes.DefaultLargestBytes}).");
    private readonly Option<int?> _slots = QuantityOptions.Number("--slots", $"{prefix}The most reference slots in one object (default: as many as fit).", least: 0);
    private readonly Option<double?> _unitCost = QuantityOptions.Microseconds("--unit-cost", "The board's Calibration.UnitNanoseconds, as in 9500ns (default: simulated).");
    private readonly Option<double?> _sliceCost = QuantityOptions.Microseconds("--slice-cost", "The board's Calibration.SliceNanoseconds (default: simulated, scaled as --unit-cost is).");

    public IReadOnlyList<Option> OfTask => [_live, _rate, _period, _smallest, _largest, _slots];

    public IReadOnlyList<Option> All => [.. OfTask, _unitCost, _sliceCost];

    public static InputException Missing(ParseResult parsed, Option option) => new($"{parsed.CommandResult.Command.Name} needs {option.Name} {option.HelpName}");

    public Load Read(ParseResult parsed, double? boardsPeriod)
    {
        int smallest = parsed.GetValue(_smallest) ?? ObjectShapes.WordBytes;
        var load = new Load(
            parsed.GetValue(_live) ?? throw Missing(parsed, _live),
            parsed.GetValue(_rate) ?? throw Missing(parsed, _rate),
            parsed.GetValue(_period) ?? boardsPeriod ?? throw Missing(parsed, _period),
            smallest,
            parsed.GetValue(_largest) ?? Math.Max(smallest, ObjectShapes.DefaultLargestBytes),
            parsed.GetValue(_slots));
        ObjectShapes.CheckRange(load.SmallestBytes, load.LargestBytes);
        return load;
    }

    public UnitCosts Costs(ParseResult parsed)
    {
        UnitCosts simulated = UnitCosts.Simulated;
        double unit = parsed.GetValue(_unitCost) * 1000 ?? simulated.UnitNanoseconds;
        return new UnitCosts(unit, parsed.GetValue(_sliceCost) * 1000 ?? simulated.SliceNanoseconds * unit / simulated.UnitNanoseconds);
    }

    public string CostSource(ParseResult parsed) => (parsed.GetValue(_unitCost), parsed.GetValue(_sliceCost)) switch
    {
        (null, null) => "simulated",
        (not null, not null) => "given",
        _ => "partly simulated",
    };

    /// <summary>Those of the options that were given, with the period, as they would be typed.</summary>
    public string AsTyped(ParseResult parsed, Load load) => string.Join(' ', All
        .Select(option => (option.Name, Text: option == _period ? Quantity.AsOption(load.PeriodMicroseconds) : parsed.GetResult(option)?.Tokens[^1].Value))
        .Where(option => option.Text is not null)
        .Select(option => $"{option.Name} {option.Text!.Replace(" ", "", StringComparison.Ordinal)}"));

    private static int ParseRate(string text) => Quantity.ParseSize(text.EndsWith("/s", StringComparison.OrdinalIgnoreCase) ? text[..^2] : text);
}
