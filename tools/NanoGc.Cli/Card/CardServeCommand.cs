using System.CommandLine;
using System.Net;
using NanoGc.CardTools;
using NanoGc.CardTools.Readers;
using NanoGc.Cli.Common;
using NanoGc.Host;

namespace NanoGc.Cli.Card;

/// <summary><c>nanogc card serve</c>: the card, simulated or on a board, for PC/SC programs.</summary>
internal sealed class CardServeCommand
{
    private readonly Terminal _terminal;
    private readonly CardArguments _shared = new();
    private readonly LastingCardArguments _card;
    private readonly Option<int?> _port = QuantityOptions.Number("--port", $"vpcd's port; the next one is used too. The default is {VpcdServer.DefaultPort}.", most: IPEndPoint.MaxPort - 1);
    private readonly Option<bool> _connect = new("--connect") { Description = "Connect to a vpcd that listens, instead of listening for one that connects." };
    private readonly Option<IPAddress?> _host = QuantityOptions.Parsed("--host", "ADDRESS", "The IP address. The default is 127.0.0.1.", text =>
        text.Equals("localhost", StringComparison.OrdinalIgnoreCase) ? IPAddress.Loopback
        : IPAddress.TryParse(text, out IPAddress? address) && (text.Contains(':', StringComparison.Ordinal) || address.ToString() == text) ? address
        : throw new InputException($"'{text}' is not an IP address"));

    public CardServeCommand(Terminal terminal) => (_terminal, _card) = (terminal, new LastingCardArguments(_shared));

    public Command Create()
    {
        _shared.Cap.Arity = ArgumentArity.ZeroOrOne;
        _shared.Cap.Description = "The applet's CAP file. Without one, the card is served as it is.";
        var command = new Command("serve", "Be a virtual card for PC/SC programs, through vpcd, until interrupted. Prints each command and its response.") { _shared.Cap };
        command.SetAction(ServeAsync);
        return _shared.AddTo(command, [_host, _port, _connect, .. _card.Options]);
    }

    private async Task<int> ServeAsync(ParseResult parsed, CancellationToken stop)
    {
        ResultFile.CheckTargets(_shared.CapPaths(parsed), parsed.GetValue(_card.Image));
        var address = new IPEndPoint(parsed.GetValue(_host) ?? IPAddress.Loopback, parsed.GetValue(_port) ?? VpcdServer.DefaultPort);
        using ICardReader card = _card.Open(parsed, _terminal);
        var warnings = new WarningLog(_terminal.Error);
        var server = new VpcdServer(card, (command, response) =>
        {
            _terminal.Out.WriteLine($"{Convert.ToHexString(command)} {Convert.ToHexString(response)}");
            warnings.Print(card, new ScriptStep(0, command).Summary);
            if (response is not [.., 0x90, 0x00] && card.Problem() is { } problem)
            {
                _terminal.Error.WriteLine($"{Convert.ToHexString(response[^2..])}: {problem}");
            }
        });
        await (parsed.GetValue(_connect)
            ? server.ConnectAsync(address, () => _terminal.Error.WriteLine($"Connected to vpcd at {address}."), stop)
            : server.ListenAsync(address, () => _terminal.Error.WriteLine($"Listening on {address}. Now start pcscd, with DEVICENAME {address.Address}:0x{address.Port:X4} for vpcd."), stop));
        return ExitStatus.Success;
    }
}
