using System.Globalization;
using System.Text.Json;
using NanoGc.Tests.Support;

namespace NanoGc.Mutation;

internal enum Verdict
{
    Survived,
    NotReached,
    KilledByVerifier,
    KilledByTest,
}

/// <summary>Runs checks against one mutant after another, in a process that has loaded the rewritten assemblies.</summary>
internal sealed class Worker(double seconds)
{
    public const string Ready = "ready";
    public const string PassedVerifier = "verified";

    // A longer check is run only so far. The verifier goes breadth first, so most of its findings come early.
    private const double LongestCheckSeconds = 0.25;
    private const string BaselineFile = "baseline.json";

    private readonly List<Trial> _trials = [];

    public int Serve(TextReader requests, TextWriter answers)
    {
        Console.SetOut(TextWriter.Null);
        Check[] checks = [.. HeapChecks.All()];
        string path = Path.Combine(AppContext.BaseDirectory, BaselineFile);
        if (!File.Exists(path))
        {
            File.WriteAllText(path, JsonSerializer.Serialize(checks.Select(Measure)));
        }

        _trials.AddRange(checks.Zip(JsonSerializer.Deserialize<Baseline[]>(File.ReadAllText(path))!, (check, baseline) => new Trial(check, baseline, [.. baseline.Reached])));
        answers.WriteLine(Ready);
        while (requests.ReadLine() is { } request)
        {
            answers.WriteLine(Judge(int.Parse(request, CultureInfo.InvariantCulture), answers));
        }

        return 0;
    }

    private static bool Passes(Check check)
    {
        try
        {
            check.Run();
            return true;
        }
        catch (Exception)
        {
            return false;
        }
    }

    private static Baseline Measure(Check check)
    {
        TimeSpan start = Environment.CpuUsage.TotalTime;
        Switchboard.Begin(mutant: -1, long.MaxValue);
        using var finished = new ManualResetEventSlim();
        var watch = new Thread(() =>
        {
            while (!finished.Wait(20) && !Switchboard.HasPassedLimit)
            {
                if ((Environment.CpuUsage.TotalTime - start).TotalSeconds > LongestCheckSeconds)
                {
                    Switchboard.CutShort();
                }
            }
        });
        watch.Start();
        bool passes = Passes(check);
        finished.Set();
        watch.Join();

        // One that fails with no mutant, or skips, can say nothing.
        bool isCut = Switchboard.HasPassedLimit;
        return new Baseline(passes || isCut ? Switchboard.Reached : [], Switchboard.Steps, isCut, (Environment.CpuUsage.TotalTime - start).TotalSeconds + 0.001);
    }

    private Verdict Judge(int mutant, TextWriter answers)
    {
        Trial[] reaching = [.. _trials.Where(trial => trial.Reached.Contains(mutant))];
        if (IsKilled(mutant, reaching.Where(trial => trial.Check.IsVerifier), seconds / 3))
        {
            return Verdict.KilledByVerifier;
        }

        answers.WriteLine(PassedVerifier);
        return IsKilled(mutant, reaching.Where(trial => !trial.Check.IsVerifier), seconds) ? Verdict.KilledByTest : reaching.Length > 0 ? Verdict.Survived : Verdict.NotReached;
    }

    /// <summary>Tries first the checks that have lately killed most for their time. Neighbouring mutants tend to fall to the same ones.</summary>
    private static bool IsKilled(int mutant, IEnumerable<Trial> trials, double budget)
    {
        foreach (Trial trial in trials.OrderByDescending(trial => trial.Promise / Math.Sqrt(trial.Baseline.Seconds)).TakeWhile(_ => budget > 0))
        {
            TimeSpan start = Environment.CpuUsage.TotalTime;
            Switchboard.Begin(mutant, trial.Baseline.IsCut ? trial.Baseline.Steps : (10 * trial.Baseline.Steps) + 1_000_000);
            bool kills = !Passes(trial.Check) && !(trial.Baseline.IsCut && Switchboard.HasPassedLimit);
            trial.Promise = kills ? 1 : (0.9 * trial.Promise) + 0.002;
            if (kills)
            {
                return true;
            }

            budget -= (Environment.CpuUsage.TotalTime - start).TotalSeconds;
        }

        return false;
    }

    private sealed record Baseline(int[] Reached, long Steps, bool IsCut, double Seconds);

    private sealed record Trial(Check Check, Baseline Baseline, HashSet<int> Reached)
    {
        public double Promise { get; set; } = 0.3;
    }
}
