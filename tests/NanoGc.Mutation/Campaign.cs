using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using NanoGc.Tests.Support;

namespace NanoGc.Mutation;

/// <summary>Gives each mutant to a worker, which it replaces if the mutant hangs or crashes it, and reports.</summary>
internal sealed class Campaign(double seconds, FileInfo? results)
{
    private const string HarmlessFile = "tests/NanoGc.Mutation/harmless.txt";

    private readonly DirectoryInfo _folder = new(Path.Combine(AppContext.BaseDirectory, "..", "mutated-" + Environment.ProcessId));
    private Process? _worker;

    public int Run(string filter)
    {
        var harmless = File.ReadLines(Repository.PathOf(HarmlessFile)).Where(line => line.Length > 0 && line[0] != '#').ToHashSet();
        Dictionary<string, Verdict> verdicts = [];
        foreach (string[] known in results is { Exists: true } ? File.ReadLines(results.FullName).Select(line => line.Split('\t')) : [])
        {
            verdicts[known[1]] = Enum.Parse<Verdict>(known[0]);
        }

        try
        {
            (int Index, Mutant Mutant)[] chosen = [.. Prepare().Index().Where(each => Regex.IsMatch(each.Item.Part + " " + each.Item.Name, filter))];
            foreach ((int index, Mutant mutant) in chosen)
            {
                if (!verdicts.TryGetValue(mutant.Name, out Verdict earlier) || (earlier < Verdict.KilledByVerifier && !harmless.Contains(mutant.Name)))
                {
                    verdicts[mutant.Name] = Judge(index);
                    if (results != null)
                    {
                        File.AppendAllLines(results.FullName, [$"{verdicts[mutant.Name]}\t{mutant.Name}"]);
                    }
                }
            }

            return Report([.. chosen.Select(each => each.Mutant)], verdicts, harmless);
        }
        finally
        {
            StopWorker();
            _folder.Delete(recursive: true);
        }
    }

    private static int Report(Mutant[] mutants, Dictionary<string, Verdict> verdicts, HashSet<string> harmless)
    {
        Mutant[] unexplained = [.. mutants.Where(mutant => verdicts[mutant.Name] < Verdict.KilledByVerifier && !harmless.Contains(mutant.Name))];
        Array.ForEach(unexplained, mutant => Console.WriteLine($"{verdicts[mutant.Name]}, line {mutant.Line}: {mutant.Name}"));
        Console.WriteLine("| part | mutants | killed by the verifier | by it or a test | harmless | unexplained |\n| --- | ---: | ---: | ---: | ---: | ---: |");
        foreach (IGrouping<string, Mutant> part in mutants.GroupBy(mutant => mutant.Part).Concat(mutants.GroupBy(_ => "all")))
        {
            int all = part.Count();
            int verified = part.Count(mutant => verdicts[mutant.Name] == Verdict.KilledByVerifier);
            int killed = part.Count(mutant => verdicts[mutant.Name] >= Verdict.KilledByVerifier);
            int left = part.Count(unexplained.Contains);
            Console.WriteLine($"| {part.Key} | {all} | {100 * verified / all}% | {100 * killed / all}% | {all - killed - left} | {left} |");
        }

        return unexplained.Length == 0 ? 0 : 1;
    }

    /// <summary>Copies this program, with the mutants put into the copy's heap and stores.</summary>
    private List<Mutant> Prepare()
    {
        _folder.Create();
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory))
        {
            File.Copy(file, Path.Combine(_folder.FullName, Path.GetFileName(file)));
        }

        var rewriter = new Rewriter();
        foreach (string assembly in new[] { "NanoGc.Core.dll", "NanoGc.Persistence.dll" })
        {
            rewriter.Rewrite(Path.Combine(AppContext.BaseDirectory, assembly), Path.Combine(_folder.FullName, assembly));
        }

        return rewriter.Mutants;
    }

    private Verdict Judge(int mutant)
    {
        _worker ??= StartWorker();
        _worker.StandardInput.WriteLine(mutant.ToString(CultureInfo.InvariantCulture));
        string? answer = Hear(_worker);
        Verdict ifSilent = answer == Worker.PassedVerifier ? Verdict.KilledByTest : Verdict.KilledByVerifier;
        answer = answer == Worker.PassedVerifier ? Hear(_worker) : answer;
        if (answer == null)
        {
            StopWorker();
        }

        return answer == null ? ifSilent : Enum.Parse<Verdict>(answer);
    }

    /// <summary>Returns null if the worker dies, or spins in code that counts no steps.</summary>
    private string? Hear(Process worker)
    {
        TimeSpan limit = worker.TotalProcessorTime + TimeSpan.FromSeconds(5 + (2 * seconds));
        Task<string?> line = worker.StandardOutput.ReadLineAsync();
        while (!line.Wait(500))
        {
            if (!worker.HasExited && worker.TotalProcessorTime > limit)
            {
                return null;
            }
        }

        return line.Result;
    }

    private Process StartWorker()
    {
        string[] arguments = [Path.Combine(_folder.FullName, "NanoGc.Mutation.dll"), "--worker", "--seconds", seconds.ToString(CultureInfo.InvariantCulture)];
        var start = new ProcessStartInfo("dotnet", arguments) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true };
        start.Environment["DOTNET_GCHeapHardLimit"] = "0x80000000";
        Process worker = Process.Start(start)!;

        // A mutant that overflows the stack prints every frame.
        worker.BeginErrorReadLine();
        return worker.StandardOutput.ReadLine() == Worker.Ready ? worker : throw new InvalidOperationException("The worker failed with no mutant active.");
    }

    private void StopWorker()
    {
        _worker?.Kill();
        _worker?.WaitForExit();
        _worker?.Dispose();
        _worker = null;
    }
}
