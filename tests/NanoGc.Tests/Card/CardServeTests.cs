using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Card;

/// <summary>Runs <c>card serve</c> as a process of its own, on free loopback ports.</summary>
public sealed partial class CardServeTests : IDisposable
{
    private const string Credit = "80300000020064";
    private const string Balance = "8050000002";

    private static readonly string SelectPurse = Applets.Select(Applets.PurseAid);
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private readonly Scratch _scratch = new();
    private readonly Stack<Process> _started = [];
    private readonly int _port = FreePortPair();

    public void Dispose()
    {
        while (_started.TryPop(out Process process))
        {
            process.Kill();
            process.WaitForExit();
            process.Dispose();
        }

        _scratch.Dispose();
    }

    [Fact]
    public void It_speaks_vpcds_protocol_and_keeps_the_connection_through_a_tear()
    {
        Serve("--tear-at", "6", "--atr", "3B 01 AA");
        using (NetworkStream spare = Connect(_port + 1))
        {
            Assert.True(Exchange(spare, "04")[0].Length / 2 > NanoGc.CardTools.Hex.MaxAtrBytes);
        }

        using (NetworkStream reader = Connect(_port))
        {
            Assert.Equal(["3B01AA", "9000", "9000", "6F00", "6999", "9000", "00649000"], Exchange(reader, "01", "04", SelectPurse, Credit, Credit, Balance, SelectPurse, Balance));
            Assert.Equal(["6999", "6700"], Exchange(reader, "02", Balance, "8050"));
        }

        using NetworkStream again = Connect(_port);
        Assert.Equal(["9000", "00649000"], Exchange(again, SelectPurse, Balance));
        Assert.Contains("cannot listen", Tool.Run("card", "serve", "--port", $"{_port}").Error);
    }

    [Fact]
    public void It_connects_to_a_reader_that_listens_and_a_kill_loses_no_answered_command()
    {
        using var listener = new TcpListener(IPAddress.Loopback, _port);
        listener.Start();
        string image = _scratch.PathOf("card.img");
        Process server = Serve("--connect", "--image", image);
        using var reader = new NetworkStream(listener.AcceptSocket(), ownsSocket: true);

        Assert.Equal(["9000", "9000"], Exchange(reader, SelectPurse, Credit));
        server.Kill();
        server.WaitForExit();
        Assert.Equal("00649000", Tool.Run("card", "run", Applets.CapPath("purse"), Applets.PathOf("purse/probe.apdu"), "--image", image).Lines[1]);
    }

    [SkippableFact]
    public void It_bridges_to_a_board_on_a_serial_port()
    {
        using var board = new PseudoTerminalBoard();
        Serve("--serial", board.Path);
        using NetworkStream reader = Connect(_port);

        Assert.Equal(["3B80800101", "9000", "9000", "00649000", "6999"], Exchange(reader, "01", "04", SelectPurse, Credit, Balance, "02", Balance));
    }

    private static int FreePortPair()
    {
        using var first = new TcpListener(IPAddress.Loopback, 0);
        first.Start();
        int port = ((IPEndPoint)first.LocalEndpoint).Port;
        using var second = new TcpListener(IPAddress.Loopback, port + 1);
        return Record.Exception(second.Start) is null ? port : FreePortPair();
    }

    private static NetworkStream Connect(int port)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Connect(IPAddress.Loopback, port);
        return new NetworkStream(socket, ownsSocket: true);
    }

    private static List<string> Exchange(NetworkStream stream, params string[] messages)
    {
        stream.ReadTimeout = (int)Patience.TotalMilliseconds;
        List<string> replies = [];
        foreach (string message in messages)
        {
            stream.Write(Convert.FromHexString($"{message.Length / 2:X4}{message}"));
            if (message is not ("00" or "01" or "02"))
            {
                byte[] reply = new byte[2];
                stream.ReadExactly(reply);
                stream.ReadExactly(reply = new byte[(reply[0] << 8) | reply[1]]);
                replies.Add(Convert.ToHexString(reply));
            }
        }

        return replies;
    }

    private Process Serve(params string[] options) => ServeApplet("purse", options);

    private Process ServeApplet(string applet, params string[] options)
    {
        string dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        Process server = Start(dotnet, [typeof(NanoGc.Cli.Program).Assembly.Location, "card", "serve", Applets.CapPath(applet), "--port", $"{_port}", .. options]);
        Assert.Contains($"127.0.0.1:{_port}", server.StandardError.ReadLine());
        return server;
    }

    private Process Start(string program, params string[] arguments)
    {
        _started.Push(Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }));
        return _started.Peek();
    }
}
