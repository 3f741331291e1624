using NanoGc.Card.Serial;
using NanoGc.CardRunner;
using NanoGc.CardTools.Readers;
using NanoGc.CardTools.Running;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Card;

public class SerialTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    [Fact]
    public void A_frame_has_the_documented_bytes()
    {
        var line = new LoopbackLine();
        byte[] sent = new byte[32];
        new FrameLink(line.HostEnd, 16).Send((FrameType)'1', '2', "3456789"u8.ToArray(), 7);
        new FrameLink(line.HostEnd, 16).Send(FrameType.Apdu, 0x7E, [0x7D], 1);

        // 29B1 is the CRC's published check value.
        Assert.StartsWith("7E31323334353637383929B17E" + "7E017D5E7D5D", Convert.ToHexString(sent, 0, line.CardEnd.Read(sent, 0, sent.Length)));
    }

    [Fact]
    public void On_a_noisy_line_each_command_runs_exactly_once()
    {
        var line = new Line(new TestCard(), noise: new Random(1));
        using var card = new SerialCard(line, "noisy", Patience) { FirstWait = TimeSpan.FromMilliseconds(10) };
        new Provisioner(card, TextWriter.Null).Apply(new Deployment(Applets.Purse, []));
        card.Transmit(Convert.FromHexString(Applets.Select(Applets.PurseAid)));
        for (int credit = 0; credit < 300; credit++)
        {
            Assert.Equal([0x90, 0x00], card.Transmit([0x80, 0x30, 0, 0, 2, 0, 0x01]));
        }

        Assert.Equal("012C9000", Convert.ToHexString(card.Transmit([0x80, 0x50, 0, 0])));
        Assert.True(line.Faults > 20);
    }

    [Fact]
    public void The_pin_spans_the_writes_and_the_card_collects_while_the_line_is_silent()
    {
        TestCard board = TestCard.WithLab();
        var line = new Line(board);
        using var card = new SerialCard(line, "line", Patience);
        card.Transmit(Convert.FromHexString("80300000"));
        line.Events.Clear();
        card.Transmit(Convert.FromHexString("80310100"));

        Assert.Equal(["raise", "lower after writes", "reply"], line.Events);
        Assert.True(board.Card.Heap.FreeBytes < 100);
        Assert.InRange(Enumerable.Range(0, 10_000).TakeWhile(_ => line.Server.Poll()).Count(), 2, 9_999);
        Assert.True(board.Card.Heap.FreeBytes > 20_000);
    }

    [Fact]
    public void What_is_longer_than_the_boards_buffers_is_refused()
    {
        using var card = new SerialCard(new Line(TestCard.WithLab()), "line", Patience);
        string Echo(int length) => Convert.ToHexString(card.Transmit([0x80, 1, 0, 0, 0, (byte)(length >> 8), (byte)length, .. new byte[length]]))[^4..];

        Assert.Equal(["9000", "6700", "6700", "9000"], new[] { 505, 506, 2000, 1 }.Select(Echo));
    }

    [Fact]
    public void A_silent_board_is_reported()
    {
        using var card = new SerialCard(new LoopbackLine().HostEnd, "COM9", TimeSpan.FromMilliseconds(30));

        Assert.StartsWith("COM9: no answer", Assert.Throws<IOException>(card.Reset).Message);
    }

    [Fact]
    public void The_host_says_once_that_it_is_waiting()
    {
        var notes = new StringWriter();
        using var card = new SerialCard(new LoopbackLine().HostEnd, "COM9", TimeSpan.FromMilliseconds(500)) { FirstWait = TimeSpan.FromMilliseconds(1), Notes = notes };

        Assert.Throws<IOException>(() => card.Transmit([0, 0, 0, 0]));
        Assert.Equal("COM9: waiting for the board to answer, for up to 0.5 s", notes.ToString().Trim());
    }

    [Fact]
    public void A_board_that_has_stopped_says_why_to_any_request()
    {
        var line = new Line(new TestCard()) { StopsFor = "The drive is full.\nFree 4 KiB." };
        using var card = new SerialCard(line, "COM9", Patience);

        Assert.All(
            new Action[] { () => card.Reset(), () => card.Transmit(new byte[300]) },
            request => Assert.Equal("COM9: the board has stopped: The drive is full. Free 4 KiB.", Assert.Throws<IOException>(request).Message));
    }

    [SkippableFact]
    public void The_command_loads_and_runs_an_applet_on_a_board_behind_a_pseudo_terminal()
    {
        using var board = new PseudoTerminalBoard();
        string[] arguments = ["card", "run", Applets.CapPath("purse"), Applets.PathOf("purse/payments.apdu"), "--serial", board.Path];

        Assert.Equal("9000\n9000\n9000\n6985\n02BC9000\n", Tool.Run(arguments).Out);
        Assert.Equal("05789000", Tool.Run(arguments).Lines[^1]);
        Assert.Contains("is in use", Tool.Run([.. arguments[..2], Applets.CapPath("careless-purse"), .. arguments[3..]]).Error);
    }

    /// <summary>The host's end of a line whose far end is served only while the host waits, so that tests need no thread.</summary>
    private sealed class Line : ISerialPort, ICommandPin
    {
        private readonly LoopbackLine _wire = new();
        private readonly TestCard _card;
        private readonly Random _noise;
        private StoppedCard _stopped;
        private long _written;

        public Line(TestCard card, Random noise = null) => (_card, _noise, Server) = (card, noise, new CardServer(card.Card, _wire.CardEnd, this, 512));

        public CardServer Server { get; }

        public string StopsFor { get; init; }

        public List<string> Events { get; } = [];

        public int Faults { get; private set; }

        public int Read(byte[] buffer, int offset, int count)
        {
            if ((count = _wire.HostEnd.Read(buffer, offset, count)) == 0)
            {
                _ = StopsFor is null ? Server.Poll() : (_stopped ??= new StoppedCard(_wire.CardEnd, StopsFor)).Poll();
                return 0;
            }

            Events.Add("reply");
            return Disturb(buffer.AsSpan(offset, count));
        }

        public void Write(byte[] buffer, int offset, int count)
        {
            byte[] copy = buffer[offset..(offset + count)];
            _wire.HostEnd.Write(copy, 0, Disturb(copy));
        }

        public void Raise()
        {
            _written = _card.Power.BytesWritten;
            Events.Add("raise");
        }

        public void Lower() => Events.Add(_card.Power.BytesWritten > _written ? "lower after writes" : "lower");

        // Flips a bit, or loses the end.
        private int Disturb(Span<byte> bytes)
        {
            if (_noise is null || _noise.Next(12) != 0)
            {
                return bytes.Length;
            }

            int at = _noise.Next(bytes.Length);
            bytes[at] ^= (byte)(1 << _noise.Next(8));
            return Faults++ % 2 == 0 ? bytes.Length : at;
        }
    }
}
