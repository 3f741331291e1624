using System.Globalization;
using NanoGc.Host;

namespace NanoGc.Captures.Formats;

/// <summary>Reads the cells of a CSV time column, in order, as nanoseconds.</summary>
internal abstract class CsvClock
{
    public static CsvClock For(CsvHeader header, double? sampleRate, TextScanner text)
    {
        string label = header.TimeLabel.ToLowerInvariant();
        string unit = label.Split('[', '(', ']', ')') is [_, string bracketed, ..] ? bracketed.Trim() : label;
        decimal? nanoseconds = unit switch
        {
            "s" or "seconds" => 1e9m,
            "ms" or "milliseconds" => 1e6m,
            "us" or "\u00B5s" or "\u03BCs" or "microseconds" => 1e3m,
            "ns" or "nanoseconds" => 1,
            "ps" or "picoseconds" => 1e-3m,
            _ => null,
        };
        return (unit, sampleRate, nanoseconds) switch
        {
            ("sample" or "samples", double rate, _) => new SampleClock(rate, ticksInSample: 1),
            ("sample" or "samples", null, _) => throw text.Error("times are sample numbers; name the rate, as in --sample-rate 24MHz"),
            ("time" or "sample_rate", double rate, _) when header.IsSigrok => new SampleClock(rate, SigrokTicksInSecond(rate) / rate),
            ("milliseconds" or "microseconds" or "nanoseconds" or "picoseconds", double rate, decimal tick) when header.IsSigrok =>
                new SampleClock(rate, (double)(1e9m / tick) / rate),
            (_, _, decimal tick) => new UnitClock(tick),
            _ => throw text.Error($"the column '{Printable.Of(header.TimeLabel)}' has no known unit; label it as in 'Time [s]' or 'Time [us]'"),
        };
    }

    /// <summary>Null for a cell that is not a time.</summary>
    public abstract long? Read(ReadOnlySpan<char> cell);

    // sigrok counts in the coarsest of seconds, milliseconds and so on that is no longer than a sample.
    private static double SigrokTicksInSecond(double rate) => Enumerable.Range(0, 8).Select(power => Math.Pow(1000, power)).First(ticks => ticks >= rate);

    private static decimal? ParseNumber(ReadOnlySpan<char> cell)
    {
        const int maxLength = 64;
        if (cell.Length > maxLength)
        {
            return null;
        }

        Span<char> plain = stackalloc char[cell.Length];
        cell.Replace(plain, ',', '.');
        plain.Replace('\u2212', '-');
        return decimal.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number) && Math.Abs(number) < 1e19m ? number : null;
    }

    /// <summary>Times in a stated unit, or ISO 8601 moments, which count from the first.</summary>
    private sealed class UnitClock(decimal nanosecondsInUnit) : CsvClock
    {
        private const int WholeSecondsLength = 19;

        private decimal? _firstMoment;

        public override long? Read(ReadOnlySpan<char> cell)
        {
            decimal? time = cell is [_, _, _, _, '-', _, _, '-', ..] ? ParseMoment(cell) : ParseNumber(cell) * nanosecondsInUnit;
            return time is > -Nanoseconds.Limit and < Nanoseconds.Limit ? (long)Math.Floor(time.Value + 0.5m) : null;
        }

        // The fraction is read apart, because DateTimeOffset keeps only 100 ns.
        private decimal? ParseMoment(ReadOnlySpan<char> cell)
        {
            if (cell.Length < WholeSecondsLength)
            {
                return null;
            }

            ReadOnlySpan<char> rest = cell[WholeSecondsLength..];
            int zone = rest.IndexOfAny("Z+- ") is >= 0 and int found ? found : rest.Length;
            string whole = string.Concat(cell[..WholeSecondsLength], rest[zone..]);
            if (!DateTimeOffset.TryParse(whole, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset moment)
                || (zone == 0 ? 0 : ParseNumber(rest[..zone])) is not (>= 0 and < 1 and decimal fraction))
            {
                return null;
            }

            decimal time = (moment.ToUnixTimeSeconds() + fraction) * Nanoseconds.PerSecond;
            return time - (_firstMoment ??= time);
        }
    }

    /// <summary>
    /// Times that stand for sample numbers. libsigrok 0.5 adds up a period that it has rounded down, so that its column
    /// runs 1.6% slow at 24 MHz. Later versions start at zero and round each time down.
    /// </summary>
    private sealed class SampleClock(double rate, double ticksInSample) : CsvClock
    {
        private readonly long _roundedPeriod = Math.Max(1, (long)ticksInSample);
        private bool _addsRoundedPeriod;
        private long? _firstTicks;
        private long _lastTicks;
        private long _sample = -1;

        public override long? Read(ReadOnlySpan<char> cell)
        {
            if (!long.TryParse(cell, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long ticks))
            {
                if (ParseNumber(cell) is not (> -Nanoseconds.Limit and < Nanoseconds.Limit and decimal number) || !decimal.IsInteger(number))
                {
                    return null;
                }

                ticks = (long)number;
            }

            if (_firstTicks is null)
            {
                (_firstTicks, _lastTicks) = (ticks, ticks);
                _addsRoundedPeriod = ticks != 0 || _roundedPeriod > 1;
            }

            if (ticks < _lastTicks)
            {
                // Earlier than every time, so the caller names the fault.
                return -1;
            }

            _lastTicks = ticks;
            _addsRoundedPeriod &= ticks % _roundedPeriod == 0;
            double samples = ((double)ticks - _firstTicks.Value) / (_addsRoundedPeriod ? _roundedPeriod : ticksInSample);
            _sample = Math.Max(_sample + 1, (long)Math.Ceiling(samples - 1e-4));
            return Nanoseconds.FromSeconds(_sample / rate);
        }
    }
}
