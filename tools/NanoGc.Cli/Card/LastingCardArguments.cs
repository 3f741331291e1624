using System.CommandLine;
using NanoGc.CardTools.Caps;
using NanoGc.CardTools.Readers;
using NanoGc.CardTools.Running;
using NanoGc.Cli.Common;
using NanoGc.Host;
using NanoGc.Simulation;

namespace NanoGc.Cli.Card;

/// <summary>The arguments of the commands whose card can outlast them: in an image file, or on a board.</summary>
internal sealed class LastingCardArguments(CardArguments shared)
{
    private const int DefaultPatienceSeconds = 120;

    private readonly Option<bool> _replace = new("--replace") { Description = "Delete the packages first, with their applets' data, if the card holds them." };
    private readonly Option<StoreKind?> _store = QuantityOptions.Store("The simulated storage. The default is fram.");
    private readonly Option<int?> _tearAt = QuantityOptions.Number("--tear-at", "Lose power once, after the Nth persistent write. That command answers 6F00.");
    private readonly Option<int?> _baud = QuantityOptions.Number("--baud", $"The serial port's speed. The default is {HostSerialPort.DefaultBaud}.");
    private readonly Option<double?> _timeout = QuantityOptions.Microseconds("--timeout", $"How long the board may take over a command. The default is {DefaultPatienceSeconds}s.");

    public Option<string> Image { get; } = new("--image") { Description = "Keep the card in FILE; a later run goes on from it.", HelpName = "FILE" };

    public Option<string> Serial { get; } = new("--serial") { Description = "Use the card that a board runs, on this serial port.", HelpName = "PORT" };

    public Option TearAt => _tearAt;

    public IEnumerable<Option> Options => [Image, _replace, _store, _tearAt, shared.Atr, Serial, _baud, _timeout];

    /// <summary>Whether an applet that <see cref="Open"/> installed did what a real card may not allow.</summary>
    public bool HadHazard { get; private set; }

    /// <summary>Opens the card, and puts on it what it does not hold yet.</summary>
    public ICardReader Open(ParseResult parsed, Terminal terminal)
    {
        Deployment deployment = shared.ReadDeployment(parsed, parsed.GetValue(_replace));
        string? newImage = parsed.GetValue(Image) is { } image && !Path.Exists(image) ? image : null;
        ICardReader? card = null;
        try
        {
            card = parsed.GetValue(Serial) is { } port ? OpenBoard(parsed, port, terminal.Error) : Simulate(parsed, new Explainer(deployment.Packages));
            var provisioner = new Provisioner(card, terminal.Error);
            provisioner.Apply(deployment);
            HadHazard = provisioner.HasHazard;
            (card as TearingCard)?.TearAfter(parsed.GetValue(_tearAt)!.Value);
            return card;
        }
        catch (Exception error)
        {
            card?.Dispose();

            // A half-made image would refuse the next try's larger arena or corrected CAP file.
            if (newImage is not null && (card is not null || error is ArenaFullException))
            {
                File.Delete(newImage);
            }

            throw;
        }
    }

    private SerialCard OpenBoard(ParseResult parsed, string port, TextWriter notes)
    {
        CardArguments.Refuse(parsed, [Image, _store, _tearAt, shared.Atr, .. shared.Simulation], "is for a simulated card; with --serial the board's profile decides");
        double microseconds = Math.Min(parsed.GetValue(_timeout) ?? DefaultPatienceSeconds * 1e6, TimeSpan.FromDays(1).TotalMicroseconds);
        return new SerialCard(new HostSerialPort(port, parsed.GetValue(_baud) ?? HostSerialPort.DefaultBaud), port, TimeSpan.FromMicroseconds(microseconds)) { Notes = notes };
    }

    private SimulatedCard Simulate(ParseResult parsed, Explainer explainer)
    {
        CardArguments.Refuse(parsed, [_baud, _timeout], "needs --serial");
        CardSettings settings = shared.ReadSettings(parsed) with { Image = parsed.GetValue(Image), Store = parsed.GetValue(_store), Atr = parsed.GetValue(shared.Atr)?.Bytes };
        return parsed.GetValue(_tearAt) is null ? new SimulatedCard(settings, explainer) : new TearingCard(settings, explainer);
    }
}
