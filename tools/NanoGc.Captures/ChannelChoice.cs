using NanoGc.Captures.Formats;
using NanoGc.Host;

namespace NanoGc.Captures;

/// <summary>Decides which of a capture's channels shows each wire.</summary>
internal static class ChannelChoice
{
    private const int MaxListed = 64;

    /// <summary>The pause channel comes first. A wire that the user has not named takes the channel of its own name, if there is one.</summary>
    public static IReadOnlyList<Probe> Resolve(Capture capture, IReadOnlyDictionary<Wire, string> named)
    {
        Channel slice = named.TryGetValue(Wire.Slice, out string? sliceName) && capture is not SaleaeBinary ? Find(capture, sliceName) : DefaultSlice(capture);
        List<Probe> probes = [new(Wire.Slice, slice)];
        foreach (Wire wire in Wires.All.Where(wire => wire != Wire.Slice))
        {
            Channel? channel = named.TryGetValue(wire, out string? name)
                ? Find(capture, name)
                : capture.Channels.Find(other => other.Unusable is null && other.Index != slice.Index && other.Scope == slice.Scope
                    && other.Name.Equals(wire.Name(), StringComparison.OrdinalIgnoreCase));
            if (channel is not null)
            {
                probes.Add(new Probe(wire, channel));
            }
        }

        return probes;
    }

    /// <summary>What chooses this channel alone: its path, and its place among any namesakes, as in <c>D0#2</c>.</summary>
    public static string NameOf(Capture capture, Channel channel)
    {
        List<int> namesakes = [.. capture.Channels.Where(other => other.Path == channel.Path).Select(other => other.Index).Distinct()];
        return namesakes.Count > 1 ? $"{channel.Path}#{namesakes.IndexOf(channel.Index) + 1}" : channel.Path;
    }

    private static Channel DefaultSlice(Capture capture) =>
        Matches(capture, Wire.Slice.Name()).Count > 0 ? Find(capture, Wire.Slice.Name())
        : Usable(capture).DistinctBy(channel => channel.Index).ToList() is [Channel only] ? only
        : throw new InputException($"{capture.File}: no channel is named 'slice', so choose one with --channel; {Present(capture)}");

    private static Channel Find(Capture capture, string name) => (Matches(capture, name) is [_, ..] named ? named : Numbered(capture, name)) switch
    {
        [] => throw new InputException($"{capture.File}: there is no channel '{name}'; {Present(capture)}"),
        [{ Unusable: null } channel] => channel,
        [Channel channel] => throw new InputException($"{capture.File}: '{name}' {channel.Unusable}, and a pin is one bit; {Present(capture)}"),
        var several => throw new InputException($"{capture.File}: '{name}' is ambiguous; it matches {List(capture, several)}; name one of those"),
    };

    private static List<Channel> Numbered(Capture capture, string name) =>
        name.LastIndexOf('#') is >= 0 and int mark && int.TryParse(name.AsSpan(mark + 1), out int place) && place > 0
            ? [.. Matches(capture, name[..mark]).Skip(place - 1).Take(1)]
            : [];

    // A whole path wins over the end of one, and the same letter case over another.
    private static List<Channel> Matches(Capture capture, string name) =>
        (from comparison in new[] { StringComparison.Ordinal, StringComparison.OrdinalIgnoreCase }
         from isWhole in (bool[])[true, false]
         select capture.Channels
             .Where(channel => isWhole ? channel.Path.Equals(name, comparison) : channel.Scope != "" && channel.Path.EndsWith("." + name, comparison))
             .DistinctBy(channel => channel.Index)
             .ToList())
        .FirstOrDefault(matches => matches.Count > 0, []);

    private static IEnumerable<Channel> Usable(Capture capture) => capture.Channels.Where(channel => channel.Unusable is null);

    private static string Present(Capture capture) =>
        Usable(capture).Any() ? "the channels are " + List(capture, [.. Usable(capture)]) : "the capture has no one-bit channel";

    private static string List(Capture capture, List<Channel> channels) =>
        string.Join(", ", channels.Take(MaxListed).Select(channel => Printable.Of(NameOf(capture, channel))))
        + (channels.Count - MaxListed is > 0 and int more ? $" and {more} more" : "");
}
