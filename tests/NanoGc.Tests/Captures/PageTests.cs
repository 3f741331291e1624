using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using NanoGc.Captures;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Captures;

public class PageTests
{
    // Added to the end of the page, it works the controls and writes what it saw into the title.
    private const string Visitor = """
        <script>
        const seen = { errors: pageErrors, ranges: [], pictures: [] };
        const element = id => document.getElementById(id);
        const inked = (id, name) => {
          const canvas = element(id);
          const colour = parseInt(getComputedStyle(canvas).getPropertyValue(name).slice(1), 16);
          const pixels = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
          return pixels.filter((red, at) => at % 4 === 0 && (red << 16 | pixels[at + 1] << 8 | pixels[at + 2]) === colour).length;
        };
        seen.ink = [['timeline', '--pause'], ['timeline', '--arena'], ['timeline', '--cut'], ['histogram', '--miss'], ['utilisation', '--pause']]
          .map(([id, name]) => inked(id, name));
        for (const act of [
          () => {},
          () => element('zoom-in').click(),
          () => element('timeline').dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowRight' })),
          () => element('timeline').dispatchEvent(new WheelEvent('wheel', { deltaY: -200, clientX: 400 })),
          () => document.querySelector('#misses button').click(),
          () => element('zoom-all').click(),
        ]) {
          act();
          seen.ranges.push(element('range').value);
          seen.pictures.push(inked('timeline', '--miss'));
        }
        element('timeline').style.width = '0';
        element('zoom-all').click();
        document.title = JSON.stringify(seen);
        </script>
        """;

    [SkippableFact]
    public void A_browser_draws_the_charts_and_zooms()
    {
        InstalledProgram browser = InstalledProgram.Browser;
        using var scratch = new Scratch();
        string page = scratch.Write("visited.html", SimulatedPage(scratch, "run")
            .Replace("<body>", "<body><script>const pageErrors = []; onerror = message => pageErrors.push(message);</script>")
            .Replace("</body>", Visitor + "</body>"));

        // Chromium will not start as root with its sandbox on.
        string document = browser.Run(
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
            "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND", $"--user-data-dir={scratch.PathOf("profile")}",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(), "--dump-dom", new Uri(page).AbsoluteUri,
        ]);
        var seen = JsonNode.Parse(WebUtility.HtmlDecode(Regex.Match(document, "<title>(.*?)</title>").Groups[1].Value));

        Assert.Empty(seen["errors"].AsArray());
        Assert.All(seen["ink"].AsArray(), pixels => Assert.InRange((int)pixels, 10, int.MaxValue));
        Assert.Collection(
            seen["ranges"].AsArray().Select(range => (string)range),
            range => Assert.Equal("1 s from 0", range),
            range => Assert.Equal("500 ms from 250 ms", range),
            range => Assert.Equal("500 ms from 350 ms", range),
            range => Assert.StartsWith("250 ms from ", range),
            range => Assert.Equal("4 ms from 398.4 ms", range),
            range => Assert.Equal("1 s from 0", range));
        Assert.True((int)seen["pictures"][4] > 3 * (int)seen["pictures"][0], "the miss is drawn wider when zoomed to");
    }

    [Fact]
    public void The_verdict_comes_first_and_a_simulation_says_so()
    {
        using var scratch = new Scratch();
        string page = SimulatedPage(scratch, "run");

        Assert.Matches("<body>\\s*<header class=\"fail\">\\s*<h1[^>]*><strong>FAIL</strong> 1 of 100 pauses over .*>simulated<", page);
        Assert.Contains("<dt>power cuts</dt><dd>4</dd>", page);
        Assert.DoesNotMatch(@"https?:|\b(src|href)=|@import", page);
    }

    [Fact]
    public void A_simulated_run_with_no_pause_neither_passes_nor_fails()
    {
        using var scratch = new Scratch();
        using var recorder = new RunRecorder("run", budgetMicroseconds: 500, arenaBytes: 4096, vcdPath: null, scratch.PathOf("run.html"));
        recorder.Finish(1000);
        Assert.Contains("<strong>MEASURED</strong> the run had no pause", File.ReadAllText(scratch.PathOf("run.html")));
    }

    [Fact]
    public void A_hang_is_on_the_page()
    {
        using var scratch = new Scratch();
        Analysed.Text(Made.Vcd("#0 0sl #100 1sl #300 0sl #1000 1sl #30001000"), "--budget", "1ms", "--html", scratch.PathOf("page.html"));
        string page = File.ReadAllText(scratch.PathOf("page.html"));

        Assert.Contains("<header class=\"fail\">", page);
        Assert.Contains("\"pauses\":[[100000,200000],[1000000,30000000000]]", page);
        Assert.Contains("The program got 0% of the worst 100 ms.", page);
    }

    [Fact]
    public void Names_from_a_capture_stay_text()
    {
        using var scratch = new Scratch();
        const string name = "</script><img/onerror=alert(1)>";
        Analysed.Text($"Time [s],{name}\n0,0\n1,1\n2,0\n", "--html", scratch.PathOf("page.html"));
        string page = File.ReadAllText(scratch.PathOf("page.html")) + SimulatedPage(scratch, name);

        Assert.Contains("channel " + WebUtility.HtmlEncode(name), page);
        Assert.DoesNotContain("<img", page);
    }

    private static string SimulatedPage(Scratch scratch, string title)
    {
        using var recorder = new RunRecorder(title, budgetMicroseconds: 500, arenaBytes: 4096, vcdPath: null, scratch.PathOf("run.html"));
        for (int slice = 0; slice < 100; slice++)
        {
            long start = slice * 10_000_000L;
            recorder.ArenaUse(start, slice % 20 * 200);
            recorder.Set(start, Signal.Slice, true);
            recorder.Set(start + (slice == 40 ? 800_000 : 300_000), Signal.Slice, false);
            if (slice % 25 == 7)
            {
                recorder.PowerCut(start + 5_000_000);
            }
        }

        recorder.Finish(1_000_000_000);
        return File.ReadAllText(scratch.PathOf("run.html"));
    }
}
