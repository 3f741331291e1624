using System.IO.Pipelines;
using System.Text;
using System.Text.Json;
using NanoGc.Captures;
using NanoGc.Captures.Analysis;
using NanoGc.Captures.Formats;
using NanoGc.Captures.Report;
using NanoGc.Host;

namespace NanoGc.Tests.Captures;

/// <summary>What holds for every format. Each capture has one pause of 2 ms.</summary>
public class ReaderTests
{
    private static readonly Dictionary<string, byte[]> Captures = new()
    {
        ["session"] = Made.Session("capturefile=logic-1\nunitsize=1\nprobe1=slice\nsamplerate=1 kHz", ("logic-1-1", [0, 1, 1, 0])),
        ["DSView session"] = Made.DSView("samplerate = 1 kHz\nprobe0 = slice", ("L-0/0", [0b0110])),
        ["binary"] = Made.Saleae(1, 0, 1L, 0, 1e6, 0.0, 1.0, 2L, 0.001, 0.003),
        ["vcd"] = Encoding.UTF8.GetBytes("$scope module m $end\n" + Made.Vcd("#0 0sl b0 ma #1000 1sl #3000 0sl", "slice mark")),
        ["seconds"] = "Time [s],slice,mark\n0,0,0\n0.001,1,1\n3e-3,0,0\n"u8.ToArray(),
        ["moments"] = "Time [s],a\n2026-01-30T10:00:00Z,0\n2026-01-30T10:00:00.001Z,1\n2026-01-30T10:00:00.003Z,0\n"u8.ToArray(),
        ["samples"] = "; Channels (1/8): a\n; Samplerate: 1 kHz\n0\n1\n1\n0\n"u8.ToArray(),
        ["ticks"] = "; Samplerate: 1 kHz\nmilliseconds,logic\n1,0\n2,1\n4,0\n"u8.ToArray(),
    };

    public static TheoryData<string> Names => [.. Captures.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void All_but_a_zip_can_come_from_a_pipe(string name)
    {
        using Stream pipe = PipeReader.Create(new MemoryStream(Captures[name])).AsStream();
        if (name.EndsWith("session"))
        {
            Assert.Contains("from a pipe", Assert.Throws<InputException>(() => Read(pipe)).Message);
        }
        else
        {
            Assert.Equal(2_000_000, Read(pipe).Lengths.Total);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_damaged_file_is_read_or_refused_and_never_crashes(string name)
    {
        var random = new Random(1);
        byte[] original = Captures[name];
        for (int round = 0; round < 400; round++)
        {
            List<byte> bytes = [.. original];
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                int at = random.Next(bytes.Count);
                bytes.RemoveAt(at);
                bytes.InsertRange(at, Enumerable.Repeat(random.Next(2) == 0 ? (byte)random.Next(256) : original[random.Next(original.Length)], random.GetItems([0, 1, 1, 1, 12], 1)[0]));
            }

            Exception error = Record.Exception(() =>
            {
                var report = new PauseReport(new Source("capture", name, "slice", null), Read(new MemoryStream([.. bytes])));
                JsonSerializer.Serialize(new[] { JsonReport.Of(report), ChartData.Of(report) });
            });
            Assert.True(error is null or InputException, $"{Convert.ToHexString([.. bytes])}: {error}");
        }
    }

    private static PauseAnalyzer Read(Stream stream)
    {
        Capture capture = CaptureFormats.Open("capture", stream);
        var analyzer = new PauseAnalyzer(new Criteria(Budget: 1000));
        capture.Read(ChannelChoice.Resolve(capture, new Dictionary<Wire, string>()), analyzer);
        analyzer.Finish();
        return analyzer;
    }
}
