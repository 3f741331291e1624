using NanoGc.Weaving.Emission;

namespace NanoGc.Weaving;

/// <summary>Only NanoGc.Objects.targets runs this. Its file has a "name=value" on each line, since references outgrow a command line.</summary>
internal static class Program
{
    private static int Main(string[] args)
    {
        if (args is not [("weave" or "originals") and var step, var file])
        {
            Console.Error.WriteLine("NanoGc.Weaver is run by the build of a project that references the package NanoGc.Objects.");
            return 2;
        }

        ILookup<string, string> settings = File.ReadLines(file).Select(line => line.Split('=', 2)).Where(pair => pair is [_, not ""]).ToLookup(pair => pair[0], pair => pair[1]);
        if (step == "originals")
        {
            Weaver.ExtractOriginals(settings["reference"], settings["folder"].Single());
            return 0;
        }

        IReadOnlyList<Diagnostic> errors = Weaver.Weave(new WeaveRequest(settings["assembly"].Single(), [.. settings["reference"]], [.. settings["source"]])
        {
            KeyFile = settings["key"].SingleOrDefault(),
            Inlining = settings["compact"].Contains("true", StringComparer.OrdinalIgnoreCase) ? Inlining.Nowhere : Inlining.Everywhere,
        });
        errors.ToList().ForEach(Console.WriteLine);
        return errors.Count == 0 ? 0 : 1;
    }
}
