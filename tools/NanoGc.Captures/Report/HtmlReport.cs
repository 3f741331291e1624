using System.Net;
using System.Text.Json;
using NanoGc.Captures.Analysis;
using static System.FormattableString;

namespace NanoGc.Captures.Report;

/// <summary>Writes the report as one page that needs no network. The verdict and tables need no script either.</summary>
internal static class HtmlReport
{
    public const int MaxMissRows = 1000;

    public static void Write(string path, PauseReport report)
    {
        string verdict = report.Verdict.ToUpperInvariant();
        string label = report.Source.IsSimulated ? """ <span class="label">simulated</span>""" : "";

        // The serialiser escapes <, > and &, so no name in the data can end its script element.
        File.WriteAllText(path, $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
            <title>{verdict}: {Text(report.Source.Title)}</title>
            <style>
            {Resource("report.css")}</style>
            </head>
            <body>
            <header class="{report.Verdict}">
            <h1 id="verdict"><strong>{verdict}</strong> {Text(report.Reason)}{label}</h1>
            {(report.Longest is null ? "" : $"<p id=\"share\">{Text(report.ShareText)}</p>")}
            <p>{Text(report.Source.Title)} · {Text(report.Origin)}</p>
            </header>
            {string.Concat(report.Warnings.Select(warning => $"<p class=\"warning\"><b>Warning:</b> {Text(warning.Message)}</p>"))}
            <dl>{string.Concat(report.Figures().Select(figure => $"<div><dt>{Text(figure.Name)}</dt><dd>{Text(figure.Value)}</dd></div>"))}</dl>
            {Resource("report.html")}{Misses(report)}
            <script type="application/json" id="data">{JsonSerializer.Serialize(ChartData.Of(report), JsonSerializerOptions.Web)}</script>
            <script>
            {Resource("report.plot.js")}{Resource("report.charts.js")}{Resource("report.timeline.js")}</script>
            </body>
            </html>

            """);
    }

    private static string Misses(PauseReport report)
    {
        if (report is not { MissCount: > 0, Analysis.Budget: long budget })
        {
            return "";
        }

        IEnumerable<string> rows = report.Misses.Take(MaxMissRows).Select(miss => Invariant(
            $"""<tr><td><button data-start="{miss.Start}" data-length="{miss.Length}">{Nanoseconds.FormatMoment(miss.Start)}</button><td>{miss.LengthText}<td>{Nanoseconds.Format(miss.Length - budget)}<td>{miss.PhaseText} <small>{miss.Remark}</small>"""));
        string note = report.MissCount > MaxMissRows ? Invariant($"The first {MaxMissRows:N0} of {report.MissCount:N0}. ") : "";
        return $"""
            <section id="misses">
            <h2>Budget misses <small>{note}Choose a time to see it on the timeline.</small></h2>
            <div class="rows"><table><thead><tr><th>at<th>pause<th>over by<th>phase<tbody>
            {string.Join('\n', rows)}
            </table></div>
            </section>
            """;
    }

    private static string Text(string text) => WebUtility.HtmlEncode(text);

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
